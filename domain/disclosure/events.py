"""A paper given under articles 14 and 15 of the Act, and the customer's consent to its form."""

from typing import Literal

from ..events import PaperworkEvent

Paper = Literal["explanation", "document"]  # Before the contract, and after it.
Purpose = Literal["new", "change", "renewal"]
Method = Literal["hand", "post", "email", "web", "disc", "telephone"]
Form = Literal["short", "electronic", "oral"]


class DisclosureGiven(PaperworkEvent):
    """It names no event, since an explanation comes before the move-in or application."""

    topic = "disclosure.given"
    paper: Paper
    customer: str
    plan: str
    method: Method
    contract: str | None = None
    purpose: Purpose = "new"
    term_month: str | None = None  # Of a renewal: when the new term ends.
    short: bool = False
    lacking: tuple[str, ...] = ()


class ConsentRecorded(PaperworkEvent):
    topic = "disclosure.consent"
    customer: str
    form: Form
    withdrawn: bool = False
