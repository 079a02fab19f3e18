"""The office's own books: the monthly close and the work list."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from ...domain.journal import Journal, JournalEntry
    from ...projections.close import BadDebts, Close, LocalSubsidy, Sales, UnidentifiedMoney

__getattr__ = on_first_use(__name__)
