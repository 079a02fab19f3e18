"""The subjects of the log. A key is a subject's kind and a hash of its name.

So equal ranges of keys are equal shares of work, and the views of a site are in the log's order.
"""

from functools import lru_cache
from hashlib import sha256
from itertools import pairwise

from ...domain.account.events import CustomerEvent
from ...domain.days import month_of
from ...domain.debit.events import ConsignorSet, DebitsListed, RefundEvent, RequestEvent
from ...domain.deposits.deposit import group_of
from ...domain.deposits.events import DepositEvent
from ...domain.events import Event
from ...domain.office import CloseKept, ColumnsMapped, FileImported, MonthClosed
from ...domain.tariff.events import RulebookEvent
from ...domain.tasks import Matter, TaskEvent

KEY_SIZE = 10
SITE, CUSTOMER, OFFICE, DEPOSITS = b"\x01", b"\x02", b"\x03", b"\x04"
TASK = b"\x10"
RULEBOOK_KEY = bytes(KEY_SIZE)

KeyRange = tuple[bytes, bytes]  # Both ends are in it.


@lru_cache(maxsize=4096)  # A command asks for its subject's key several times.
def _key(kind: bytes, subject: str) -> bytes:
    return kind + sha256(subject.encode()).digest()[: KEY_SIZE - 1]


def site_key(supply_point: str) -> bytes:
    return _key(SITE, supply_point)


def customer_key(customer: str) -> bytes:
    return _key(CUSTOMER, customer)


def contract_key(contract: str) -> bytes:
    """Nothing is stored under it. It stands for the id, which is unique in the whole ledger."""
    return _key(OFFICE, f"contracts/{contract}")


def closes_key(company: str) -> bytes:
    return _key(OFFICE, f"closes/{company}")


def mappings_key(company: str) -> bytes:
    return _key(OFFICE, f"mappings/{company}")


def register_key(company: str) -> bytes:
    return _key(OFFICE, f"debit/{company}")


def debits_key(request: str) -> bytes:
    return _key(OFFICE, f"debit/{request}/debits")


def refunds_key(company: str) -> bytes:
    return _key(OFFICE, f"refunds/{company}")


def matter_key(matter: Matter) -> bytes:
    return _key(TASK, matter.id)


def deposits_key(group: str) -> bytes:
    return _key(DEPOSITS, group)


def key_of(event: Event) -> bytes:
    """An event at a site does not name it, so it has no key of its own."""
    match event:
        case CustomerEvent():
            return customer_key(event.customer)
        case TaskEvent():
            return matter_key(event.matter)
        case RulebookEvent():
            return RULEBOOK_KEY
        case MonthClosed() | CloseKept():
            return closes_key(event.company)
        case DebitsListed():
            return debits_key(event.request)
        case ConsignorSet() | RequestEvent():
            return register_key(event.company)
        case RefundEvent():
            return refunds_key(event.company)
        case DepositEvent():
            return deposits_key(group_of(event.deposit))
        case ColumnsMapped():
            return mappings_key(event.company)
        case FileImported():
            return _key(OFFICE, f"imports/{event.company or ''}/{month_of(event.on)}")
        case _:
            raise TypeError(f"{event.topic} is recorded at a site")


def ranges(kind: bytes, count: int) -> list[KeyRange]:
    space = 1 << 8 * (KEY_SIZE - 1)
    cuts = [space * number // count for number in range(count + 1)]
    ends = [(low, high - 1) for low, high in pairwise(cuts)]
    return [
        (kind + low.to_bytes(KEY_SIZE - 1), kind + high.to_bytes(KEY_SIZE - 1))
        for low, high in ends
    ]
