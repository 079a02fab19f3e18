"""`yakkan history` and `yakkan reverse`."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Annotated

import typer

from ...application import Ledger
from ...application.audit import HistoryEntry
from ...application.commands import Reverse
from ...domain.refusal import invalid_input
from ...words import say
from . import terminal
from .arguments import AsOf, Customer, KnownAt, Since, SupplyPoint, day, is_typed
from .forms import form
from .opening import Company, opened

SHOWN = 50

reverse = form(Reverse, "event")

Contract = Annotated[str | None, typer.Option(help="Only this contract.")]
Kinds = Annotated[
    list[str] | None,
    typer.Option(help="Such as override, contract or account.written_off. Repeat for more."),
]
RecordedSince = Annotated[
    str | None, typer.Option(metavar="DATE", help="Only what was recorded from this day.")
]


def matching(context: typer.Context, ledger: Ledger) -> Iterator[HistoryEntry]:
    """Reads the options that `history` and `export history` share."""
    given = context.params
    subjects = {name: given[name] for name in ("contract", "supply_point", "customer")}
    if sum(one is not None for one in subjects.values()) > 1:
        raise invalid_input("contract", say("cli.history.one_subject"))
    actor = terminal.options.actor if is_typed(context, "actor") else None
    if actor:
        terminal.warn(say("cli.history.actor", actor=actor))
    return ledger.history(
        **subjects,
        company=given["company"],
        actor=actor,
        kinds=given["kind"] or (),
        since=day("since", given["since"]),
        as_of=day("as_of", given["as_of"]),
        recorded_since=day("recorded_since", given["recorded_since"]),
        known_at=given["known_at"],
    )


def history(
    context: typer.Context,
    contract: Contract = None,
    supply_point: SupplyPoint = None,
    customer: Customer = None,
    company: Company = None,
    kind: Kinds = None,
    since: Since = None,
    as_of: AsOf = None,
    recorded_since: RecordedSince = None,
    known_at: KnownAt = None,
    limit: Annotated[
        int | None,
        typer.Option(min=1, max=10**9, help=f"Default: all, or {SHOWN} of the whole ledger's."),
    ] = None,
) -> None:
    """Show what happened, when, by whom and why.

    One subject's events come oldest first, and the whole ledger's newest first.
    Here --actor NAME keeps only the events that NAME recorded.
    """
    if limit is None and not (contract or supply_point or customer or terminal.options.json):
        limit = SHOWN
    with opened() as ledger:
        entries = matching(context, ledger)
        show_history(islice(entries, limit), subjects=not (contract or supply_point))
        if next(entries, None):
            terminal.warn(say("cli.first", limit=limit))
        del entries  # Ends its transaction before the ledger closes.


def show_history(entries: Iterable[HistoryEntry], *, subjects: bool) -> None:
    *when, about, what = terminal.split(say("cli.history.headings"))
    terminal.listing(
        entries,
        [*when, about, what] if subjects else [*when, what],
        "event on recorded actor about what" if subjects else "event on recorded actor what",
        say("cli.history.none"),
        event=lambda one: str(one.event),
        recorded=lambda one: f"{one.recorded_at:%Y-%m-%d %H:%M}",
        about=lambda one: one.contract or one.supply_point or one.customer or one.company,
        what=_what,
    )


def _what(entry: HistoryEntry) -> str:
    return terminal.words(
        entry.summary,
        terminal.clause(entry.clause),
        entry.reason and say("cli.history.reason", reason=entry.reason),
        entry.override and say("cli.history.override", override=entry.override),
        entry.note and say("cli.history.note", note=entry.note),
        say("cli.history.reversed", event=entry.reversed_by) if entry.reversed_by else None,
    )
