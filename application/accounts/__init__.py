"""What customers owe and pay."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .receivables import AGES, Receivable
    from .statement import KINDS, OpenItem, Statement

__getattr__ = on_first_use(__name__)
