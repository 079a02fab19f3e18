"""Every public name, a line each. From tests/, `python -m support.surface` records the new ones."""

import dataclasses
import inspect
from pathlib import Path
from typing import get_args, get_type_hints

import typer
from pydantic import BaseModel

import yakkan.application
from yakkan.adapters import bank, files, pdf
from yakkan.adapters.cli.main import application
from yakkan.adapters.cli.menu import MENU
from yakkan.adapters.web.app import create_app
from yakkan.application import Ledger, Quoter, Scenario, commands, results
from yakkan.application.tariffs.quotes import Ask
from yakkan.made_up import simulate

RECORD = Path(__file__).parents[1] / "compatibility" / "surface.txt"


def _command_line():
    def walk(path, command):
        yield path
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for place, argument in enumerate(arguments, 1):
            yield f"{path} argument {place} {argument.name}"
        for option in command.params:
            if option not in arguments:
                yield from (f"{path} {flag}" for flag in (*option.opts, *option.secondary_opts))

    root = typer.main.get_command(application(None))
    yield from walk("yakkan", root)
    for name in (name for entries in MENU.values() for name in entries):
        command = typer.main.get_command(application(name)).commands[name]
        yield from walk(f"yakkan {name}", command)
        for inner, subcommand in getattr(command, "commands", {}).items():
            yield from walk(f"yakkan {name} {inner}", subcommand)


def _routes():
    for path, methods in create_app(None).openapi()["paths"].items():
        for method, operation in methods.items():
            yield f"{method.upper()} {path}"
            yield from (
                f"{method.upper()} {path} {p['name']}" for p in operation.get("parameters", ())
            )


def _fields(kind, seen):
    """Of a result or a file's content, and of everything inside it."""
    for inner in get_args(kind):
        yield from _fields(inner, seen)
    if not isinstance(kind, type) or kind in seen:
        return
    seen.add(kind)
    if issubclass(kind, BaseModel):
        fields = {name: field.annotation for name, field in kind.model_fields.items()}
    else:
        has_fields = dataclasses.is_dataclass(kind) or hasattr(kind, "_fields")
        fields = get_type_hints(kind) if has_fields else {}
    for name, inner in fields.items():
        yield f"field {kind.__name__}.{name}"
        yield from _fields(inner, seen)


def _call(name, function, seen):
    yield name
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name} {'keyword' if p.kind is p.KEYWORD_ONLY else place} {p.name}"
    yield from _fields(get_type_hints(function).get("return"), seen)


def _library():
    seen = set()
    for module in (yakkan.application, commands, results, bank, files, pdf, simulate):
        for name in module.__all__:
            yield f"import {module.__name__}.{name}"
            if inspect.isfunction(function := getattr(module, name)):
                yield from _call(f"{module.__name__}.{name}", function, seen)
    for kind in (Ledger, Quoter):
        for name, method in inspect.getmembers(kind, callable):
            if not name.startswith("_") or (kind, name) == (Quoter, "__init__"):
                yield from _call(f"{kind.__name__}.{name}", method, seen)
    for name, command in commands.COMMANDS.items():
        yield f"command {name}"
        yield from _fields(command, seen)
        yield from _fields(get_type_hints(command.perform)["return"], seen)
    for kind in (Scenario, results.Refused, simulate.Population, Ask):
        yield from _fields(kind, seen)


def surface():
    return {*_command_line(), *_routes(), *_library()}


def recorded():
    return set(RECORD.read_text(encoding="utf-8").splitlines()) if RECORD.exists() else set()


if __name__ == "__main__":
    RECORD.write_text("\n".join(sorted(recorded() | surface())) + "\n", encoding="utf-8")
