"""One version of a plan, for a person."""

from pydantic import BaseModel

from ...domain.tariff.conditions import Question
from ...domain.tariff.contract_rules import Cited, ContractRules
from ...domain.tariff.plan import PlanVersion
from ...domain.tariff.tables import Season
from ...words import say
from . import terminal
from .terminal import coded


def show_plan(version: PlanVersion) -> None:
    fuel, tax, transition = version.fuel, version.tax, version.transition
    terminal.tell(
        say("cli.plan.title", plan=version.plan, name=version.name, effective=version.effective)
    )
    rate = say("cli.plan.rate", rate=tax.rate) if tax.rate else None
    adjustment = fuel and say(
        "cli.plan.coefficient", coefficient=fuel.coefficient, clause=fuel.clause
    )
    terminal.facts(
        source=version.source,
        standing=say("cli.plan.sample") if version.sample else None,
        tax=terminal.words(coded("tax", tax.basis), rate, f" [{tax.clause}]"),
        fuel=fuel and " + ".join(f"{w} × {name}" for name, w in fuel.weights.items()),
        base_fuel_price=fuel and fuel.base_price,
        fuel_price_cap=fuel and fuel.cap,
        adjustment=adjustment,
        seasons_go_by=say("cli.plan.month_of_use") if version.goes_by_month_of_use else None,
        transition=transition and f"{coded('transition', transition.rule)} [{transition.clause}]",
    )
    for season in version.seasons:
        _show_season(season)
    if version.contract:
        _show_rules(version.contract)


def _show_season(season: Season) -> None:
    some = say("cli.plan.months", months=_listed(season.months))
    months = say("cli.plan.all_year") if len(season.months) == 12 else some
    general = say("cli.plan.general") if season.use_general else ""
    terminal.tell("\n", months, f" [{season.clause}]", general)
    if season.tables:
        columns = "name up_to basic per_capacity unit_price clause"
        terminal.table(say("cli.plan.tables"), terminal.rows_of(season.tables, columns))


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
