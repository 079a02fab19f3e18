"""Keeping a ledger sound: upgrading, copying, and rebuilding or checking its views."""

from typing import TYPE_CHECKING

from ..unit_of_work.errors import NoLedger
from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .desk import database_warnings

__getattr__ = on_first_use(__name__)
