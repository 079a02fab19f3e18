"""A frozen ledger: how one is made for a new format, and the answers that it must keep giving.

From tests/, `python -m support.frozen` freezes the current format. Everything in it is made up.
"""

import json
import lzma
import tempfile
from datetime import UTC, date, datetime
from pathlib import Path

from yakkan.adapters import bank
from yakkan.adapters.files.importing import import_file
from yakkan.adapters.store.schema import FORMAT
from yakkan.application import Ledger
from yakkan.application.access import users
from yakkan.made_up.demo import build_demo

from support import Clock, Desk
from support.bank import ACCOUNT, CONSIGNOR, answer

FOLDER = Path(__file__).parents[1] / "compatibility"
USER, PASSWORD = "made-up-clerk", "a made-up password"


def frozen_clock():
    return Clock(datetime(2026, 12, 21, 3, tzinfo=UTC))


def thawed(name, folder):
    path = folder / f"{name}.db"
    path.write_bytes(lzma.decompress((FOLDER / f"{path.name}.xz").read_bytes()))
    return path


def answers(ledger):
    documents = list(ledger.invoices())
    customers = sorted({one.customer for one in documents})
    contracts = sorted({one.contract for one in ledger.history(kinds=["applied"])})
    with ledger.runtime.reading() as reader:
        names = [reader.details("customer", name).get("name") for name in customers]
    return {
        "documents": [f"{d.number} {d.period_end} {d.usage} {d.total} {d.tax}" for d in documents],
        "customers": [
            f"{customer} {name} {ledger.account(customer).balance}"
            for customer, name in zip(customers, names, strict=True)
        ],
        "contracts": [
            f"{c.contract} {c.status} {c.plan} {c.starts_on} {c.term_ends_on} {c.last_day}"
            for c in map(ledger.contract, contracts)
        ],
    }


def _contracts(desk):
    """The events that the demo has no story for."""
    do, air = desk.do, "tsuyama/summer-ac-1"
    desk.new_supply(air, "2025-04-11", point="A", customer="A", contract="A")
    do("change_capacity", contract="A", on="2025-06-01", facts={"rated_input_kw": 150})
    do("register_customer", customer="B", name="架空 次郎")
    do("succeed", contract="A", on="2025-07-01", customer="B", reason="merger")
    do("report_lapsed_condition", contract="A", on="2025-08-01", lapsed_on="2025-08-01", reason="x")
    do("review_contract", contract="A", on="2025-08-02", decision="keep", reason="mended")
    do("renew", contract="A")
    do("decline_renewal", contract="A", on="2026-03-01")
    do("announce_amendment", plan=air, on="2026-12-01", effective="2027-04-01", summary="prices")

    desk.new_supply("tomakomai/general", "2025-04-11", point="M", customer="M")
    for name, command in (("M1", "reject"), ("M2", "withdraw")):
        desk.apply("tomakomai/eco-home", "2025-04-20", name, point="M", customer="M")
        do(command, contract=name, on="2025-04-21", reason="a mistake")
    desk.apply("tomakomai/eco-home", "2025-05-01", "M", point="M", customer="M")
    do("merge_meters", contract="M", on="2025-05-20")
    do("approve", contract="M", on="2025-05-20")
    desk.read("2025-05-10", 120, point="M")
    do("cancel", contract="M", on="2025-05-30", reading=130)
    desk.read("2025-06-10", 140, point="M")


def _office(desk, folder):
    do, ledger = desk.do, desk.ledger
    desk.register("chuen", point="O", customer="O")
    supply = {"supply_point": "O", "customer": "O", "on": "2026-09-10", "reading": 100}
    do("carry_over_supply", **supply, recent_usage=[9, 9, 9])
    do("open_balance", customer="O", on="2026-09-10", amount=5000)
    do("amend_supply_point", supply_point="O", on="2026-09-11", meter_digits=5)
    do("change_customer", customer="O", kana="カクウ タロウ")
    do("move_reading_day", company="chuen", month="2027-01", reading_day=10, to="2027-01-12")
    do("post_fuel_imports", month="2026-11", fuel="lng", tonnes=1000, yen=90_000_000)
    (folder / "readings.csv").write_text("supply_point,date,reading\nO,2026-10-10,300\n")
    import_file(ledger, "readings", folder / "readings.csv")
    do("release_hold", supply_point="O", period_end="2026-10-10", reason="checked")
    do("register_customer", customer="E", name="架空 消子")
    do("erase_customer", customer="E", reason="never supplied")
    ledger.bill()

    do("set_consignor", company="chuen", **CONSIGNOR)
    do("set_mandate", customer="O", company="chuen", on="2026-09-11", **ACCOUNT)
    bank.cancel_request(
        ledger, bank.request_debit(ledger, "chuen", date(2026, 12, 15)).id, "unsent"
    )
    for day, codes in ((16, "1"), (17, "0")):
        request = bank.request_debit(ledger, "chuen", date(2026, 12, day))
        bank.apply_result(
            ledger, answer(bank.request_file(ledger, request.id), codes), "result.txt"
        )
    do("end_mandate", customer="O", company="chuen", on="2026-12-18")


def freeze():
    target = FOLDER / f"format-{FORMAT}.db.xz"
    assert not target.exists(), "a frozen ledger never changes"
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "frozen.db"
        build_demo(path, date(2026, 12, 20))
        with Ledger.open(path, actor="tester", clock=frozen_clock()) as ledger:
            _contracts(Desk(ledger))
            _office(Desk(ledger), Path(scratch))
            users.add_user(ledger, USER, "clerk", ["ota"], PASSWORD)
            kept = {"seal": ledger.seal().digest, "answers": answers(ledger)}
        target.write_bytes(lzma.compress(path.read_bytes()))
    text = json.dumps(kept, ensure_ascii=False, indent=0)
    (FOLDER / f"format-{FORMAT}.json").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    freeze()
