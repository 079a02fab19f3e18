"""Money that stores and banks report, and what waits of it for a clerk."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .listing import Candidate, Unidentified, unidentified_money

__getattr__ = on_first_use(__name__)
