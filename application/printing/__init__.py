"""What printed documents say. adapters/pdf puts it into words and on paper."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .letters import Kind

__all__ = ["Kind"]
__getattr__ = on_first_use(__name__, ".letters")
