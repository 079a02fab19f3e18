"""The demo's office: a diary of things to do, done day by day through the real commands."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from ..application.commands import parse
from ..application.ledger import Ledger
from ..domain.days import JAPAN, Month, add_months, day_in, month_of
from ..domain.refusal import Refusal
from ..domain.values import Model
from ..words import Message, say

MONTHS = 24
RUN_DAY = 22


class Scene(Model):
    """`look` is a command line that shows it."""

    on: date
    company: str | None
    text: str
    text_ja: str
    look: str | None


class _Entry(NamedTuple):
    on: date
    actor: str
    action: Callable[[], object]


class Office:
    """Month 0 is when the first customers move in, and month 24 is last month."""

    ledger: Ledger

    def __init__(self, today: date) -> None:
        self.today = today
        self.scenes: list[Scene] = []
        self._diary: list[_Entry] = []
        self._now, self._actor = _opening_time(self.day(0, 1)), ""

    def clock(self) -> datetime:
        return self._now

    def month(self, number: int) -> Month:
        return add_months(month_of(self.today), number - MONTHS - 1)

    def day(self, month: int, day: int) -> date:
        return day_in(self.month(month), day)

    def plan(self, on: date, actor: str, action: Callable[[], object]) -> None:
        if on < self.today:
            self._diary.append(_Entry(on, actor, action))

    def enter(self, day: date, actor: str, command: str, **fields: object) -> None:
        """Plans one command for `day`, which is also its `on` unless that is given."""
        self.plan(day, actor, lambda: self.do(command, **{"on": day} | fields))

    def do(self, command: str, **fields: object) -> Any:
        given: Any = parse({"command": command, "actor": self._actor} | fields)
        return self.ledger.execute(given)

    def acting(self) -> Ledger:
        """For use cases that are not commands."""
        return Ledger(replace(self.ledger.runtime, actor=self._actor))

    def refused(self, command: str, **fields: object) -> Message:
        """The rule and clause that refuse it."""
        try:
            self.do(command, **fields)
        except Refusal as refusal:
            return say("demo.refused", code=refusal.code, clause=refusal.clause)
        raise AssertionError(f"the demo's {command} should have been refused")

    def tell(self, on: date, company: str | None, text: Message, look: str | None = None) -> None:
        self.scenes.append(Scene(on=on, company=company, text=text.en, text_ja=text.ja, look=look))

    def work_through(self, progress: Callable[[int, int], None]) -> None:
        for done, entry in enumerate(sorted(self._diary, key=lambda entry: entry.on), 1):
            self._now = max(self._now + timedelta(minutes=1), _opening_time(entry.on))
            self._actor = entry.actor
            entry.action()
            progress(done, len(self._diary))


def _opening_time(day: date) -> datetime:
    return datetime.combine(day, time(9), JAPAN)
