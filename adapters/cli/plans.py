"""One version of a plan, for a person."""

from pydantic import BaseModel

from ...domain.tariff.conditions import Question
from ...domain.tariff.contract_rules import Cited, ContractRules
from ...domain.tariff.plan import PlanVersion, Season
from . import terminal


def show_plan(version: PlanVersion) -> None:
    fuel, rate, transition = version.fuel, version.tax.rate, version.transition
    terminal.say(f"{version.plan}: {terminal.words(version.name)}, from {version.effective}")
    terminal.facts(
        [
            ("Source", version.source),
            ("Standing", "a made-up sample" if version.sample else None),
            ("Tax", f"{version.tax.basis}{f' at {rate}' if rate else ''} [{version.tax.clause}]"),
            ("Fuel", fuel and " + ".join(f"{w} × {name}" for name, w in fuel.weights.items())),
            ("Base fuel price", fuel and fuel.base_price),
            ("Fuel price cap", fuel and fuel.cap),
            ("Adjustment", fuel and f"{fuel.coefficient} yen a m³ per 100 yen [{fuel.clause}]"),
            ("Seasons go by", "the month of use" if version.goes_by_month_of_use else None),
            ("Transition", transition and f"{transition.rule} [{transition.clause}]"),
        ]
    )
    for season in version.seasons:
        _show_season(season)
    if version.contract:
        _show_rules(version.contract)


def _show_season(season: Season) -> None:
    months = "All year" if len(season.months) == 12 else f"Months {_listed(season.months)}"
    general = ": the general tariff" if season.use_general else ""
    terminal.say(f"\n{months} [{season.clause}]{general}")
    if season.tables:
        terminal.table(
            ("Table", "Up to m³", "Basic", "Per capacity", "Unit price", "Clause"),
            (
                (t.name, t.up_to, t.basic, t.per_capacity, t.unit_price, t.clause)
                for t in season.tables
            ),
        )


def _show_rules(rules: ContractRules) -> None:
    terminal.say()
    terminal.table(
        ("Clause", "Rule", "Terms"),
        [
            *((one.clause, "needs", terminal.words(one.needs)) for one in rules.conditions),
            *(
                (rule.clause, name.replace("_", " "), _terms(rule))
                for name, rule in rules
                if isinstance(rule, Cited)
            ),
        ],
    )
    terminal.say()
    terminal.table(
        ("--fact", "Answer", "Question"),
        ((name, _answer(one), terminal.words(one.label)) for name, one in rules.facts.items()),
    )


def _terms(rule: BaseModel) -> str:
    terms = rule.model_dump(exclude={"clause", "letter"}, exclude_none=True)
    if terms.get("kind") == "fiscal_year":  # Which counts no months.
        return "to 31 March"
    return ", ".join(f"{name}={value}" for name, value in terms.items())


def _answer(question: Question) -> str:
    return _listed(tuple(question.choices)) or (
        "yes, no" if question.kind == "flag" else "a number"
    )


def _listed(values: tuple[object, ...]) -> str:
    return ", ".join(map(str, values))
