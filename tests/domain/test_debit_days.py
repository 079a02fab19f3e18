"""The days on which a bank can take a debit, and those on which it would be late."""

from contextlib import nullcontext

import pytest

from yakkan.domain.debit.requesting import check_debit_day, is_late
from yakkan.domain.refusal import Refusal

from support.money import APR11, OTA, billed, day


def book(ledger):
    with ledger.runtime.reading() as reader:
        return reader.book


def test_a_debit_falls_on_a_banking_day_at_most_90_days_ahead(ledger):
    accepted = {
        "2024-12-28": False,
        "2024-12-30": True,
        "2024-12-31": False,
        "2025-01-03": False,
        "2024-01-04": True,
        "2025-01-29": True,
        "2025-01-30": False,
    }
    for debit_on, ok in accepted.items():
        today = min(day("2024-10-31"), day(debit_on))
        with nullcontext() if ok else pytest.raises(Refusal):
            check_debit_day(book(ledger), day(debit_on), today)


@pytest.mark.parametrize(
    ("late_charge", "last_free", "first_late"),
    [("late_price", "2025-05-30", "2025-05-31"), ("interest", "2025-06-19", "2025-06-20")],
)
def test_a_debit_is_late_once_it_would_cost_more(desk, ledger, late_charge, last_free, first_late):
    """A bill of 10 May is early for 20 days, or due in 30 with ten days' grace."""
    desk.do("change_settings", company="ota", effective=APR11, changes={"late_charge": late_charge})
    billed(desk, OTA, 30)
    with ledger.runtime.reading() as reader:
        (bill,) = reader.customer("C").account("ota").unpaid
    assert [is_late(bill, day(on), False) for on in (last_free, first_late)] == [False, True]
    assert not is_late(bill, day(first_late), True)  # The first debit is in time, if so set.
