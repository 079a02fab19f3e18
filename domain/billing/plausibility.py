"""Which usage is held for a clerk before it is billed."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ...words import Message, say
from ..days import days_from
from ..metering.periods import Period
from ..refusal import Refusal, refusal
from ..rounding import ZERO
from ..tariff.company import Settings
from ..tariff.rulebook import Rulebook
from .parts import Span

IMPLAUSIBLE, NEGATIVE = "usage_implausible", "usage_negative"


@dataclass(slots=True)
class Screen:
    """Takes the periods of one supply point in order, and remembers what it let through."""

    book: Rulebook
    company: str
    highest: Decimal = ZERO  # Of any occupant's periods that were not held.
    held: Period | None = None  # The period just before, if it was.

    def doubt(self, period: Period, spans: Sequence[Span], vouched: bool) -> Refusal | None:
        found = None if vouched else self._doubt(period, spans)
        self.held = period if found else None
        if not found and period.usage > self.highest:
            self.highest = period.usage
        return found

    def _doubt(self, period: Period, spans: Sequence[Span]) -> Refusal | None:
        settings = self.book.settings(self.company, period.end)
        revised = self.book.follows("usage_holds")
        held, usage = self.held, period.usage
        if held and revised and period.closing.kind == "estimate" and usage >= held.usage:
            return _held(say("hold.estimate_repeats", usage=usage, end=held.end))
        if len(period.earlier) >= settings.implausible_after_periods:
            return _against_history(period, settings)
        return self._without_history(period, spans, settings) if revised else None

    def _without_history(
        self, period: Period, spans: Sequence[Span], settings: Settings
    ) -> Refusal | None:
        start, end, usage = period.start, period.end, period.usage
        capacities = [s.capacity for s in spans if s.capacity and s.start <= end and start <= s.end]
        if capacities:
            capacity, days = max(capacities), days_from(start, end)
            most = capacity * settings.implausible_hours_a_day * days
            if usage <= most:
                return None
            return _held(
                say("hold.over_capacity", usage=usage, most=most, capacity=capacity, days=days)
            )
        limit = settings.implausible_first_above_m3
        if usage <= limit or usage <= settings.implausible_first_times * self.highest:
            return None
        return _held(say("hold.over_limit", usage=usage, limit=limit))


def _against_history(period: Period, settings: Settings) -> Refusal | None:
    usage, times = period.usage, settings.implausible_times
    if usage <= settings.implausible_above_m3 or usage <= times * (highest := max(period.earlier)):
        return None
    return _held(say("hold.over_recent_high", usage=usage, times=times, highest=highest))


def _held(why: Message) -> Refusal:
    return refusal(IMPLAUSIBLE, why)
