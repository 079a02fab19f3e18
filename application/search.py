"""Finding customers: by anything that a caller might say, or page by page."""

import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ..domain.refusal import Refusal
from ..domain.values import Model
from ..projections import log, sql
from . import personal
from .documents import find_document
from .reader import Reader

MOST_TERMS = 5


class Match(Model):
    """A customer at a supply point; either may be absent. `exact` is a number given in full."""

    customer: str | None = None
    name: str | None = None
    kana: str | None = None
    telephone: str | None = None
    supply_point: str | None = None
    address: str | None = None
    company: str | None = None
    supplied: bool = False
    contract: str | None = None
    invoice: str | None = None
    exact: bool = False


class _Found(NamedTuple):
    customer: str | None
    supply_point: str | None = None
    contract: str | None = None
    invoice: str | None = None


def search(reader: Reader, query: str, limit: int = 30) -> list[Match]:
    """A whole number comes first, then names and telephones, then addresses.

    Every word must match. After a name, the other words may match where the customer lives.
    """
    typed = "".join(char if char.isprintable() else " " for char in query).strip()
    plain = unicodedata.normalize("NFKC", typed)
    terms = [term for term in map(personal.searchable, plain.split()) if term][:MOST_TERMS]
    spellings = dict.fromkeys([typed, plain, plain.upper(), plain.lower(), "".join(terms)])
    exact = [found for text in spellings if text for found in _numbered(reader, text)]
    near: list[_Found] = []
    if terms:
        near += map(_Found, islice(_customers(reader, terms, "", limit), limit))
        near += _addresses(reader, terms, limit - len(near))
    matches: dict[tuple[str | None, str | None], Match] = {}
    for match in (*_described(reader, exact, exact=True), *_described(reader, near, exact=False)):
        matches.setdefault((match.customer, match.supply_point), match)
    return list(matches.values())[:limit]


def customer_ids(reader: Reader, after: str, limit: int) -> list[str]:
    """In the order of their ids, and without those who have been erased."""
    return list(islice(_customers(reader, (), after, limit), limit))


def contract_ids(
    reader: Reader, company: str | None, customer: str | None, after: str, limit: int
) -> list[str]:
    companies = reader.visible_companies(company)
    where, values = f"company in ({sql.marks(companies)})", [*companies]
    if customer:
        where += " and customer = ? and key in (select key from occupants where customer = ?)"
        values += [reader.customer(customer).id] * 2
    query = f"select contract from contracts where {where} and contract > ? order by 1 limit ?"
    return [name for (name,) in sql.fetch(reader.connection, query, *values, after, limit)]


def _numbered(reader: Reader, number: str) -> Iterator[_Found]:
    with suppress(Refusal):
        yield _Found(reader.customer(number).id)
    with suppress(Refusal):
        yield _Found(None, reader.site(number).point.id)
    with suppress(Refusal):
        site, contract = reader.contract(number)
        yield _Found(contract.customer_on(reader.today), site.point.id, contract=number)
    with suppress(Refusal):
        site, document = find_document(reader, number)
        yield _Found(document.customer, site.point.id, invoice=document.number)


def _holds(reader: Reader, row: str) -> str:
    """Not `like`, in which a typed % or _ would match anything."""
    function = "instr" if reader.connection.dialect.name == "sqlite" else "strpos"
    return f"{function}({row}.search, ?) > 0"


def _customers(reader: Reader, terms: Sequence[str], after: str, batch: int) -> Iterator[str]:
    companies = reader.visible_companies()
    ours = f"company in ({sql.marks(companies)})"
    tests, values = [_holds(reader, "p") if terms else "p.search is not null"], [*terms[:1]]
    for term in terms[1:]:
        tests.append(
            f"({_holds(reader, 'p')} or exists (select 1 from occupants o "
            "join supply_points s on s.key = o.key join personal_data a "
            "on a.kind = 'supply_point' and a.subject = s.supply_point "
            f"where o.customer = p.subject and o.{ours} and {_holds(reader, 'a')}))"
        )
        values += [term, *companies, term]
    placed = "exists (select 1 from occupants o where o.customer = p.subject"
    if reader.companies is not None:
        tests.append(
            f"({placed} and {ours}) or not {placed}) "
            f"or exists (select 1 from accounts where customer = p.subject and {ours}))"
        )
        values += companies * 2
    query = (
        f"select p.subject, {placed}) from personal_data p where p.kind = 'customer' "
        f"and {' and '.join(tests)} and p.subject > ? order by p.subject limit ?"
    )
    while True:
        rows = sql.fetch(reader.connection, query, *values, after, batch)
        for after, is_placed in rows:
            with suppress(Refusal):  # Only the log knows whose customer it is until a move-in.
                yield after if is_placed or reader.companies is None else reader.customer(after).id
        if len(rows) < batch:
            return


def _addresses(reader: Reader, terms: Sequence[str], limit: int) -> list[_Found]:
    query = (
        "select subject from personal_data p where kind = 'supply_point' "
        f"and {' and '.join([_holds(reader, 'p')] * len(terms))} and subject > ? "
        "order by subject limit ?"
    )
    found: list[_Found] = []
    after, batch = "", limit
    while len(found) < limit:
        points = [row[0] for row in sql.fetch(reader.connection, query, *terms, after, batch)]
        places = _places(reader, points)
        found += [_Found(None, point) for point in points if point in places]
        if len(points) < batch:
            break
        after, batch = points[-1], batch * 4  # Many were other companies'.
    return found[:limit]


def _places(reader: Reader, points: Sequence[str]) -> dict[str, tuple[str, str | None]]:
    """The company and present customer of each supply point that the reader may see."""
    query = "select supply_point, company, customer from supply_points where key in"
    rows = sql.fetch_in(reader.connection, query, map(log.site_key, points))
    return {point: (company, who) for point, company, who in rows if reader.may_see(company)}


def _described(reader: Reader, found: Sequence[_Found], *, exact: bool) -> Iterator[Match]:
    query = (
        "select o.customer, s.supply_point, s.company from occupants o "
        "join supply_points s on s.key = o.key where o.customer in"
    )
    lived = sql.fetch_in(reader.connection, query, [f.customer for f in found if f.customer])
    pairs: list[_Found] = []
    for one in found:
        homes = sorted(p for who, p, firm in lived if who == one.customer and reader.may_see(firm))
        pairs += (
            [one] if one.supply_point or not homes else [_Found(one.customer, p) for p in homes]
        )

    places = _places(reader, [one.supply_point for one in pairs if one.supply_point])
    everyone = {one.customer for one in pairs} | {who for _, who in places.values()}
    people = personal.read(reader.connection, "customer", filter(None, everyone))
    addresses = personal.read(reader.connection, "supply_point", places)
    for one in pairs:
        company, occupant = places.get(one.supply_point or "", (None, None))
        customer = one.customer or occupant
        details = people.get(customer or "", {})
        yield Match(
            **one._replace(customer=customer)._asdict(),
            name=details.get("name"),
            kana=details.get("kana"),
            telephone=details.get("telephone"),
            address=addresses.get(one.supply_point or "", {}).get("address"),
            company=company,
            supplied=customer is not None and customer == occupant,
            exact=exact,
        )
