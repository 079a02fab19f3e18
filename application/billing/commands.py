"""Commands that issue bills, release held ones, and take back mistakes."""

from typing import Annotated, Literal

from pydantic import Field

from ...domain.account import events as account
from ...domain.account.decisions import require_not_bounced
from ...domain.billing.events import HoldReleased, HoldsChanged
from ...domain.billing.plausibility import IMPLAUSIBLE
from ...domain.contract.events import ContractEvent, Succeeded
from ...domain.events import Reversed, standing
from ...domain.metering.events import SupplyCarriedOver, SupplyTransferred
from ...domain.refusal import invalid_input, invalid_state, not_found
from ...domain.values import CompanyId, Day, Id, Whole, Words
from ...projections import log
from ...projections.billing.assessment import assess
from ...projections.log import Recorded
from ..audit.history import company_in
from ..results import Result, RunResult
from ..unit_of_work.command import Command, renew_due, settle
from ..unit_of_work.roles import Role
from ..unit_of_work.work import Work
from .run import run_one

_A_SUPERVISORS = [
    kind.topic
    for kind in (
        account.BalanceOpened,
        account.Refunded,
        account.WrittenOff,
        account.InvoiceCredited,
        account.DeadlineExtended,
        SupplyCarriedOver,
    )
]


def role_to_reverse(topic: str, override: str | None) -> Role:
    return "supervisor" if override or topic in _A_SUPERVISORS else "clerk"


class RunBills(Command):
    """Issue the invoices and corrections due through a day (default: today)."""

    role = "supervisor"
    command: Literal["run_bills"] = "run_bills"
    through: Day | None = None
    supply_point: Id | None = None
    company: CompanyId | None = None
    dry_run: bool = False

    def perform(self, work: Work) -> RunResult:
        if self.supply_point is None:
            raise invalid_input(
                "supply_point",
                "a whole run commits as it goes, so it cannot be part of a batch or a preview",
                "一括の請求処理は、ほかの操作とまとめて実行できません",
            )
        if self.company and work.site(self.supply_point).point.company != self.company:
            raise not_found(
                f"supply_point: {self.company} has no supply point {self.supply_point!r}",
                f"{self.company} に供給地点 {self.supply_point} はありません",
            )
        through = min(self.through or work.today, work.today)
        return run_one(work, self.supply_point, through, self.dry_run)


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


class Reverse(Command):
    """Take back an event entered by mistake. `history` shows each event's number."""

    command: Literal["reverse"] = "reverse"
    event: Annotated[Whole, Field(ge=1)]
    reason: Words

    def perform(self, work: Work) -> Result:
        work.flush()
        key, target = self._target(work)
        event = target.event
        if not event.reversible:
            raise invalid_state(
                f"event {self.event} ({event.topic}) cannot be reversed; "
                "record the right facts, and the next run corrects the money",
                f"イベント {self.event}（{event.topic}）は取り消せません",
            )
        work.require(role_to_reverse(event.topic, vars(event).get("override")))
        in_force = list(standing(work.history(key)))
        if target not in in_force:
            raise invalid_state(
                f"event {self.event} is reversed already", f"イベント {self.event} は取消済みです"
            )
        targets = [target]
        if isinstance(event, Succeeded):
            transfer = SupplyTransferred(on=event.on, customer=event.customer)
            targets += [entry for entry in in_force if entry.event == transfer]
        before = work.site_at(key) if key[:1] == log.SITE else None
        if isinstance(event, account.PaymentRecorded):
            require_not_bounced(work.customer(event.customer), self.event)
        for entry in targets:
            reversal = Reversed(on=entry.event.on, position=entry.position, reason=self.reason)
            work.record(key, reversal, entry.row.stream)
        if before:
            site = settle(work, before, work.site(before.point.id), event.on)
            if isinstance(event, ContractEvent):
                renew_due(work, site, event.contract, event.on)
        return Result()

    def _target(self, work: Work) -> tuple[bytes, Recorded]:
        for row in work.tx.at([self.event]):
            key, target = row.stream[: log.KEY_SIZE], log.decode(row)
            site = work.site_at(key) if key[:1] == log.SITE else None
            about = target.event
            if isinstance(about, Reversed):
                about = log.decode(work.tx.at([about.position])[0]).event
            company = site.point.company if site else company_in(about)
            if company is None or work.may_see(company):
                return key, target
        raise not_found(f"event: there is no event {self.event}", "このイベントはありません")
