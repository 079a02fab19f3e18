"""Releasing a bill that was held."""

from typing import Literal

from ...domain.billing.events import HoldReleased, HoldsChanged
from ...domain.billing.plausibility import IMPLAUSIBLE
from ...domain.refusal import invalid_state, not_found
from ...domain.values import Day, Id, Words
from ...projections.billing.assessment import assess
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
                f"period_end: no bill to {self.period_end} is held at {self.supply_point}",
                f"{self.period_end} までの期間に保留はありません",
            )
        if hold.code != IMPLAUSIBLE:
            raise invalid_state(
                f"this hold goes by itself once its cause is mended: {hold.message}",
                f"この保留は原因の解消で外れます: {hold.message_ja}",
            )
        on = work.today
        left = tuple(one for one in site.billing.holds if one.period_end != hold.period_end)
        released = HoldReleased(
            on=on, period_end=self.period_end, usage=hold.usage, reason=self.reason
        )
        work.record_at(site, released, HoldsChanged(on=on, holds=left))
        return Result()
