"""One dated version of one plan: the content of a tariff file."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...words import say
from ..values import Day, Model, Number, PlanId, Text, Words
from .contract_rules import Cited, ContractRules

Fuel = Literal["lng", "lpg", "propane"]
Rate = Annotated[Number, Field(lt=1)]


def general_plan(company: str) -> str:
    return f"{company}/general"


def company_of(plan: str) -> str:
    return plan.partition("/")[0]


class Table(Cited):
    """A price table (料金表). It prices the whole usage; `up_to` is inclusive."""

    name: str
    up_to: Number | None = None
    basic: Number
    per_capacity: Number | None = None
    unit_price: Number


class Season(Cited):
    """The tables for these months, or the general tariff's."""

    name: Text | None = None
    months: tuple[int, ...] = tuple(range(1, 13))
    tables: tuple[Table, ...] = ()
    use_general: bool = False

    @model_validator(mode="after")
    def _prices_every_usage(self) -> Self:
        if self.use_general == bool(self.tables):
            raise ValueError(say("tariff.season_tables"))
        bounds = [table.up_to for table in self.tables]
        stated = [bound for bound in bounds if bound is not None]
        if bounds and bounds != [*sorted(set(stated)), None]:
            raise ValueError(say("tariff.table_bounds"))
        return self


class FuelFormula(Cited):
    """The fuel-cost adjustment (原料費調整)."""

    base_price: Number
    coefficient: Number
    weights: dict[Fuel, Number] = Field(min_length=1)
    cap: Number | None = None
    decimals: int = Field(default=2, ge=0, le=4)
    average_clause: str
    variation_clause: str
    window_clause: str


class Tax(Cited):
    basis: Literal["included", "added"]
    rate: Rate | None = None  # Only where the tariff itself fixes the rate.


class Transition(Cited):
    """How the period around the effective date is billed (切り替え措置)."""

    rule: Literal["first_bill_on_previous", "spanning_period_on_previous", "split_by_days"]


class PlanVersion(Model):
    plan: PlanId
    name: Text
    effective: Day
    source: Words
    sample: bool = False
    charge_clause: str = Field(min_length=1)
    payment_clause: str | None = None
    subsidy_clause: str | None = None
    tax: Tax
    fuel: FuelFormula | None = None
    seasons: tuple[Season, ...]
    season_by: Literal["last_day", "month_of_use"] | None = None
    transition: Transition | None = None
    contract: ContractRules | None = None

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if sorted(m for season in self.seasons for m in season.months) != list(range(1, 13)):
            raise ValueError(say("tariff.season_months"))
        if self.is_general == (self.contract is not None):
            raise ValueError(say("tariff.contract_rules"))
        if self.is_general and any(season.use_general for season in self.seasons):
            raise ValueError(say("tariff.general_uses_general"))
        by_capacity = any(t.per_capacity is not None for s in self.seasons for t in s.tables)
        if by_capacity and not (self.contract and self.contract.capacity):
            raise ValueError("`per_capacity` needs `contract.capacity`")
        return self

    @property
    def company(self) -> str:
        return company_of(self.plan)

    @property
    def is_general(self) -> bool:
        return self.plan == general_plan(self.company)

    @property
    def unit_step(self) -> Decimal:
        return Decimal(1).scaleb(-(self.fuel.decimals if self.fuel else 2))

    @property
    def goes_by_month_of_use(self) -> bool:
        """Unless it says, a plan for part of the year does: it covers whole reading months."""
        if self.season_by:
            return self.season_by == "month_of_use"
        return any(season.use_general for season in self.seasons)

    def season(self, month: int) -> Season:
        return next(season for season in self.seasons if month in season.months)
