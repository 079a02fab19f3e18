"""What all commands share."""

from contextlib import suppress
from datetime import date, datetime, time
from typing import Annotated, ClassVar, Protocol, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from ...domain.contract.events import RenewalVoided
from ...domain.contracting import changes
from ...domain.contracting.consistency import check_contracts
from ...domain.days import FIRST_DAY, JAPAN, LAST_DAY
from ...domain.events import Event
from ...domain.metering.decisions import check_meter
from ...domain.site import Site
from ...domain.values import Id, Model, Text, Words
from ...projections import log, queue
from ..results import Result
from .roles import Role
from .work import Work

R_co = TypeVar("R_co", bound=Result, covariant=True)


def _instant(value: object) -> datetime:
    """A day alone means its end, and a time with no zone is Japan's."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = date.fromisoformat(value) if len(value) <= 10 else datetime.fromisoformat(value)
    if not isinstance(value, date):
        raise ValueError("write an instant as 2025-05-10T09:30+09:00, or a day")
    return value if isinstance(value, datetime) else datetime.combine(value, time.max)


def _zoned(value: datetime) -> datetime:
    if not FIRST_DAY <= value.date() <= LAST_DAY:
        raise ValueError(f"{value.date()} is outside {FIRST_DAY.year} to {LAST_DAY.year}")
    return value if value.tzinfo else value.replace(tzinfo=JAPAN)


Instant = Annotated[datetime, BeforeValidator(_instant), AfterValidator(_zoned)]


class Command(Model):
    """A repeat of an `id` gives the first result again. `note` goes in the log, so name nobody."""

    role: ClassVar[Role] = "clerk"  # The least that may give it; an auditor's only reads.

    id: Annotated[Id, Field(description="Makes the command safe to send twice.")] | None = None
    actor: Id | None = None
    note: Words | None = None

    @property
    def name_of_command(self) -> str:
        return vars(self)["command"]

    def needs(self) -> Role:
        return "supervisor" if vars(self).get("override") else self.role

    def perform(self, work: Work) -> Result:
        """For `Ledger` to call; not part of the public library."""
        raise NotImplementedError


class Gives(Protocol[R_co]):
    """A command, typed by its result."""

    def perform(self, work: Work) -> R_co: ...


def post(work: Work, event: Event, *warnings: Text) -> Result:
    """Adds to the rulebook."""
    work.record(log.RULEBOOK_KEY, event)
    if billed := queue.invoices_affected(work.connection, event):
        reopened = Text(
            en=f"this reaches back to {billed:,} issued invoice(s), and the next run corrects any "
            "that it changes; `yakkan bill --dry-run` gives the amounts first",
            ja=f"発行済みの請求書 {billed:,} 件の期間にかかります。金額が変わるものは次回の請求処理で"
            "訂正します。差額は試算で確認できます",
        )
        warnings += (reopened,)
    return Result(warnings=warnings)


def record_checked(work: Work, site: Site, *events: Event) -> Site:
    """Records events at a site, unless they contradict what is there."""
    return settle(work, site, work.record_at(site, *events), events[0].on)


def settle(work: Work, before: Site, site: Site, on: date) -> Site:
    check_meter(site.point)
    check_contracts(before, site)
    return void_undone(work, site, on)


def void_undone(work: Work, site: Site, on: date) -> Site:
    """Voids recorded renewals that a backdated exit, or a term that ran longer, has undone."""
    for contract in list(site.contracts.values()):
        undone = changes.renewals(site, contract, min(on, work.today))
        if voided := [event for event in undone if isinstance(event, RenewalVoided)]:
            site = work.record_at(site, *voided)
    return site


def renew_due(work: Work, site: Site, contract: str, on: date) -> Site:
    """By the command's own date, and never ahead of the clock."""
    due = changes.renewals(site, site.contracts[contract], min(on, work.today))
    return work.record_at(site, *due) if due else site
