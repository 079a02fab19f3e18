"""Discounts, fees and subsidies: the lines that follow a table's, in the tariff's order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ..days import month_of, months_after
from ..metering.periods import Period
from ..rounding import SEN, ZERO, cut, half_up
from ..tariff.lines import Band, Line
from ..tariff.plan import PlanVersion
from ..tariff.rounding import DOWN, Round
from ..tariff.tables import Table
from .basis import Basis, Stated
from .bill import ChargeLine, total_of
from .circumstances import Circumstances
from .unit_price import UnitPrice
from .working import StepName, Working, summed


@dataclass(slots=True)
class Sheet:
    """The lines so far, of one part or of the whole bill, and what they come to."""

    basis: Basis
    period: Period
    given: Circumstances
    plan_since: date
    table: Table
    blocks: list[tuple[Decimal, UnitPrice]]  # The m³ at each price.
    lines: list[ChargeLine]
    charge: Decimal  # Without the lines that stand beside it.
    share: tuple[int, int] = (1, 1)  # Of a month.

    def add(self, stated: Sequence[Stated], working: Working | None) -> list[ChargeLine]:
        """Of the lines in a group, only the largest is taken, in the place of the first."""
        waiting, before = [one for one in stated if self._applies(*one)], len(self.lines)
        while waiting:
            group = waiting[0][0].group
            rivals = [one for one in waiting if one[0].group == group] if group else waiting[:1]
            waiting = [one for one in waiting if all(one is not rival for rival in rivals)]
            worked = [(self._work(*one, None), one) for one in rivals]
            found, chosen = max(worked, key=lambda one: abs(one[0].amount))
            if found.amount:
                self._take(self._work(*chosen, working) if working else found)
        return self.lines[before:]

    def top_up(self, version: PlanVersion, working: Working | None) -> None:
        """To the table's minimum charge."""
        (days, over), monthly, clause = self.share, self.table.minimum, self.table.clause
        if monthly is None or (least := cut(monthly * days, SEN, over=over)) <= self.charge:
            return
        line = ChargeLine("minimum", "minimum", least - self.charge, clause=clause)
        if working:
            shown = f"{monthly}{f' × {days} ÷ {over}' * (days != over)} − {self.charge}"
            working.note(
                "line", shown, line.amount, line=line.label, clause=clause, version=version
            )
        self._take(line)

    def _take(self, line: ChargeLine) -> None:
        self.lines.append(line)
        if not line.stands_beside:
            self.charge += line.amount

    def _since(self, line: Line, home: PlanVersion) -> date | None:
        """The day that its months count from. None if the customer lacks its option."""
        if line.option:
            return next((o.since for o in self.given.options if o.option == line.option), None)
        supplied = self.period.supplied_since
        return supplied if home.is_general else max(supplied, self.plan_since)

    def _applies(self, line: Line, home: PlanVersion) -> bool:
        end, given, since = self.period.end, self.given, self._since(line, home)
        return (
            since is not None
            and (not line.for_months or since > end or end < months_after(since, line.for_months))
            and (line.at_zero or self.period.usage > 0)
            and (line.first_month or "") <= month_of(end) <= (line.last_month or "9")
            and all(
                not allowed or value in allowed
                for value, allowed in (
                    (end.month, line.months),
                    (self.table.name, line.tables),
                    (given.district, line.districts),
                    (given.pays_by, line.pays_by),
                    (given.delivery, line.delivery),
                )
            )
        )

    def _work(self, line: Line, home: PlanVersion, working: Working | None) -> ChargeLine:
        def note(step: StepName, shown: str, result: Decimal, rounding: Round | None) -> None:
            if working:
                working.note(
                    step,
                    shown,
                    result,
                    rounding=rounding,
                    events=(*self._events(line),),
                    line=line.name,
                    clause=line.clause,
                    version=home,
                )

        band, parts = self._band(line), [*self._worked_on(line)]
        base = line.on_rounding.of(sum(parts, ZERO))
        if band.rate is not None:
            note("line_base", summed(parts), base, line.on_rounding)
            quantity, price, exact = base, band.rate, base * band.rate
            shown = f"{base} × {band.rate}"
        else:
            quantity, price = self._count(line), band.amount or ZERO
            exact, shown = self._stated(line, price * quantity, monthly=line.per != "m3")
            shown = shown if line.per == "bill" else f"{price} × {quantity} = {shown}"
        rounding = DOWN if line.rounding.mode == "none" and not line.is_prorated else line.rounding
        size = rounding.of(exact)
        note("line", shown, size, rounding)
        for most in self._limits(line, base):
            if size > (most := most if line.is_prorated else cut(most, 1)):
                note("line_cap", f"{size} > {most}", most, None)
                size = most
        is_flat = band.rate is None and line.per == "bill"
        return ChargeLine(
            line.kind,
            line.id,
            size if line.kind == "fee" else -size,
            line.name,
            line.clause,
            None if is_flat else quantity,
            None if is_flat else price,
            line.tax if line.keeps_its_tax_basis else None,
        )

    def _band(self, line: Line) -> Band:
        """By a month's usage, as a table is chosen."""
        basis = self.basis
        month_days, days = (basis.settings.month_days, basis.days) if basis.prorated else (1, 1)
        usage = self.period.usage * month_days
        fitting = (band for band in line.bands if band.up_to is None or usage <= band.up_to * days)
        return next(fitting, None) or Band(rate=line.rate, amount=line.amount)

    def _worked_on(self, line: Line) -> Iterator[Decimal]:
        """The lines that it names, or all that the gas costs so far."""
        usage = billed = total_of(one for one in self.lines if one.id == "usage")
        if line.usage_price != "billed":
            usage = sum((m3 * (unit.billed + unit.subsidy) for m3, unit in self.blocks), ZERO)
        if line.usage_price == "base":
            usage -= sum(m3 * unit.adjustment for m3, unit in self.blocks)
        if not line.on:
            yield self.charge + usage - billed
        for name in line.on:
            yield usage if name == "usage" else total_of(o for o in self.lines if o.id == name)

    def _count(self, line: Line) -> Decimal:
        counts = {
            "bill": 1,
            "m3": sum(m3 for m3, _ in self.blocks),
            "meter": 1 + sum(not share.deducted for share in self.period.shares),
            "stop_notice": len(self.given.stop_notices),
            "restart": self.given.restarts,
        }
        return Decimal(counts[line.per])

    def _stated(self, line: Line, yen: Decimal, *, monthly: bool = True) -> tuple[Decimal, str]:
        """A sum that the tariff states, on the bill's tax basis and for the days at hand."""
        gross, (days, over), shown = 1 + self.basis.tax_rate.value, self.share, f"{yen}"
        basis = None if line.keeps_its_tax_basis else line.tax
        if basis == "included" and self.basis.tax_added:
            yen, shown = half_up(yen, SEN, over=gross), f"{shown} ÷ {gross}"
        elif basis == "added" and not self.basis.tax_added:
            yen, shown = yen * gross, f"{shown} × {gross}"
        if monthly and days != over:
            yen, shown = cut(yen * days, SEN, over=over), f"{shown} × {days} ÷ {over}"
        return yen, shown

    def _limits(self, line: Line, base: Decimal) -> Iterator[Decimal]:
        if line.cap is not None:
            yield self._stated(line, line.cap)[0]
        if line.total_cap is not None:
            whole = self._stated(line, line.total_cap, monthly=False)[0]
            yield max(ZERO, whole - self.given.granted.get(line.id, ZERO))
        if line.kind != "fee":  # Nothing takes a bill below 0.
            untaxed = total_of(one for one in self.lines if one.tax == "none" and one.kind != "fee")
            yield max(ZERO, min(base, self.charge + untaxed))

    def _events(self, line: Line) -> Iterator[int]:
        given = self.given
        yield from (one.event for one in given.options if one.option == line.option)
        yield from [given.way_event] if line.follows_the_way else []
        yield from given.stop_notices if line.per == "stop_notice" else ()
