"""Companies, their tariffs and the posted figures, and what they would cost."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .desk import rulebook_of
    from .tariff_files import read_file

__all__ = ["read_file", "rulebook_of"]
__getattr__ = on_first_use(__name__, ".tariff_files", ".desk")
