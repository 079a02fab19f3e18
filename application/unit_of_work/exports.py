"""An area exports its names lazily, since the areas import each other's modules.

So `yakkan quote`, which needs no database, does not wait for SQLAlchemy either.
"""

import ast
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path


def on_first_use(package: str) -> Callable[[str], object]:
    """A package's `__getattr__`. It makes the imports that stand under `if TYPE_CHECKING:`."""

    def find(name: str) -> object:
        if module := _homes(package).get(name):
            return getattr(import_module(module, package), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find


@cache
def _homes(package: str) -> dict[str, str]:
    """The module that each name is imported from."""
    source = Path(sys.modules[package].__file__ or "").read_text("utf-8")
    return {
        one.name: "." * line.level + (line.module or "")
        for line in ast.walk(ast.parse(source))
        if isinstance(line, ast.ImportFrom)
        for one in line.names
    }
