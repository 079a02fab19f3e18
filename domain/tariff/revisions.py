"""Rules of this product that changed after bills had been issued under them.

A ledger that is older than a change records the day it was upgraded (`RulesRevised`). Before that
event the rulebook keeps the old rule, so an old document still replays and explains as issued.
"""

from typing import Literal, get_args

from ...words import Message, say

Revision = Literal[
    "late_issue",
    "start_in_bar",
    "succession_order",
    "month_of_use",
    "tax_change",
    "long_period",
    "exchange_day",
    "estimate_day",
    "reading_month",
    "usage_holds",
]
REVISIONS: tuple[Revision, ...] = get_args(Revision)

# Those that can change what a period costs, in words for staff and for the customer.
REPRICING: dict[Revision, Message] = {
    rule: say(f"revision.{rule}") for rule in REVISIONS if rule not in ("late_issue", "usage_holds")
}
