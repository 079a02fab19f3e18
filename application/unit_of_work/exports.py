"""An area exports its names lazily, since the areas import each other's modules.

So `yakkan quote`, which needs no database, does not wait for SQLAlchemy either.
"""

import sys
from collections.abc import Callable
from importlib import import_module


def on_first_use(package: str, *modules: str) -> Callable[[str], object]:
    """A package's `__getattr__`. It looks for a name of `__all__` in each module in turn."""

    def find(name: str) -> object:
        for module in modules if name in sys.modules[package].__all__ else ():
            if hasattr(found := import_module(module, package), name):
                return getattr(found, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find
