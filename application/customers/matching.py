"""What the search box finds."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from ...domain.batches import batches
from ...domain.refusal import Refusal
from ...domain.values import Model
from ...projections import occupants, supply_points
from ..billing.documents import find_document
from ..unit_of_work.keys import site_key
from ..unit_of_work.reader import Reader
from ..unit_of_work.records import personal
from .index import SearchIndex, term_of
from .listing import BATCH, homes_of, visible
from .spelling import names_a_block, words_of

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


def search(reader: Reader, index: SearchIndex, query: str, limit: int = 30) -> list[Match]:
    """A whole number comes first, then names and telephones, then addresses.

    Every word must match. After a name, the other words may match where the customer lives.
    """
    typed = "".join(char if char.isprintable() else " " for char in query).strip()
    plain = unicodedata.normalize("NFKC", typed)
    words = words_of(plain)
    terms = [term for term in map(term_of, words) if term][:MOST_TERMS]
    joined = personal.searchable(plain)
    spellings = dict.fromkeys([typed, plain, plain.upper(), plain.lower(), joined])
    exact = [found for text in spellings if text for found in _numbered(reader, text)]
    near: list[_Found] = []
    if terms and not (exact and _is_only_a_number(joined)):
        index.catch_up(reader, blocks=any(map(names_a_block, words)))
        near += islice(
            chain(_customers(reader, index, terms), _addresses(reader, index, terms)), limit
        )
    matches: dict[tuple[str | None, str | None], Match] = {}
    for match in (*_described(reader, exact, exact=True), *_described(reader, near, exact=False)):
        matches.setdefault((match.customer, match.supply_point), match)
    return list(matches.values())[:limit]


def _is_only_a_number(term: str) -> bool:
    """It holds a digit, so it is no name, and it is not part of a telephone number."""
    return bool(re.search("[0-9]", term)) and not re.fullmatch("[0-9]{1,11}", term)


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


def _customers(reader: Reader, index: SearchIndex, terms: Sequence[str]) -> Iterator[_Found]:
    named = index.holding("customer", terms[0])
    for term in terms[1:] if len(named) > BATCH else ():
        # Starting from a rare address is quicker than looking up where each namesake lives.
        if len(points := index.holding("supply_point", term)) < len(named) // 2:
            living = [row.customer for row in occupants.VIEW.of(reader.tx, map(site_key, points))]
            there = index.holding_among("customer", living, terms[0])
            named = list({*there, *index.holding_among("customer", named, term)})
    for customer, homes in visible(reader, sorted(named)):
        rest = index.lacking("customer", customer, terms)
        if not rest or any(not index.lacking("supply_point", home, rest) for home in homes):
            yield _Found(customer)


def _addresses(reader: Reader, index: SearchIndex, terms: Sequence[str]) -> Iterator[_Found]:
    points = sorted(index.holding("supply_point", max(terms, key=len)))
    whole = (point for point in points if not index.lacking("supply_point", point, terms))
    for batch in batches(whole, BATCH):
        yield from (_Found(None, point) for point in sorted(_places(reader, batch)))


def _places(reader: Reader, points: Sequence[str]) -> dict[str, tuple[str, str | None]]:
    """The company and present customer of each supply point that the reader may see."""
    rows = supply_points.VIEW.of(reader.tx, map(site_key, points))
    return {r.supply_point: (r.company, r.customer) for r in rows if reader.may_see(r.company)}


def _described(reader: Reader, found: Sequence[_Found], *, exact: bool) -> Iterator[Match]:
    homes = homes_of(reader, [one.customer for one in found if one.customer])
    pairs: list[_Found] = []
    for one in found:
        points = [] if one.supply_point else homes.get(one.customer or "", [])
        pairs += [_Found(one.customer, point) for point in points] or [one]

    places = _places(reader, [one.supply_point for one in pairs if one.supply_point])
    everyone = {one.customer for one in pairs} | {who for _, who in places.values()}
    people = personal.read(reader.tx, "customer", filter(None, everyone))
    addresses = personal.read(reader.tx, "supply_point", places)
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
