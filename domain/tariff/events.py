"""Events of the rulebook: everything a bill depends on that is not about one supply point."""

from datetime import date
from decimal import Decimal

from pydantic import JsonValue

from ..events import Event
from .company import Company
from .fuel import Fuel
from .plan import PlanVersion
from .revisions import Revision


class RulebookEvent(Event):
    pass


class CompanyAdded(RulebookEvent):
    topic = "company.added"
    definition: Company


class SettingsChanged(RulebookEvent):
    """Applies to periods that end on or after `on`."""

    topic = "company.settings_changed"
    company: str
    changes: dict[str, JsonValue]
    sample: bool = False
    reason: str | None = None


class ClosingDaysPosted(RulebookEvent):
    """National holidays when `company` is None."""

    topic = "calendar.closing_days_posted"
    company: str | None
    closed: tuple[date, ...] = ()
    reopened: tuple[date, ...] = ()


class ReadingDayMoved(RulebookEvent):
    """In `month`, meters with this reading day are read on `on`."""

    topic = "calendar.reading_day_moved"
    company: str
    month: str
    reading_day: int


class TariffAdded(RulebookEvent):
    topic = "tariff.added"
    version: PlanVersion
    reason: str | None = None


class AmendmentAnnounced(RulebookEvent):
    topic = "tariff.amendment_announced"
    plan: str
    effective: date
    summary: str
    formal: bool
    clause: str | None
    override: str | None = None


class FuelPricesPosted(RulebookEvent):
    """Averages of the three months to `window_end` or, if `monthly`, that month's own figures."""

    topic = "fuel.prices_posted"
    window_end: str
    prices: dict[Fuel, Decimal]
    reason: str | None = None
    monthly: bool = False


class AdjustmentPosted(RulebookEvent):
    """Yen a m³ on the tariff's tax basis, for a month of reading. None is every district, or plan."""

    topic = "fuel.adjustment_posted"
    company: str
    month: str
    amount: Decimal
    district: str | None = None
    plan: str | None = None
    reason: str | None = None


class FuelImportsPosted(RulebookEvent):
    topic = "fuel.imports_posted"
    month: str
    fuel: Fuel
    tonnes: Decimal
    yen: Decimal
    reason: str | None = None


class SubsidiesPosted(RulebookEvent):
    """Yen per m³ with tax, by month of reading. Unlisted months to `complete_to` had none."""

    topic = "subsidy.posted"
    amounts: dict[str, Decimal]
    complete_to: str | None = None
    reason: str | None = None


class TaxRatePosted(RulebookEvent):
    topic = "tax.rate_posted"
    rate: Decimal


class RulesRevised(RulebookEvent):
    """The ledger was upgraded. What was issued before this followed the old form of `rules`."""

    topic = "rules.revised"
    rules: tuple[Revision, ...]
