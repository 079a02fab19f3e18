"""One set of command models for the library, `yakkan submit` and the API."""

from collections.abc import Mapping
from difflib import get_close_matches

from ..domain.refusal import checked, invalid_input
from ..words import say
from .accounts.commands import (
    BouncePayment,
    CreditInvoice,
    ExtendDeadline,
    OpenBalance,
    RecordPayment,
    RecordReminder,
    Refund,
    ShowAccount,
    WriteOff,
)
from .audit.reversal import Reverse
from .billing.commands import ReleaseHold
from .billing.run import RunBills
from .contracts.applications import (
    Apply,
    Approve,
    CarryOverContract,
    MergeMeters,
    Reject,
    ShowContract,
    Withdraw,
)
from .contracts.in_force import (
    Cancel,
    ChangeCapacity,
    ChangeType,
    DeclineRenewal,
    RecordInspection,
    Renew,
    ReportEquipmentRemoval,
    ReportLapsedCondition,
    ReviewContract,
    Succeed,
)
from .customers.commands import ChangeCustomer, EraseCustomer, RegisterCustomer
from .debit.commands import EndMandate, SetConsignor, SetMandate
from .supply.commands import (
    AmendSupplyPoint,
    CarryOverSupply,
    CorrectReading,
    EndSupply,
    EstimateReading,
    ExchangeMeter,
    RecordReading,
    RegisterSupplyPoint,
    StartSupply,
)
from .tariffs.commands import AddCompany, AddTariff, AnnounceAmendment, ChangeSettings
from .tariffs.figures import (
    MoveReadingDay,
    PostClosingDays,
    PostFuelImports,
    PostFuelPrices,
    PostSubsidy,
    PostTaxRate,
)
from .unit_of_work.command import Command

__all__ = [
    "AddCompany",
    "AddTariff",
    "AmendSupplyPoint",
    "AnnounceAmendment",
    "Apply",
    "Approve",
    "BouncePayment",
    "Cancel",
    "CarryOverContract",
    "CarryOverSupply",
    "ChangeCapacity",
    "ChangeCustomer",
    "ChangeSettings",
    "ChangeType",
    "Command",
    "CorrectReading",
    "CreditInvoice",
    "DeclineRenewal",
    "EndMandate",
    "EndSupply",
    "EraseCustomer",
    "EstimateReading",
    "ExchangeMeter",
    "ExtendDeadline",
    "MergeMeters",
    "MoveReadingDay",
    "OpenBalance",
    "PostClosingDays",
    "PostFuelImports",
    "PostFuelPrices",
    "PostSubsidy",
    "PostTaxRate",
    "RecordInspection",
    "RecordPayment",
    "RecordReading",
    "RecordReminder",
    "Refund",
    "RegisterCustomer",
    "RegisterSupplyPoint",
    "Reject",
    "ReleaseHold",
    "Renew",
    "ReportEquipmentRemoval",
    "ReportLapsedCondition",
    "Reverse",
    "ReviewContract",
    "RunBills",
    "SetConsignor",
    "SetMandate",
    "ShowAccount",
    "ShowContract",
    "StartSupply",
    "Succeed",
    "Withdraw",
    "WriteOff",
]

COMMANDS: dict[str, type[Command]] = {
    kind.model_fields["command"].default: kind
    for kind in (globals()[name] for name in __all__ if name != "Command")
}


def parse(fields: Mapping[str, object]) -> Command:
    """From `{"command": NAME, ...}`; a Refusal names the field at fault."""
    name = fields.get("command")
    if not isinstance(name, str) or name not in COMMANDS:
        given = str(name)[:100]
        near = "".join(get_close_matches(given, COMMANDS, 1))
        why = say("command.misspelt" if near else "command.unknown", name=given, near=near)
        raise invalid_input("command", say("command.missing") if name is None else why)
    return checked(COMMANDS[name], fields)
