"""An import as one transaction. Reading the file is an adapter's concern."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from ...domain.refusal import Refusal, invalid_input
from ...domain.tariff.conditions import Question
from ...words import say
from ..ledger import Ledger
from .customers import Customers
from .figures import Calendar, FuelPrices
from .importer import Entry, Importer, Kind
from .payments import Payments
from .readings import Readings

Reject = Callable[[int, str | None, Refusal], None]  # The row, the column at fault, and why.

_IMPORTERS: dict[Kind, type[Importer]] = {
    importer.kind: importer for importer in (Readings, Customers, Payments, FuelPrices, Calendar)
}


class _StoreNothing(Exception):
    pass


def importer_for(ledger: Ledger, kind: Kind, digest: str) -> Importer:
    """`digest` is the file's SHA-256."""
    if kind not in _IMPORTERS:
        raise invalid_input("kind", say("import.unknown_kind", kinds=", ".join(_IMPORTERS)))
    ledger.runtime.require(_IMPORTERS[kind].role)
    return _IMPORTERS[kind](ledger.runtime, digest)


def questions_asked(ledger: Ledger) -> dict[str, list[Question]]:
    """By any tariff in the ledger, under the name of the fact. A file of customers answers them."""
    with ledger.runtime.reading() as reader:
        book = reader.book
    asked: dict[str, list[Question]] = {}
    for rules in (one.value.contract for plan in book.plans for one in book.versions(plan)):
        for name, question in rules.facts.items() if rules else ():
            asked.setdefault(name, []).append(question)
    return asked


def store_entries(
    importer: Importer,
    name: str,
    entries: Iterable[Entry],
    reject: Reject,
    *,
    tally: Callable[[], int],
    dry_run: bool,
    partial: bool,
    progress: Callable[[int], None],
) -> bool:
    """Takes entries in the order of `importer.place`, and says whether anything was kept.

    `tally` gives the number of bad rows, those that never became entries included. It is called
    before the commit, so that if it cannot report them, none is left out unnoticed.
    """
    with suppress(_StoreNothing), importer.runtime.working("import", keep=not dry_run) as work:
        importer.run(work, entries, reject, progress)
        if (rejected := tally()) and not partial:
            raise _StoreNothing
        importer.record(name, rejected)
        return not dry_run
    return False
