"""Taking back an event that was entered by mistake."""

from typing import Annotated, Literal

from pydantic import Field

from ...domain.account import events as account
from ...domain.account.decisions import require_not_bounced
from ...domain.contract.events import ContractEvent, Succeeded
from ...domain.events import Reversed, standing
from ...domain.mentions import company_in, override_in
from ...domain.metering.events import SupplyCarriedOver, SupplyTransferred
from ...domain.refusal import invalid_state, not_found
from ...domain.values import Whole, Words
from ...words import say
from ..results import Result
from ..supply.recording import renew_due, settle
from ..unit_of_work.command import Command
from ..unit_of_work.keys import SITE
from ..unit_of_work.roles import Role
from ..unit_of_work.store import Recorded
from ..unit_of_work.work import Work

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


class Reverse(Command):
    """Take back an event entered by mistake. `history` shows each event's number."""

    command: Literal["reverse"] = "reverse"
    event: Annotated[Whole, Field(ge=1)]
    reason: Words

    def perform(self, work: Work) -> Result:
        work.flush()
        target = self._target(work)
        key, event = target.key, target.event
        if not event.reversible:
            raise invalid_state(say("reversal.not_reversible", event=self.event, topic=event.topic))
        work.require(role_to_reverse(event.topic, override_in(event)))
        in_force = list(standing(work.history(key)))
        if target not in in_force:
            raise invalid_state(say("reversal.already", event=self.event))
        targets = [target]
        if isinstance(event, Succeeded):
            transfer = SupplyTransferred(on=event.on, customer=event.customer)
            targets += [entry for entry in in_force if entry.event == transfer]
        before = work.site_at(key) if key[:1] == SITE else None
        if isinstance(event, account.PaymentRecorded):
            require_not_bounced(work.customer(event.customer), self.event)
        for entry in targets:
            work.reverse(entry, self.reason)
        if before:
            site = settle(work, before, work.site(before.point.id), event.on)
            if isinstance(event, ContractEvent):
                renew_due(work, site, event.contract, event.on)
        return Result()

    def _target(self, work: Work) -> Recorded:
        for target in work.tx.log.at([self.event]):
            site = work.site_at(target.key) if target.key[:1] == SITE else None
            about = target.event
            if isinstance(about, Reversed):
                about = work.tx.log.at([about.position])[0].event
            company = site.point.company if site else company_in(about)
            if company is None or work.may_see(company):
                return target
        raise not_found(say("history.no_event", event=self.event), field="event")
