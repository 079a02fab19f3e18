"""One dated version of one plan: the content of a tariff file."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...words import say
from ..refusal import refusal
from ..values import Day, Model, Number, PlanId, Signed, Slug, Text, Volume, Whole, Words
from .contract_rules import Cited, ContractRules, asked
from .fuel import Fuel, FuelFormula
from .lines import BUILT_IN, Delivery, Line, Option, PaysBy
from .rounding import DOWN, EXACT, Rounded
from .tables import Season

Rate = Annotated[Number, Field(lt=1)]


def general_plan(company: str) -> str:
    return f"{company}/general"


def company_of(plan: str) -> str:
    return plan.partition("/")[0]


class Tax(Cited):
    basis: Literal["included", "added"]
    rate: Rate | None = None  # Only where the tariff itself fixes the rate.


class Transition(Cited):
    """How the period around the effective date is billed (切り替え措置)."""

    rule: Literal["first_bill_on_previous", "spanning_period_on_previous", "split_by_days"]


class Roundings(Model):
    """Of the lines that a table gives, of their sum with any discounts, and of the tax."""

    basic: Rounded = EXACT
    usage: Rounded = EXACT  # Of each block.
    sum: Rounded = DOWN
    late_price: Rounded = DOWN
    tax: Rounded = DOWN

    @model_validator(mode="after")
    def _ends_in_yen(self) -> Self:
        if any(one.mode == "none" or one.unit % 1 for one in (self.sum, self.late_price, self.tax)):
            raise ValueError(say("tariff.whole_yen"))
        return self


class DistrictPrices(Model):
    """What differs in one district."""

    seasons: tuple[Season, ...] = ()
    fuel: FuelFormula | None = None


class FullMonth(Model):
    """A month to price, for a customer who may not exist. `prices` are each series' average."""

    period_end: Day
    usage: Volume
    capacity: Annotated[Whole, Field(ge=1, lt=10**7)] | None = None
    quantities: dict[str, Number] = Field(default_factory=dict[str, Decimal])
    district: Slug | None = None
    options: Annotated[tuple[Slug, ...], Field(max_length=50)] = ()
    pays_by: PaysBy = "slip"
    delivery: Delivery = "paper"
    adjustment: Signed | None = None
    prices: dict[Fuel, Annotated[Number, Field(gt=0)]] = Field(default_factory=dict[Fuel, Decimal])


class Example(FullMonth):
    """A bill that the company has published, for `tariff check` to prove."""

    total: Whole
    tax: Whole | None = None
    late_total: Whole | None = None
    source: Words | None = None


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
    seasons: tuple[Season, ...] = ()
    season_by: Literal["last_day", "month_of_use"] | None = None
    transition: Transition | None = None
    contract: ContractRules | None = None
    posted_adjustment: Cited | None = None  # The company posts a figure each month.
    districts: dict[Slug, DistrictPrices] = Field(default_factory=dict[Slug, DistrictPrices])
    rounding: Roundings = Field(default_factory=Roundings)
    blocks_prorated: bool = True
    options: dict[Slug, Option] = Field(default_factory=dict[Slug, Option])
    lines: tuple[Line, ...] = ()
    examples: tuple[Example, ...] = ()

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        own = [district.seasons or self.seasons for district in self.districts.values()]
        for seasons in [*own, self.seasons] if self.seasons or not own else own:
            if sorted(m for season in seasons for m in season.months) != list(range(1, 13)):
                raise ValueError(say("tariff.season_months"))
        seasons = self.every_season()
        if self.is_general == (self.contract is not None):
            raise ValueError(say("tariff.contract_rules"))
        if self.is_general and any(season.use_general for season in seasons):
            raise ValueError(say("tariff.general_uses_general"))
        by_capacity = any(t.per_capacity is not None for s in seasons for t in s.tables)
        if by_capacity and not (self.contract and self.contract.capacity):
            raise ValueError("`per_capacity` needs `contract.capacity`")
        for name in sorted(self.quantities()):
            asked(self.contract.facts if self.contract else {}, name, "number")
        if self.fuel and self.posted_adjustment:
            raise ValueError(say("tariff.formula_or_posted"))
        self._check_lines({table.name for season in seasons for table in season.tables})
        return self

    def _check_lines(self, tables: set[str]) -> None:
        """A name that is misspelt must not quietly leave a line out."""
        earlier = [*BUILT_IN]
        for line in sorted(self.lines, key=lambda one: not one.is_prorated):
            if line.id in earlier:
                raise ValueError(say("tariff.line_twice", line=line.id))
            if line.every_plan and not self.is_general:
                raise ValueError(say("tariff.line_every_plan", line=line.id))
            for key, named, known in (
                ("on", line.on, earlier),
                ("option", [line.option] if line.option else [], self.options),
                ("tables", () if line.every_plan else line.tables, tables),
            ):
                if unknown := set(named).difference(known):
                    why = say("tariff.line_names", line=line.id, key=key, name=min(unknown))
                    raise ValueError(why)
            rivals = (one for one in self.lines if line.group and one.group == line.group)
            if any(one.is_prorated != line.is_prorated for one in rivals):
                raise ValueError(say("tariff.group_mixed", group=line.group))
            earlier.append(line.id)
        # An optional plan's may exclude one of the general tariff's, which this file cannot see.
        for name, option in self.options.items() if self.is_general else ():
            if unknown := set(option.excludes).difference(self.options.keys() - {name}):
                raise ValueError(say("tariff.excludes_unknown", option=name, name=min(unknown)))
        if unused := set(self.options).difference(line.option for line in self.lines):
            raise ValueError(say("tariff.unused_option", name=min(unused)))

    def without_examples(self) -> "PlanVersion":
        """They prove a file. Adding one makes no new version."""
        return self.model_copy(update={"examples": ()})

    def every_season(self) -> list[Season]:
        return [*self.seasons, *(one for own in self.districts.values() for one in own.seasons)]

    def formulas(self) -> list[FuelFormula]:
        return [*filter(None, (self.fuel, *(own.fuel for own in self.districts.values())))]

    def quantities(self) -> set[str]:
        """The facts of a contract that its prices are worked on."""
        return {name for season in self.every_season() for name in season.quantities()}

    def in_district(self, district: str | None) -> "PlanVersion":
        own = self.districts.get(district or "")
        if own is None and not self.seasons:
            why = say(
                "tariff.other_district" if district else "tariff.needs_district",
                plan=self.plan,
                district=district,
                known=", ".join(self.districts),
            )
            raise refusal("tariff_missing", why, field="district")
        if own is None:
            return self
        formula = {"fuel": own.fuel, "posted_adjustment": None} if own.fuel else {}
        return self.model_copy(update={"seasons": own.seasons or self.seasons, **formula})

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
