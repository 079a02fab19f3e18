"""What an auditor asks for: history, explanation, replay, and proof that the log is intact."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from ...projections.replay import ReplayResult
    from .desk import Feed, end_of_log, feed_after
    from .explain import Explanation
    from .history import HistoryEntry
    from .reversal import role_to_reverse
    from .verify import VerifyResult

__getattr__ = on_first_use(__name__)
