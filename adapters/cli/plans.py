"""One version of a plan, for a person."""

import json
from collections.abc import Mapping, Sequence
from decimal import Decimal

from pydantic import BaseModel

from ...domain.tariff.conditions import Question
from ...domain.tariff.contract_rules import Cited, ContractRules
from ...domain.tariff.fuel import FuelFormula
from ...domain.tariff.lines import Option
from ...domain.tariff.plan import PlanVersion
from ...domain.tariff.tables import Season
from ...words import Message, say
from . import terminal
from .terminal import coded
from .working import show_used


def show_plan(version: PlanVersion) -> None:
    tax, transition, posted = version.tax, version.transition, version.posted_adjustment
    terminal.tell(
        say("cli.plan.title", plan=version.plan, name=version.name, effective=version.effective)
    )
    rate = say("cli.plan.rate", rate=tax.rate) if tax.rate else None
    terminal.facts(
        source=version.source,
        standing=say("cli.plan.sample") if version.sample else None,
        tax=terminal.words(coded("tax", tax.basis), rate, f" [{tax.clause}]"),
        adjustment=posted and say("cli.plan.posted", clause=posted.clause),
        rounding=_stated(version.rounding) or None,
        seasons_go_by=say("cli.plan.month_of_use") if version.goes_by_month_of_use else None,
        transition=transition and f"{coded('transition', transition.rule)} [{transition.clause}]",
    )
    _show_prices(version.fuel, version.seasons)
    for district, own in version.districts.items():
        terminal.tell("\n", say("cli.plan.district", district=district))
        _show_prices(own.fuel, own.seasons)
    if version.lines:
        terminal.tell()
        rows = terminal.rows_of(
            version.lines,
            "id kind name clause terms",
            kind=lambda line: say(f"charge.{line.kind}"),
            terms=lambda line: _stated(line, "id", "kind", "name", "clause"),
        )
        terminal.table(say("cli.plan.lines"), rows)
    for name, option in version.options.items():
        _show_option(name, option)
    if version.contract:
        _show_rules(version.contract)


def per_quantity(prices: Mapping[str, Decimal]) -> str | None:
    return " + ".join(f"{price:,} × {name}" for name, price in prices.items()) or None


def block_bound(up_to: Decimal | None) -> Message:
    return say("cli.plan.last_block") if up_to is None else say("cli.plan.block", up_to=up_to)


def _show_prices(fuel: FuelFormula | None, seasons: Sequence[Season]) -> None:
    if fuel:
        terms = [f"{weight} × {name}" for name, weight in fuel.weights.items()]
        terms += [" × ".join((str(one.weight), *one.of)) for one in fuel.products]
        terms += [str(fuel.constant)] if fuel.constant else []
        shown = "base_price coefficient per weights products constant cap decimals clause"
        cited = [name for name in FuelFormula.model_fields if name.endswith("_clause")]
        terminal.facts(
            fuel=" + ".join(terms),
            base_fuel_price=fuel.base_price,
            fuel_price_cap=fuel.cap,
            adjustment=say(
                "cli.plan.coefficient",
                coefficient=fuel.coefficient,
                per=fuel.per,
                clause=fuel.clause,
            ),
            fuel_terms=_stated(fuel, *shown.split(), *cited) or None,
        )
    for season in seasons:
        _show_season(season)


def _show_season(season: Season) -> None:
    some = say("cli.plan.months", months=_listed(season.months))
    months = say("cli.plan.all_year") if len(season.months) == 12 else some
    general = say("cli.plan.general") if season.use_general else ""
    terminal.tell("\n", months, f" [{season.clause}]", general)
    if by := season.tables_by:
        factor = f"{by.of} × {by.times} ÷ ({by.over or 1} × {by.per})"
        terminal.tell(say("cli.plan.load_factor", factor=factor, clause=by.clause))
    rows: list[list[object]] = []
    for table in season.tables:
        bounds = [None, table.up_to] if by else [table.up_to, None]
        fixed = [table.basic, table.per_capacity, per_quantity(table.per_quantity), table.equipment]
        first: list[object] = [table.name, *bounds, *fixed]
        for block in table.as_blocks():
            bound = block_bound(block.up_to) if table.blocks else None
            rows.append([*first, bound, block.unit_price, table.clause])
            first = [None] * len(first)
    if rows:
        show_used(say("cli.plan.tables"), rows)


def _show_option(name: str, option: Option) -> None:
    terminal.tell("\n", say("cli.plan.option", option=name, name=option.name, clause=option.clause))
    for one in option.conditions:
        terminal.tell("  ", say("cli.plan.needs"), ": ", one.needs, f" [{one.clause}]")
    if option.excludes:
        terminal.tell("  ", say("cli.plan.excludes", others=_listed(option.excludes)))
    if option.facts:
        questions = [(fact, _answer(one), one.label) for fact, one in option.facts.items()]
        terminal.table(say("cli.plan.facts"), questions)


def _stated(model: BaseModel, *shown: str) -> str:
    """What its file says beyond the defaults and what is `shown` already, under the file's keys."""
    stated = model.model_dump(mode="json", exclude_defaults=True, exclude=set(shown))
    return ", ".join(f"{key}={_unquoted(value)}" for key, value in stated.items())


def _unquoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False).replace('"', "")


def _show_rules(rules: ContractRules) -> None:
    conditions = [(one.clause, say("cli.plan.needs"), one.needs) for one in rules.conditions]
    cited = [
        (rule.clause, coded("rule", name.replace("_", " ")), _terms(rule))
        for name, rule in rules
        if isinstance(rule, Cited)
    ]
    questions = [(name, _answer(one), one.label) for name, one in rules.facts.items()]
    terminal.tell()
    terminal.table(say("cli.plan.rules"), [*conditions, *cited])
    terminal.tell()
    terminal.table(say("cli.plan.facts"), questions)


def _terms(rule: BaseModel) -> object:
    terms = rule.model_dump(exclude={"clause", "letter"}, exclude_none=True)
    if terms.get("kind") == "fiscal_year":  # Which counts no months.
        return say("cli.plan.fiscal_year")
    return ", ".join(f"{name}={value}" for name, value in terms.items())


def _answer(question: Question) -> object:
    return _listed(tuple(question.choices)) or (
        say("cli.plan.flag") if question.kind == "flag" else say("cli.plan.number")
    )


def _listed(values: tuple[object, ...]) -> str:
    return ", ".join(map(str, values))
