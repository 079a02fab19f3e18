"""What was given and consented to at a site, and so what is still owed."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple, get_args

from ..site import Site
from .events import ConsentRecorded, DisclosureGiven, Form, Paper
from .occasions import Occasion, occasions, renewals

PAPERS: tuple[Paper, ...] = get_args(Paper)


class Owed(NamedTuple):
    """`was_spoken`: it was explained by telephone, and the paper must follow (rule 13(6))."""

    paper: Paper
    occasion: Occasion
    since: date
    was_spoken: bool


def forms_of(given: DisclosureGiven) -> list[Form]:
    """Those that need the customer's consent."""
    used: dict[Form, bool] = {
        "short": given.short,
        "electronic": given.method in ("email", "web", "disc"),
        "oral": given.method == "telephone",
    }
    return [form for form, is_used in used.items() if is_used]


def current(among: Sequence[Occasion], day: date) -> Occasion | None:
    """The one that a paper of that day is about: the first that had not ended, or else the last."""
    return next((one for one in among if day <= one.until), among[-1] if among else None)


class Disclosures:
    def __init__(self, site: Site) -> None:
        self.site, self.occasions = site, occasions(site)
        self.given = site.recorded(DisclosureGiven)
        self.consents = sorted(site.recorded(ConsentRecorded), key=lambda one: one[1].on)
        # A paper stops counting if the consent that it rested on is taken back.
        self._counted = [one for at, one in self.given if not self.unconsented(one, at)]

    def last_word(
        self, customer: str, form: Form, day: date, before: int | None = None
    ) -> tuple[int, ConsentRecorded] | None:
        """A withdrawal on the day itself counts only if it was recorded `before` that position."""
        words = [
            (at, one)
            for at, one in self.consents
            if (one.customer, one.form) == (customer, form)
            and one.on <= day
            and not (one.withdrawn and one.on == day and before and at > before)
        ]
        return words[-1] if words else None

    def has_consent(self, customer: str, form: Form, day: date, before: int | None = None) -> bool:
        word = self.last_word(customer, form, day, before)
        return word is not None and not word[1].withdrawn

    def unconsented(self, given: DisclosureGiven, position: int | None = None) -> list[Form]:
        who, day = given.customer, given.on
        return [form for form in forms_of(given) if not self.has_consent(who, form, day, position)]

    def given_for(self, paper: Paper, occasion: Occasion) -> list[DisclosureGiven]:
        return [one for one in self._counted if one.paper == paper and self._is_for(one, occasion)]

    def _is_for(self, given: DisclosureGiven, occasion: Occasion) -> bool:
        if "renewal" in (given.purpose, occasion.purpose):
            return (given.contract, given.term_month) == (occasion.contract, occasion.term_month)
        alike = [
            one
            for one in self.occasions
            if (one.purpose, one.customer, one.plan) == (given.purpose, given.customer, given.plan)
            and given.contract in (None, one.contract)
        ]
        return current(alike, given.on) == occasion

    def owed(self) -> Iterator[Owed]:
        """With each contract's next renewal, which may be owed only from a day still to come."""
        for paper in PAPERS:
            for occasion in self.occasions:
                since, given = occasion.owed_from(paper), self.given_for(paper, occasion)
                if since and all(one.method == "telephone" for one in given):
                    yield Owed(paper, occasion, since, bool(given))
        for contract, line in self.site.approved():
            # The latest renewal's paper stands for earlier ones. It may be spoken (rule 13(5)(ii)).
            own = [one for one in self._counted if one.contract == contract.id]
            waiting: dict[Paper, str] = {
                paper: max((one.term_month or "" for one in own if one.paper == paper), default="")
                for paper in PAPERS
            }
            for occasion in renewals(self.site, contract, line):
                for paper in PAPERS:
                    since = occasion.owed_from(paper)
                    if since and paper in waiting and (occasion.term_month or "") > waiting[paper]:
                        del waiting[paper]
                        yield Owed(paper, occasion, since, False)
                if not waiting:
                    break
