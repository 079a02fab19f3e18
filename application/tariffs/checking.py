"""What can be said of tariff files before they are added: their examples, and likely slips."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ...domain.days import LAST_DAY
from ...domain.refusal import Refusal
from ...domain.rounding import ZERO
from ...domain.tariff.company import Company
from ...domain.tariff.plan import Example, PlanVersion, general_plan
from ...domain.tariff.rulebook import Rulebook
from ...domain.tariff.tables import Table
from ...domain.values import Said
from ...words import Worded, say
from .quotes import quote_on
from .tariff_files import event_for, shipped_events

JUMP_YEN, JUMP_SHARE = Decimal(10), Decimal("0.005")  # Published tables meet only roughly.


class Checked(NamedTuple):
    content: Company | PlanVersion
    proved: int
    failures: list[Said]
    warnings: list[Said]


def check_together(
    contents: Sequence[Company | PlanVersion], beside: Rulebook | None = None
) -> list[Checked]:
    """Beside a ledger's tariffs or the shipped ones, so that one file can be checked alone."""
    held = beside or Rulebook().supposing(*shipped_events(samples=True))
    book = held.supposing(*map(event_for, contents))
    found: list[Checked] = []
    for content in contents:
        if isinstance(content, Company):
            found.append(Checked(content, 0, [], [*map(Said.of, _of_company(book, content))]))
            continue
        failed = [
            why for one in enumerate(content.examples, 1) if (why := _failure(book, content, *one))
        ]
        proved, warnings = len(content.examples) - len(failed), _of_version(book, content)
        found.append(Checked(content, proved, [*map(Said.of, failed)], [*map(Said.of, warnings)]))
    return found


def _failure(book: Rulebook, version: PlanVersion, number: int, example: Example) -> Worded | None:
    try:
        if book.version(version.plan, example.period_end).value.effective != version.effective:
            return say("check.other_version", number=number, day=example.period_end)
        quoted = quote_on(book, version.plan, example)
    except Refusal as obstacle:
        return say("check.unpriced", number=number, cause=obstacle)
    for name in ("total", "tax", "late_total"):
        if (stated := getattr(example, name)) not in (None, priced := getattr(quoted, name)):
            return say("check.differs", number=number, name=name, stated=stated, priced=priced)
    return None


def _of_company(book: Rulebook, company: Company) -> Iterator[Worded]:
    name, settings = company.company, company.settings
    places = book.districts(name) | settings.districts.keys() or {None}
    if settings.subsidised and any(settings.gas_in(place) is None for place in places):
        yield say("check.no_gas", company=name)
    if general_plan(name) not in book.plans:
        yield say("check.no_general", plan=general_plan(name))


def _of_version(book: Rulebook, version: PlanVersion) -> Iterator[Worded]:
    if version.company not in book.companies:
        yield say("check.no_company", company=version.company)
        if general_plan(version.company) not in book.plans:
            yield say("check.no_general", plan=general_plan(version.company))
    else:
        yield from _unknown_names(book, version)
    yield from _jumps(version)
    later = (one.value.effective for one in book.versions(version.plan))
    until = min((day for day in later if day > version.effective), default=date.max)
    for changed_on in sorted(book.tax_rates)[1:] if version.tax.basis == "included" else ():
        if version.effective < changed_on < until:
            yield say("check.tax_unrevised", day=changed_on, rate=book.tax_rates[changed_on].value)


def _unknown_names(book: Rulebook, version: PlanVersion) -> Iterator[Worded]:
    """Those that only another file could have, and none does."""
    company, versions = version.company, book.every_version(version.company)
    listed = book.settings(company, LAST_DAY).districts
    for name in sorted(version.districts.keys() - listed) if listed else ():
        yield say("check.unlisted_district", district=name)
    tables = {t.name for one in versions for season in one.every_season() for t in season.tables}
    for line in version.lines:
        for name in sorted(set(line.districts) - book.districts(company)):
            yield say("check.no_district", line=line.id, district=name)
        for name in sorted(set(line.tables) - tables):
            yield say("check.no_table", line=line.id, table=name)
    options = {name for one in versions for name in one.options}
    for name, option in version.options.items():
        for other in sorted(set(option.excludes) - options):
            yield say("tariff.excludes_unknown", option=name, name=other)


def _jumps(version: PlanVersion) -> Iterator[Worded]:
    for season in version.every_season():
        for below, above in pairwise(season.tables if season.tables_by is None else ()):
            bound = below.up_to or ZERO
            low, high = _cost(below, bound), _cost(above, bound)
            if abs(high - low) > max(JUMP_YEN, low * JUMP_SHARE):
                yield say(
                    "check.jump", below=below.name, above=above.name, bound=bound, yen=high - low
                )


def _cost(table: Table, usage: Decimal) -> Decimal:
    cost, below = table.basic + (table.equipment or 0), ZERO
    for block in table.as_blocks():
        reached = usage if block.up_to is None else min(usage, block.up_to)
        cost, below = cost + (reached - below) * block.unit_price, reached
    return max(cost, table.minimum or ZERO)
