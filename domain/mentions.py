"""Whom and what an event of any kind is about."""

from .account.events import AccountEvent, CustomerEvent, CustomerRegistered
from .account.notes import NoteEvent
from .billing.events import CorrectionIssued, InvoiceIssued
from .contract import events as contract
from .debit.events import ConsignorSet, RefundEvent, RequestEvent
from .deposits.events import DepositEvent
from .disclosure.events import ConsentRecorded, DisclosureGiven
from .events import Event
from .extras.events import WaysNoted
from .fieldwork.events import BookingEvent
from .metering import events as meter
from .office import CloseKept, ColumnsMapped, FileImported, MonthClosed
from .tariff import events as rulebook
from .tariff.plan import company_of
from .tasks import TaskEvent

_NAME_A_CUSTOMER = (
    CustomerEvent,
    TaskEvent,
    CorrectionIssued,
    ConsentRecorded,
    DisclosureGiven,
    contract.Applied,
    contract.Succeeded,
    meter.SupplyStarted,
    meter.SupplyCarriedOver,
    meter.SupplyTransferred,
    meter.StopNoticeGiven,
    WaysNoted,
    BookingEvent,
)
_NAME_A_COMPANY = (
    AccountEvent,
    CustomerRegistered,
    NoteEvent,
    TaskEvent,
    ConsignorSet,
    RefundEvent,
    RequestEvent,
    DepositEvent,
    MonthClosed,
    CloseKept,
    ColumnsMapped,
    FileImported,
    meter.SupplyPointRegistered,
    rulebook.SettingsChanged,
    rulebook.AdjustmentPosted,
    rulebook.ClosingDaysPosted,
    rulebook.ReadingDayMoved,
)
_MAY_OVERRIDE = (
    contract.Commitment,
    contract.MetersMerged,
    meter.Interruption,
    rulebook.AmendmentAnnounced,
)


def customer_in(event: Event) -> str | None:
    if type(event) is InvoiceIssued:
        return event.bill.customer

    return event.customer if isinstance(event, _NAME_A_CUSTOMER) else None


def company_in(event: Event) -> str | None:
    match event:
        case rulebook.CompanyAdded():
            return event.definition.company
        case rulebook.TariffAdded():
            return event.version.company
        case rulebook.AmendmentAnnounced():
            return company_of(event.plan)
        case _:
            return event.company if isinstance(event, _NAME_A_COMPANY) else None


def contract_in(event: Event) -> str | None:
    if isinstance(event, TaskEvent):
        return event.contract
    return event.contract if isinstance(event, contract.ContractEvent | DisclosureGiven) else None


def override_in(event: Event) -> str | None:
    """Why a discretionary refusal was waived."""
    return event.override if isinstance(event, _MAY_OVERRIDE) else None
