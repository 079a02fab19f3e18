"""The office's own books: the monthly close and the work list."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from ...domain.journal import Journal, JournalEntry
    from ...projections.close import BadDebts, Close, LocalSubsidy, Sales, UnidentifiedMoney
    from ...projections.work_list import Section, Task
    from .setting_up import is_empty, stages_done

__getattr__ = on_first_use(__name__)
