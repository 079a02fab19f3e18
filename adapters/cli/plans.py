"""One version of a plan, for a person."""

from pydantic import BaseModel

from ...domain.tariff.conditions import Question
from ...domain.tariff.contract_rules import Cited, ContractRules
from ...domain.tariff.plan import PlanVersion, Season
from ...words import say
from . import terminal
from .terminal import coded


def show_plan(version: PlanVersion) -> None:
    fuel, tax, transition = version.fuel, version.tax, version.transition
    terminal.tell(
        say("cli.plan.title", plan=version.plan, name=version.name, effective=version.effective)
    )
    terminal.facts(
        [
            (say("cli.label.source"), version.source),
            (say("cli.label.standing"), say("cli.plan.sample") if version.sample else None),
            (
                say("cli.label.tax"),
                terminal.words(
                    coded("tax", tax.basis),
                    say("cli.plan.rate", rate=tax.rate) if tax.rate else None,
                    f" [{tax.clause}]",
                ),
            ),
            (
                say("cli.label.fuel"),
                fuel and " + ".join(f"{w} × {name}" for name, w in fuel.weights.items()),
            ),
            (say("cli.label.base_fuel_price"), fuel and fuel.base_price),
            (say("cli.label.fuel_price_cap"), fuel and fuel.cap),
            (
                say("cli.label.adjustment"),
                fuel
                and say("cli.plan.coefficient", coefficient=fuel.coefficient, clause=fuel.clause),
            ),
            (
                say("cli.label.seasons_go_by"),
                say("cli.plan.month_of_use") if version.goes_by_month_of_use else None,
            ),
            (
                say("cli.label.transition"),
                transition and f"{coded('transition', transition.rule)} [{transition.clause}]",
            ),
        ]
    )
    for season in version.seasons:
        _show_season(season)
    if version.contract:
        _show_rules(version.contract)


def _show_season(season: Season) -> None:
    months = (
        say("cli.plan.all_year")
        if len(season.months) == 12
        else say("cli.plan.months", months=_listed(season.months))
    )
    general = say("cli.plan.general") if season.use_general else ""
    terminal.tell("\n", months, f" [{season.clause}]", general)
    if season.tables:
        terminal.table(
            say("cli.plan.tables"),
            (
                (t.name, t.up_to, t.basic, t.per_capacity, t.unit_price, t.clause)
                for t in season.tables
            ),
        )


def _show_rules(rules: ContractRules) -> None:
    terminal.tell()
    terminal.table(
        say("cli.plan.rules"),
        [
            *((one.clause, say("cli.plan.needs"), one.needs) for one in rules.conditions),
            *(
                (rule.clause, coded("rule", name.replace("_", " ")), _terms(rule))
                for name, rule in rules
                if isinstance(rule, Cited)
            ),
        ],
    )
    terminal.tell()
    terminal.table(
        say("cli.plan.facts"),
        ((name, _answer(one), one.label) for name, one in rules.facts.items()),
    )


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
