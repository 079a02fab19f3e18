"""A company and its general terms."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator

from ...words import say
from ..values import CompanyId, Model, Number, Slug, Whole, Words, read_day
from .account_names import AccountNames
from .collecting import Collecting
from .paying import WaysToPay
from .plan import Rate
from .statements import Statements


def _in_some_year(month_day: str) -> str:
    read_day(f"2000-{month_day}")  # A leap year.
    return month_day


def check_digit(body: str) -> int:
    """The digit that comes before the other twelve of a corporate number (法人番号)."""
    return 9 - sum(int(digit) * (1 + n % 2) for n, digit in enumerate(reversed(body))) % 9


Days = Annotated[Whole, Field(le=365)]
Positive = Annotated[Number, Field(gt=0)]
MonthDay = Annotated[str, Field(pattern=r"^[0-9]{2}-[0-9]{2}$"), AfterValidator(_in_some_year)]


Gas = Literal["city", "lp"]


class District(Model):
    """What is not stated here is as for the company."""

    name: Words
    gas: Gas | None = None
    standard_heat_mj: Positive | None = None


class _Terms(Model):
    """The defaults are assumed general terms; docs/rules.md says where each comes from."""

    name: Words
    address: Words | None = None
    telephone: Words | None = None
    leak_telephone: Words | None = None
    registration_number: Annotated[str, Field(pattern=r"^T[0-9]{13}$")] | None = None
    standard_heat_mj: Positive | None = None
    resolution: Positive = Decimal(1)
    subsidised: bool = True
    gas: Gas | None = None
    districts: dict[Slug, District] = Field(default_factory=dict[Slug, District])

    # Bounded so that a whole calendar month between two readings is never prorated.
    regular_short_days: Annotated[Whole, Field(le=27)] = 24
    edge_short_days: Annotated[Whole, Field(le=31)] = 29
    long_days: Annotated[Whole, Field(ge=32, le=365)] = 36
    month_days: Annotated[int, Field(ge=28, le=31)] = 30

    ignore_short_stops: bool = False
    short_stop_days: Annotated[Whole, Field(le=20)] = 5
    stop_after_days: Days = 50
    stop_first_notice_days: Days = 15
    stop_last_notice_days: Days = 5
    meter_error_months: Annotated[int, Field(ge=1, le=120)] = 3
    meter_expiry_notice_months: Annotated[Whole, Field(le=24)] = 6

    implausible_after_periods: Annotated[int, Field(ge=1, le=12)] = 3
    implausible_above_m3: Number = Decimal(100)
    implausible_times: Positive = Decimal(5)
    implausible_first_above_m3: Number = Decimal(1000)
    implausible_first_times: Positive = Decimal(5)
    implausible_hours_a_day: Annotated[int, Field(ge=1, le=24)] = 24

    deadlines_from: Literal["period_end", "issue"] = "period_end"
    least_days_to_pay: Days = 7
    debit_is_in_time: bool = True
    due_days: Days = 50
    late_charge: Literal["none", "late_price", "interest"] = "none"
    early_days: Days = 20
    late_rate: Rate = Decimal("0.03")
    interest_daily_rate: Rate = Decimal("0.000274")
    interest_grace_days: Days = 10
    closed_weekdays: Annotated[
        tuple[Annotated[int, Field(ge=1, le=7)], ...], Field(max_length=6)
    ] = (6, 7)
    closed_yearly: Annotated[tuple[MonthDay, ...], Field(max_length=40)] = (
        "12-31",
        "01-01",
        "01-02",
        "01-03",
    )
    retention_years: Annotated[int, Field(ge=1, le=99)] = 7

    def gas_in(self, district: str | None) -> Gas | None:
        own = self.districts.get(district or "")
        return (own and own.gas) or self.gas

    def is_subsidised(self, district: str | None = None) -> bool:
        """The national subsidy is for city gas."""
        return self.subsidised and self.gas_in(district) != "lp"

    @property
    def gives_subsidy(self) -> bool:
        return any(map(self.is_subsidised, (None, *self.districts)))

    def heat_in(self, district: str | None) -> Decimal | None:
        own = self.districts.get(district or "")
        return (own and own.standard_heat_mj) or self.standard_heat_mj


class Settings(AccountNames, Statements, Collecting, WaysToPay, _Terms):
    """The general terms, the ways to pay, what the Act's papers state, and the journal's names."""


class Company(Model):
    """The content of a company.toml. A setting with no entry in `sources` is assumed."""

    company: CompanyId
    settings: Settings
    sources: dict[str, str] = Field(default_factory=dict[str, str])

    @field_validator("sources")
    @classmethod
    def _name_settings(cls, sources: dict[str, str]) -> dict[str, str]:
        if unknown := set(sources) - set(Settings.model_fields):
            raise ValueError(say("company.unknown_setting", name=min(unknown)))
        return sources
