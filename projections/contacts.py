"""The last contact that each company had with a customer: a noted call, or a reminder."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from ..domain.account.events import CustomerErased, Reminded
from ..domain.account.notes import CallNoted
from ..domain.events import Logged, standing
from .table import View


class Row(NamedTuple):
    customer: str
    company: str
    day: date
    channel: str
    is_reminder: bool


VIEW = View("last_contacts", Row, key=2)
EVENTS = (CallNoted, Reminded, CustomerErased)


def rows(customer: str, history: Sequence[Logged]) -> Iterable[Row]:
    found: list[Row] = []
    for event in (entry.event for entry in standing(history)):
        if type(event) is CustomerErased:
            found.clear()
        elif type(event) is CallNoted:
            found.append(Row(customer, event.company, event.on, event.channel, False))
        elif type(event) is Reminded:
            found.append(Row(customer, event.company, event.on, event.method, True))
    return {row.company: row for row in sorted(found, key=lambda row: row.day)}.values()
