"""Discounts, fees and subsidies: the lines that follow a table's, in the tariff's order."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ..days import month_of, months_after
from ..metering.periods import Period
from ..rounding import SEN, ZERO, cut, half_up
from ..tariff.lines import Band, Line
from ..tariff.plan import PlanVersion
from ..tariff.rounding import DOWN, Round
from .basis import Basis
from .bill import ChargeLine
from .circumstances import Circumstances
from .working import StepName, Working


@dataclass(slots=True)
class Sheet:
    """The lines so far, of one part or of the whole bill, and what they come to."""

    basis: Basis
    period: Period
    given: Circumstances
    lines: list[ChargeLine]
    charge: Decimal  # Without fees, and without what stands outside the tax.
    usage: Decimal
    usage_at: Mapping[str, Decimal]  # The usage charge at the "base" and the "adjusted" prices.
    table: str
    plan_since: date
    share: tuple[int, int] = (1, 1)  # Of a month.

    def add(self, stated: Sequence[tuple[Line, PlanVersion]], working: Working | None) -> None:
        """Of the lines in a group, only the largest is taken, in the place of the first."""
        waiting = [(line, home) for line, home in stated if self._applies(line)]
        while waiting:
            group = waiting[0][0].group
            rivals = [one for one in waiting if one[0].group == group] if group else waiting[:1]
            waiting = [one for one in waiting if one not in rivals]
            line, home = max(rivals, key=lambda one: abs(self._work(*one, None).amount))
            if (found := self._work(line, home, None)).amount:
                self.lines.append(self._work(line, home, working) if working else found)
                if line.kind != "fee" and line.tax != "none":
                    self.charge += found.amount

    def _applies(self, line: Line) -> bool:
        end, given = self.period.end, self.given
        since = self.plan_since
        if line.option:
            since = next((one.since for one in given.options if one.option == line.option), None)
        return (
            since is not None
            and (not line.for_months or since > end or end < months_after(since, line.for_months))
            and (line.at_zero or self.period.usage > 0)
            and (line.first_month or "") <= month_of(end) <= (line.last_month or "9")
            and all(
                not allowed or value in allowed
                for value, allowed in (
                    (end.month, line.months),
                    (self.table, line.tables),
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
            note("line_base", " + ".join(map(str, parts)), base, line.on_rounding)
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
            "none" if line.tax == "none" else None,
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
        billed = sum((one.amount for one in self.lines if one.id == "usage"), ZERO)
        usage = self.usage_at.get(line.usage_price, billed)
        if not line.on:
            yield self.charge + usage - billed
        for name in line.on:
            own = (one.amount for one in self.lines if one.id == name)
            yield usage if name == "usage" else sum(own, ZERO)

    def _count(self, line: Line) -> Decimal:
        counts = {
            "bill": 1,
            "m3": self.usage,
            "meter": 1 + sum(not share.deducted for share in self.period.shares),
            "stop_notice": len(self.given.stop_notices),
            "restart": self.given.restarts,
        }
        return Decimal(counts[line.per])

    def _stated(self, line: Line, yen: Decimal, *, monthly: bool = True) -> tuple[Decimal, str]:
        """A sum that the tariff states, on the bill's tax basis and for the days at hand."""
        gross, (days, over), shown = 1 + self.basis.tax_rate.value, self.share, f"{yen}"
        if line.tax == "included" and self.basis.tax_added:
            yen, shown = half_up(yen, SEN, over=gross), f"{shown} ÷ {gross}"
        elif line.tax == "added" and not self.basis.tax_added:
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
            untaxed = sum((one.amount for one in self.lines if one.tax == "none"), ZERO)
            yield max(ZERO, min(base, self.charge + min(untaxed, ZERO)))

    def _events(self, line: Line) -> Iterator[int]:
        given = self.given
        yield from (one.event for one in given.options if one.option == line.option)
        yield from [given.way_event] if line.follows_the_way else []
        yield from given.stop_notices if line.per == "stop_notice" else ()
