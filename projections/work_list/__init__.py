"""Everything that is waiting for a person, in one list.

A source takes the ledger, the companies, and how many tasks of a kind will be shown.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from heapq import nsmallest

from ...domain.values import Model, Said, Text
from ...words import say
from . import billing, calls, contracts, disclosure, fieldwork, money, supply
from .items import Found, Item, More, Sources

KINDS = (
    "application",
    "inspection",
    "review",
    "barred",
    "explanation_owed",
    "document_owed",
    "hold",
    "missing_reading",
    "unbilled",
    "vacant_reading",
    "vacant_usage",
    "work_overdue",
    "restart_due",
    "meter_expired",
    "meter_wrong",
    "follow_up",
    "unidentified",
    "debit_failed",
    "debit_result",
    "overdue",
    "credit_left",
    "refund_unsent",
    "term_ending",
    "meter_expiring",
)
_SOURCES: tuple[Callable[[Sources, Sequence[str], int], Found], ...] = (
    contracts.awaiting_staff,
    contracts.terms,
    contracts.never_moved_in,
    disclosure.owed,
    supply.unread,
    supply.unusual,
    supply.meters_to_exchange,
    fieldwork.overdue,
    billing.held,
    billing.unissued,
    calls.to_follow_up,
    money.debits,
    money.balances,
    money.refunds,
    money.deposits,
)


class Task(Model):
    kind: str
    company: str
    on: date | None
    message: Said
    customer: str | None = None
    supply_point: str | None = None
    contract: str | None = None
    amount: int | None = None


class Section(Model):
    """`tasks` holds the oldest of `count`."""

    kind: str
    title: Text
    count: int
    tasks: tuple[Task, ...]


def work_list(ledger: Sources, companies: Sequence[str], limit: int) -> list[Section]:
    found: dict[str, list[Item]] = {kind: [] for kind in KINDS}
    more = Counter[str]()
    for item in (one for source in _SOURCES for one in source(ledger, companies, max(limit, 0))):
        if isinstance(item, More):
            more[item.kind] += item.tasks
        else:
            found[item.kind].append(item)
    return [
        Section(
            kind=kind,
            title=Text.of(say(f"work.title.{kind}")),
            count=len(items) + more[kind],
            tasks=tuple(map(_task, nsmallest(limit, items, key=Item.age))),
        )
        for kind, items in found.items()
    ]


def _task(item: Item) -> Task:
    fields = item._asdict()
    return Task(message=Said.of(fields.pop("why")), **fields)
