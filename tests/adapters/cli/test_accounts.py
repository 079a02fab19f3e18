"""What is asked, given up and taken back. `billed` owes 6,562 yen, due on 2025-07-10."""

import csv
import lzma
from pathlib import Path

from support.cli import Cli
from support.frozen import FOLDER

FIRST = "ota-0000001"


def rows_of(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def test_the_amount_to_pay_is_listed_shown_and_exported(billed, desk):
    billed.say(f"account pay C 7000 --on 2025-06-20 --invoice {FIRST}")
    desk.read("2025-07-10", 160)
    assert "6,562 596 6,124" in billed.say("bill --through 2025-07-10 --list")
    assert "Less credit 438\nTo pay 6,124 yen" in billed.say("invoice show ota-0000002")
    billed.say("export invoices all.csv")
    row = rows_of("all.csv")[-1]
    assert (row["total"], row["credit_used"], row["amount_due"]) == ("6562", "438", "6124")


def test_an_extended_bill_is_not_overdue(billed):
    assert "due 2025-07-10, overdue" in billed.say("account statement C")
    billed.say(f"account extend {FIRST} --until 2026-12-15 --reason hospital")
    assert billed.say("account statement C").endswith("6,562 yen, due 2026-12-15")


def test_the_close_shows_credit_notes_bounces_and_bad_debts(billed):
    billed.say(f"account credit {FIRST} 1,100 --on 2025-06-11 --reason outage")
    (payment,) = billed.json("account pay C 5462 --on 2025-06-12")[0]["events"]
    assert "owes 5,462 yen" in billed.say(f"account bounce C {payment} --on 2025-06-13")
    billed.say("account write-off C 5462 --on 2025-06-14 --reason gone")
    billed.say("account pay C 550 --on 2025-06-15")
    said = billed.say("close ota 2025-06")
    for line in ("+ Sales 5,462", "+ Bounced 5,462", "- Write-offs 4,912", "1,100 yen of credit"):
        assert line in said
    assert "5,462 496 550 50" in said
    billed.say("export close close.csv --company ota --month 2025-06")
    items = {row["item"]: (row["total"], row["tax"]) for row in rows_of("close.csv")}
    assert (items["bounced"], items["credit_notes"]) == (("5462", ""), ("1100", ""))
    assert items["written_off_by_rate"] == ("5462", "496")
    assert items["recovered_by_rate"] == ("550", "50")


def test_a_notice_is_reported_listed_and_printed(cli, desk, office):
    desk.new_supply("chuen/cogeneration", "2025-04-11")
    desk.do("end_supply", supply_point="P", on="2025-05-10", reading=120)
    (last,) = desk.bill("2025-05-10")["documents"]
    assert "more if paid after 2025-05-30" in cli.say("account statement C --as-of 2025-05-20")
    desk.pay("2025-06-05", last["total"])
    number = "chuen-0000001-L1"
    assert f"{number} C 2025-06-10 2025-07-30" in cli.say("bill --through 2025-06-10")
    assert [one["number"] for one in cli.json("invoice notices --customer C")] == [number]
    cli.say(f"pdf notice {number} one.pdf")
    assert [cli.json(f"pdf notices chuen 2025-0{n} out")[0]["written"] for n in (5, 6)] == [0, 1]
    assert (office / "one.pdf").read_bytes() == (office / "out" / f"{number}.pdf").read_bytes()
    assert cli.run("pdf notice chuen-0000001-L2 two.pdf").status == 1


def test_upgrade_lists_the_same_moved_balances_each_time(office):
    path = office / "old.db"
    path.write_bytes(lzma.decompress((FOLDER / "format-1.db.xz").read_bytes()))
    old = Cli(path)
    moved = old.json("upgrade")
    assert "O" in [one["customer"] for one in moved] and old.json("upgrade") == moved
    said = old.say("upgrade")
    assert "chuen O " in said and "yakkan replay" in said


def test_upgrade_has_nothing_to_list_on_a_new_ledger(billed):
    assert "No upgrade has moved a balance." in billed.say("upgrade")
