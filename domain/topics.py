"""The closed registry of events: a topic that is not here is an error, and is never imported."""

from inspect import getmembers, isclass

from . import events as common
from . import office, tasks
from .account import arrangements, notes
from .account import events as account
from .billing import events as billing
from .contract import events as contract
from .debit import events as debit
from .deposits import events as deposits
from .disclosure import events as disclosure
from .events import Event
from .extras import events as extras
from .fieldwork import events as fieldwork
from .metering import events as metering
from .tariff import events as tariff

EVENT_TYPES: dict[str, type[Event]] = {
    kind.topic: kind
    for module in (
        common,
        tariff,
        metering,
        contract,
        billing,
        extras,
        account,
        notes,
        arrangements,
        debit,
        deposits,
        office,
        tasks,
        disclosure,
        fieldwork,
    )
    for _, kind in getmembers(module, isclass)
    if issubclass(kind, Event) and hasattr(kind, "topic")
}
