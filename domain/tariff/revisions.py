"""Rules of this product that changed after bills had been issued under them.

A ledger that is older than a change records the day it was upgraded (`RulesRevised`). Before that
event the rulebook keeps the old rule, so an old document still replays and explains as issued.
"""

from typing import Literal, get_args

Revision = Literal["late_issue"]
REVISIONS: tuple[Revision, ...] = get_args(Revision)
