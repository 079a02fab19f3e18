"""The machine's time zone and console change no bill. Days are Japan's."""

import json
import os
import sys
import time
from datetime import date, datetime

import pytest

from yakkan.adapters.cli.main import main
from yakkan.application import Ledger

from support import Desk
from support.faults import APR11, JUN10, MAY10, Child, assert_sound, forks, opened

ZONES = ("UTC", "Asia/Tokyo", "America/Los_Angeles")
# At 08:30 in Japan it is still yesterday in UTC, and at both times in Los Angeles.
MOMENTS = [(zone, hour) for zone in ZONES for hour in ("08:30", "09:30")]
TODAY = date(2026, 8, 10)


def a_morning(address, zone, hour, name):
    os.environ["TZ"] = zone
    time.tzset()
    now = datetime.fromisoformat(f"{TODAY}T{hour}+09:00").astimezone()
    with Ledger.open(address, clock=lambda: now) as ledger:
        desk = Desk(ledger)
        desk.new_supply("chuen/cogeneration", "2026-07-11", name, name, name)
        desk.read(str(TODAY), 130, name)
        early = desk.refused("end_supply", supply_point=name, on="2026-08-11", reading=131)
        ledger.bill()
        (invoice,) = ledger.invoices(supply_point=name)
        known = [
            desk.attempt("show_account", customer=name, known_at=day)["ok"]
            for day in ("2026-08-09", str(TODAY))
        ]
    dates = invoice.issued_on, invoice.early_until, invoice.due_on
    return now.tzname(), (early["code"], known, *dates, invoice.total)


@forks
def test_bills_are_the_same_in_every_zone_on_both_sides_of_midnight_utc(address):
    with Ledger.open(address, clock=lambda: datetime.fromisoformat("2026-08-01T00:00Z")) as ledger:
        Desk(ledger).do("post_fuel_prices", window_end="2026-05", lng=90_000, propane=95_000)
    results = [Child(a_morning, address, *m, f"P{n}").result() for n, m in enumerate(MOMENTS)]
    assert {zone for zone, _ in results} == {"UTC", "JST", "PDT"}
    # Fuel averages 90,730, or 7,900 over the base: 943.80 + 30 × 140.57. 30 August is a Sunday.
    right = ("invalid_input", [False, True], TODAY, date(2026, 8, 31), date(2026, 9, 29), 5160)
    assert [found for _, found in results] == [right] * len(MOMENTS)


@pytest.fixture
def console(address, tmp_path):
    def child(*arguments):
        sys.argv = ["yakkan", "--db", address, *arguments]
        with (tmp_path / "screen").open("w", encoding="cp932") as sys.stdout:
            with pytest.raises(SystemExit) as stop:
                main()
            return stop.value.code

    def console(*arguments):
        assert Child(child, *arguments).result() == 0
        return (tmp_path / "screen").read_bytes()

    return console


@forks
def test_a_cp932_console_bills_the_same_and_its_json_loses_no_character(address, console):
    name = "𠮷田①"  # CP932 lacks the first of these, and the ³ of m³.
    with opened(address) as ledger:
        desk = Desk(ledger)
        for point in (name, "plain"):
            desk.new_supply("ota/general", APR11, point)
            desk.read(MAY10, 130, point)
        (expected,) = desk.bill(JUN10, "plain")["documents"]
    shown = console("bill", "--list", "--lang", "ja", "--workers", "1").decode("cp932")
    assert f"{expected['total']:,}" in shown
    _, listed = map(json.loads, console("invoice", "list", "--json").splitlines())
    assert (listed["supply_point"], listed["total"]) == (name, expected["total"])
    with opened(address) as ledger:
        assert_sound(ledger)
