"""Contracts, from application to exit."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .desk import contracts_on

__getattr__ = on_first_use(__name__)
