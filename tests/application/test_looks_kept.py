"""Looks and second factors, on each database."""

from yakkan.application import Ledger
from yakkan.application.access import add_user, find_looks, list_users, passwords, watched

from support.web import CHEAP_HASHER, PASSWORD


def test_an_earlier_ledger_gains_their_tables_and_a_copy_carries_them(
    desk, ledger, address, empty_address, clock, monkeypatch
):
    monkeypatch.setattr(passwords, "HASHER", CHEAP_HASHER)
    desk.new_supply("ota/general", "2025-04-11")
    with ledger.runtime.store.write() as tx:
        for table in ("looks", "user_factors"):
            tx.connection.exec_driver_sql(f"drop table {table}")

    with Ledger.open(address, actor="sato", clock=clock) as opened:
        add_user(opened, "sato", "auditor", ["ota"], PASSWORD, second_factor_required=True)
        with opened.runtime.store.write():  # As an import holds it.
            watched(opened, "locked").account("C")
        for _ in range(2):
            watched(opened, "free").account("C")
        opened.copy_to(empty_address)

    with Ledger.open(empty_address) as copy:
        (user,) = list_users(copy)
        found = find_looks(user.at(copy)).found
        assert [(one.way, one.customer) for one in found] == [("locked", "C"), ("free", "C")]
        assert user.must_enrol and copy.verify().ok
