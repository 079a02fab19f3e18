"""Collecting arrears: the run, its letters, pauses, instalments and old debts."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .commands import CollectionResult
    from .letters import CollectionLetter, LetterView, collection_letter, collection_letters
    from .run import CollectionRun
    from .views import CollectionView, OldDebtView, PlanView, StepView

__getattr__ = on_first_use(__name__)
