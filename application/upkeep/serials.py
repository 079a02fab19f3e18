"""Each company's last document number, against the documents in the log.

One that is too low is always wrong. One that is too high may be the only trace of documents that
were cut off the log, so it is lowered only when someone says that they were never sent.
"""

from collections.abc import Iterator, Mapping

from sqlalchemy import inspect

from ...domain.billing.events import document_number
from ...projections import sql, tables
from ..unit_of_work.records import serials
from ..unit_of_work.store import Transaction

Serials = Mapping[str, int]


def listed_serials(tx: Transaction) -> Serials:
    """The highest in the documents view, as it stands."""
    if not inspect(tx.connection).has_table(tables.documents.name):
        return {}
    query = "select company, max(serial) from documents group by company"
    return _usable(sql.fetch(tx.connection, query))


def _stored(tx: Transaction) -> list[sql.Values]:
    return sql.fetch(tx.connection, "select company, last from serials")


def _usable(rows: list[sql.Values]) -> Serials:
    """SQLite lets a column hold a value of any type."""
    return {name: n for name, n in rows if type(name) is str and type(n) is int and n > 0}


def serials_behind(tx: Transaction, issued: Serials) -> Iterator[str]:
    rows = _stored(tx)
    held = _usable(rows)
    for company, last in rows:
        if company not in held:
            yield f"serials gives {company} the last number {last!r}, which no document can have"
    for company, last in sorted(issued.items()):
        if held.get(company, 0) < last:
            yield f"serials would give the number {document_number(company, last)} again"


def serials_ahead(tx: Transaction, issued: Serials) -> Iterator[str]:
    """Each says what to do, since a plain rebuild leaves it."""
    for company, last in sorted(_usable(_stored(tx)).items()):
        if last > (logged := issued.get(company, 0)):
            first, final = (document_number(company, serial) for serial in (logged + 1, last))
            numbers = first if first == final else f"{first} to {final}"
            yield (
                f"serials counts {numbers} as given, but the log has no such document; if one "
                "was sent, restore a backup, and if none was, run `yakkan rebuild --reuse-numbers`"
            )


def write_serials(tx: Transaction, *floors: Serials, lower: bool) -> None:
    """Raises each to the highest of `floors`. With `lower`, what was stored does not count."""
    serials.create(tx.connection, checkfirst=True)
    found = floors if lower else (*floors, _usable(_stored(tx)))
    companies = sorted({company for one in found for company in one})
    tx.connection.execute(serials.delete())
    rows = [(company, max(one.get(company, 0) for one in found)) for company in companies]
    sql.insert(tx.connection, serials, rows)
