"""Keeping a ledger sound: upgrading, copying, and rebuilding or checking its views."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from ..unit_of_work.errors import NoLedger

__all__ = ["NoLedger"]
__getattr__ = on_first_use(__name__, "..unit_of_work.errors")
