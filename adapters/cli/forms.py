"""Makes a command line out of a command's model: its fields are the options, its docstring the help."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from inspect import Parameter, Signature
from typing import Annotated, Any, Literal, get_args, get_origin

import typer
from pydantic.fields import FieldInfo

from ...application.commands import Command
from ...domain.refusal import checked
from ...words import say
from .arguments import DryRun, answers, figure, figures, pairs
from .opening import opened
from .outcome import perform
from .terminal import coded

_MONTHS = ("month", "window_end", "meter_expires")
_OPTIONS = {
    "facts": "--fact",
    "other_meters": "--other-meter",
    "effective": "--from",
    "bank_code": "--bank",
    "branch_code": "--branch",
    "account_number": "--account",
    "account_type": "--type",
}
_DEFAULTS = {"account_type": "ordinary"}  # A program must state these, but a person need not.
# For fields that the models do not describe.
_HELP = {
    "on": "The day it happened.",
    "note": "Kept in the log for ever, so name nobody.",
    "reason": "Kept in the log for ever, so name nobody.",
    "effective": "The first day that it applies.",
    "until": "The new last day to pay.",
    "desired_start": "The day the customer wants the plan to start.",
    "taken_on": "The day it was really taken, if that was wrong too.",
    "reading_day": "The day of the month, 1 to 31.",
    "recent_usage": "Earlier periods' m³, oldest first.",
    "override": "Why a discretionary refusal is waived.",
    "bank_code": "The bank's code, 4 digits.",
    "branch_code": "The branch's code, 3 digits, or a Japan Post passbook's 記号.",
    "account_number": "Up to 7 digits, or that passbook's 番号.",
    "account_type": "預金種目: ordinary is 普通, and current is 当座.",
    "bank_name": "In kana. Few banks need it.",
    "branch_name": "In kana. Few banks need it.",
    "code": "The consignor code (委託者コード) from the bank.",
}


class _Field:
    def __init__(self, name: str, info: FieldInfo) -> None:
        self.name, self.required = name, info.is_required() and name not in _DEFAULTS
        self.option = _OPTIONS.get(name, "--" + name.replace("_", "-"))
        parts = list(_parts(info.annotation))
        described = [part for part in (info, *parts) if isinstance(part, FieldInfo)]
        self.help = next((p.description for p in described if p.description), _HELP.get(name, ""))
        origins = [get_origin(part) for part in parts]
        self.is_mapping, self.is_list = dict in origins, tuple in origins
        self.is_flag = bool in parts and not self.is_mapping
        self.is_number = int in parts or Decimal in parts
        self.is_day = date in parts
        self.choices = [c for p in parts if get_origin(p) is Literal for c in get_args(p)]
        self.default: object = _DEFAULTS.get(name, info.default)

    def metavar(self) -> str:
        if self.is_mapping:
            return "NAME=VALUE"
        if self.is_day or self.name in _MONTHS:
            return "DATE" if self.is_day else "YYYY-MM"
        return "NUMBER" if self.is_number else "CHOICE" if self.choices else "TEXT"

    def parameter(self, positional: bool, today: bool) -> Parameter:
        notes = [self.help, f"One of {', '.join(self.choices)}." if self.choices else ""]
        notes += ["Repeat for each." if self.is_list or self.is_mapping else ""]
        notes += ["Default: today in Japan." if today else ""]
        notes += [f"Default: {self.default}." if isinstance(self.default, str) else ""]
        text = " ".join(filter(None, notes))
        option = self.option
        kind: Any = list[str] if self.is_list or self.is_mapping else str
        if positional:
            info = typer.Argument(metavar=self.name.upper(), help=text)
        elif self.is_flag:
            both = f"{option}/--no-{option[2:]}" if self.default is not False else option
            kind, info = bool, typer.Option(both, help=text)
        else:
            info = typer.Option(option, metavar=self.metavar(), help=text, show_default=False)
        needed = positional or (self.required and not today and not self.is_mapping)
        annotation: Any = Annotated[kind if needed else kind | None, info]
        default = Parameter.empty if needed else _DEFAULTS.get(self.name)
        return Parameter(self.name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)

    def read(self, typed: Any) -> object:
        if self.is_mapping:
            return answers(typed) if self.name == "facts" else figures(**pairs(self.name, typed))
        if self.is_number or self.is_day or self.name in _MONTHS:
            return [figure(one) for one in typed] if self.is_list else figure(typed)
        return typed


def _parts(annotation: object) -> Iterator[object]:
    yield annotation
    for inner in get_args(annotation):
        yield from _parts(inner)


def form(model: type[Command], arguments: str, *, dated: bool = False) -> Callable[..., None]:
    """`arguments` names the positional fields. The command's fields fill its `cli.done` sentence.

    `--on` is today unless given, or unless `dated` says that a wrong guess would do harm.
    """
    positional, own = arguments.split(), model.model_fields.keys() - Command.model_fields.keys()
    names = [*positional, *(n for n in model.model_fields if n in own and n not in positional)]
    fields = [_Field(n, model.model_fields[n]) for n in [*names, "note", "id"] if n != "command"]
    on_today = "on" in own and not dated

    def run(dry_run: bool, **typed: Any) -> None:
        given = _read(fields, typed)
        with opened() as ledger:
            today = {"on": ledger.today()} if on_today else {}
            command = checked(model, today | given)
            chosen = {f.name: coded(f.name, getattr(command, f.name)) for f in fields if f.choices}
            values = dict(command) | chosen
            done = say(f"cli.done.{values['command']}", **values)
            perform(ledger, command, done, dry_run)

    parameters = [f.parameter(f.name in positional, on_today and f.name == "on") for f in fields]
    parameters += [Parameter("dry_run", Parameter.KEYWORD_ONLY, default=False, annotation=DryRun)]
    run.__signature__ = Signature(parameters)  # pyright: ignore[reportFunctionMemberAccess]
    run.__annotations__ = {one.name: one.annotation for one in parameters}
    run.__doc__ = model.__doc__ or ""
    for field in fields[len(positional) :]:
        run.__doc__ = run.__doc__.replace(f"`{field.name}`", field.option)
    return run


def _read(fields: list[_Field], typed: Mapping[str, Any]) -> dict[str, object]:
    return {
        field.name: field.read(typed[field.name])
        for field in fields
        if typed[field.name] is not None or field.is_mapping
    }


def add(
    app: typer.Typer, name: str, model: type[Command], arguments: str, *, dated: bool = False
) -> None:
    # So that -5 is read as a number, and not as an option that does not exist.
    numeric = any(_Field(one, model.model_fields[one]).is_number for one in arguments.split())
    register = app.command(name, context_settings={"ignore_unknown_options": numeric})
    register(form(model, arguments, dated=dated))
