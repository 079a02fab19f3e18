"""Each company's last document number, against the documents in the log.

One that is too low is always wrong. One that is too high may be the only trace of documents that
were cut off the log, so it is lowered only when someone says that they were never sent.
"""

from collections.abc import Iterator, Mapping

from ...domain.billing.events import document_number
from ...projections import documents
from ...words import Message, say
from ..unit_of_work.records import serials
from ..unit_of_work.store import Transaction

Serials = Mapping[str, int]


def listed_serials(tx: Transaction) -> Serials:
    """The highest in the documents view, as it stands."""
    return _usable(documents.last_serials(tx)) if tx.has(documents.VIEW.table) else {}


def _usable(rows: Mapping[str, int]) -> Serials:
    """SQLite lets a column hold a value of any type."""
    return {name: n for name, n in rows.items() if type(name) is str and type(n) is int and n > 0}


def serials_behind(tx: Transaction, issued: Serials) -> Iterator[Message]:
    rows = serials.read(tx)
    held = _usable(rows)
    for company, last in rows.items():
        if company not in held:
            yield say("serials.impossible", company=company, last=last)
    for company, last in sorted(issued.items()):
        if held.get(company, 0) < last:
            yield say("serials.behind", number=document_number(company, last))


def serials_ahead(tx: Transaction, issued: Serials) -> Iterator[Message]:
    """A plain rebuild leaves these."""
    for company, last in sorted(_usable(serials.read(tx)).items()):
        if last > (logged := issued.get(company, 0)):
            first, final = (document_number(company, serial) for serial in (logged + 1, last))
            numbers = first if first == final else say("serials.range", first=first, last=final)
            yield (say("serials.ahead", numbers=numbers))


def write_serials(tx: Transaction, *floors: Serials, lower: bool) -> None:
    """Raises each to the highest of `floors`. With `lower`, what was stored does not count."""
    stored = serials.read(tx) if tx.has(serials.serials) and not lower else {}
    found = (*floors, _usable(stored))
    serials.clear(tx)
    serials.write(
        tx, {name: max(one.get(name, 0) for one in found) for own in found for name in own}
    )
