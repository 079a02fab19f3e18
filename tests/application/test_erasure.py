"""Erasing a former customer's personal data."""

from datetime import UTC, datetime
from pathlib import Path

from support.money import JUN10, MAY10, OTA, assert_sound, billed, correct, yen

DETAILS = {"name": "消去 次郎", "kana": "ショウキョ", "telephone": "000-0000-1234"}
ERASE = {"customer": "C", "reason": "asked"}


def test_erasure_waits_for_the_supply_the_money_and_the_retention_period(desk, ledger, clock):
    billed(desk, OTA, 30)
    assert "supply" in desk.refused("erase_customer", **ERASE)["message"]
    desk.do("end_supply", supply_point="P", on=MAY10, reading=130)
    assert "owed to" in desk.refused("erase_customer", **ERASE)["message"]
    desk.pay(JUN10, yen(OTA, 30) + 1)
    assert "owed by" in desk.refused("erase_customer", **ERASE)["message"]
    desk.do("refund", customer="C", on=JUN10, amount=1)
    assert desk.refused("erase_customer", **ERASE)["passes_on"] == "2032-05-11"
    clock.now = datetime(2032, 5, 11, tzinfo=UTC)
    correct(desk, MAY10, 131)
    assert "not yet issued" in desk.refused("erase_customer", **ERASE)["message"]


def test_afterwards_the_name_is_nowhere_and_the_audit_still_passes(
    desk, ledger, clock, address, database
):
    desk.do("register_customer", customer="C", id="first", **DETAILS)
    billed(desk, OTA, 30)
    desk.do("change_customer", customer="C", name="改名 次郎")
    desk.do("end_supply", supply_point="P", on=MAY10, reading=130)
    desk.pay(JUN10, yen(OTA, 30))
    seal = ledger.bill().seal
    clock.now = datetime(2034, 1, 1, tzinfo=UTC)

    def on_disk():
        stored = b"".join(path.read_bytes() for path in Path(address).parent.glob("ledger.db*"))
        return [
            word for word in ("消去", "改名", "ショウキョ", "0000-1234") if word.encode() in stored
        ]

    assert database != "sqlite" or len(on_disk()) == 4
    assert desk.do("erase_customer", **ERASE)["warnings"] == []
    assert database != "sqlite" or on_disk() == []
    with ledger.runtime.reading() as reader:
        assert reader.details("customer", "C") == {}
    assert desk.do("erase_customer", **ERASE)["events"] == []
    assert ledger.verify(seal).ok
    assert_sound(ledger)


def test_a_name_typed_into_the_log_is_pointed_out(desk):
    typed = desk.do("register_customer", customer="C", note="消去次郎 rang", **DETAILS)
    (warning,) = desk.do("erase_customer", **ERASE)["warnings"]
    assert f"event {typed['events'][0]}," in warning["en"]
