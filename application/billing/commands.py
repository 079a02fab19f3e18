"""Releasing a bill that was held."""

from typing import Literal

from ...domain.billing.events import HoldReleased, HoldsChanged
from ...domain.billing.plausibility import IMPLAUSIBLE
from ...domain.refusal import invalid_state, not_found
from ...domain.values import Day, Id, Text, Words
from ...projections.billing.assessment import assess
from ...words import say
from ..results import Result
from ..unit_of_work.command import Command
from ..unit_of_work.work import Work


class ReleaseHold(Command):
    """Vouch for usage that was held as implausible, so that the next run bills it."""

    command: Literal["release_hold"] = "release_hold"
    supply_point: Id
    period_end: Day
    reason: Words

    def perform(self, work: Work) -> Result:
        site = work.site(self.supply_point)
        holds = [one.hold for one in assess(site) if one.period.end == self.period_end]
        if not holds or (hold := holds[0]) is None:
            raise not_found(
                say("hold.unknown", period_end=self.period_end, supply_point=self.supply_point),
                field="period_end",
            )
        if hold.code != IMPLAUSIBLE:
            cause = Text(en=hold.message, ja=hold.message_ja)
            raise invalid_state(say("hold.goes_by_itself", cause=cause))
        on = work.today
        left = tuple(one for one in site.billing.holds if one.period_end != hold.period_end)
        released = HoldReleased(
            on=on, period_end=self.period_end, usage=hold.usage, reason=self.reason
        )
        work.record_at(site, released, HoldsChanged(on=on, holds=left))
        return Result()
