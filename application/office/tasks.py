"""Taking, marking and putting off the tasks of the work list."""

from typing import Annotated, Any, Literal

from pydantic import Field

from ...domain import tasks
from ...domain.tasks import Handling, Mark
from ...domain.values import Day, Id
from ...projections.work_list import find_item
from ..results import Result
from ..unit_of_work.command import Command
from ..unit_of_work.keys import matter_key
from ..unit_of_work.work import Work


class _OnATask(Command):
    task: Annotated[Id, Field(description="Its id on the work list.")]

    def _found(self, work: Work) -> tuple[Handling, dict[str, Any]]:
        """How it is being handled, and the fields that every event of it has."""
        work.flush()
        item = find_item(work.up_to(work.position), work.visible_companies(), self.task)
        so_far = Handling.of(entry.event for entry in work.history(matter_key(item.matter)))
        return so_far, item.matter._asdict() | {"on": work.today, "facts": item.facts}


class TakeTask(_OnATask):
    """Put your name on a task, so that nobody else starts on it."""

    command: Literal["take_task"] = "take_task"
    take_over: Annotated[bool, Field(description="Even if someone else has it.")] = False

    def perform(self, work: Work) -> Result:
        (so_far, about), user = self._found(work), work.signature.actor
        if not self.take_over:
            so_far.require_free(user)
        if so_far.taken_by != user:
            work.record(tasks.TaskTaken(by=user, **about))
        return Result()


class MarkTask(_OnATask):
    """Say how a task stands. One that is dealt with leaves the list for 30 days at most."""

    command: Literal["mark_task"] = "mark_task"
    mark: Mark

    def perform(self, work: Work) -> Result:
        until = tasks.hidden_until(self.mark, work.today)
        work.record(tasks.TaskMarked(mark=self.mark, until=until, **self._found(work)[1]))
        return Result()


class PutOffTask(_OnATask):
    """Take a task off the list until a day, or until its facts change."""

    command: Literal["put_off_task"] = "put_off_task"
    until: Annotated[Day, Field(description="It is back on the list that day.")]

    def perform(self, work: Work) -> Result:
        tasks.require_day_to_return(self.until, work.today)
        work.record(tasks.TaskPutOff(until=self.until, **self._found(work)[1]))
        return Result()


class ReturnTask(_OnATask):
    """Put a task back on the list, with no name, mark or day."""

    command: Literal["return_task"] = "return_task"

    def perform(self, work: Work) -> Result:
        so_far, about = self._found(work)
        if so_far.taken_by or any(so_far.statuses.get(about["facts"], ())):
            work.record(tasks.TaskReturned(**about))
        return Result()
