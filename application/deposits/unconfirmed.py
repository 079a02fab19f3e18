"""Payments that a store has only reported (速報). They settle bills, but may yet be cancelled."""

from ...domain.account.customer import Customer
from ...domain.account.events import PaymentRecorded
from ...domain.deposits.deposit import group_of
from ..unit_of_work.keys import deposits_key
from ..unit_of_work.reader import Reader
from .entering import in_group


def unconfirmed(reader: Reader, customer: Customer) -> dict[int, PaymentRecorded]:
    """By position."""
    reported = [
        (position, paid, paid.deposit)
        for position, paid in customer.entries
        if type(paid) is PaymentRecorded and paid.method == "store" and paid.deposit
    ]
    reader.load(deposits_key(group_of(deposit)) for *_, deposit in reported)
    return {
        position: paid
        for position, paid, deposit in reported
        if in_group(reader, group_of(deposit))[deposit].is_unconfirmed
    }
