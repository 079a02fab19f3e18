"""`acting_as` limits every method of the Ledger to a role and to some companies."""

from collections.abc import Iterator

import pytest

from yakkan.application import Ledger
from yakkan.application.commands import Cancel, RunBills
from yakkan.application.tariffs.what_if import Scenario
from yakkan.domain.refusal import Refusal

from support import Desk
from support.money import COGEN, HOT, JUN10, MAY10, billed, correct, reverse, yen

THEIRS = {"point": "chuen-point", "contract": "chuen-contract"}
NOTICE = "chuen-0000001-L1"


@pytest.fixture
def ota(desk, ledger):
    """An administrator of Ota alone. C deals with both companies, and chuen-only with Chuen."""
    desk.do("register_customer", customer="C", name="架空 太郎", company="chuen")
    (last,) = billed(desk, "chuen/general", 30, point="chuen-left", customer="chuen-gone")
    desk.do("end_supply", supply_point="chuen-left", on=MAY10, reading=130)
    desk.pay(JUN10, last["total"], customer="chuen-gone")
    assert [one["number"] for one in desk.bill(JUN10, "chuen-left")["notices"]] == [NOTICE]
    billed(desk, HOT, 60)
    billed(desk, COGEN, 20, 20, 20, 120, **THEIRS)
    billed(desk, "chuen/general", 30, point="chuen-other", customer="chuen-only")
    reverse(desk, desk.pay(JUN10, 77, company="chuen"))
    desk.pay(JUN10, 88, company="chuen", id="theirs")
    correct(desk, JUN10, 141, point="chuen-point")
    ledger.close_month("chuen", "2025-05")
    return ledger.acting_as("ito", "admin", ["ota"])


def answer(call, ledger):
    found = call(ledger)
    return list(found) if isinstance(found, Iterator) else found


WIDE = {
    "companies": lambda one: one.companies(),
    "tariffs": lambda one: one.tariffs(),
    "account": lambda one: one.account("C"),
    "invoices": lambda one: [*one.invoices(), *one.invoices(customer="C")],
    "notices": lambda one: one.notices(),
    "holds": lambda one: one.holds(),
    "history": lambda one: [*one.history(), *one.history(customer="C")],
    "statements": lambda one: one.statements("C"),
    "receivables": lambda one: [*one.receivables(), *one.receivables(known_at="2026-12-02")],
    "overdue": lambda one: one.overdue(),
    "work_list": lambda one: one.work_list(),
    "advice": lambda one: one.advice("C"),
    "what_if": lambda one: one.what_if(Scenario(fuel_percent=5)),
    "replay": lambda one: one.replay(),
    "bill": lambda one: one.bill(dry_run=True),
    "submit": lambda one: one.submit({"command": "show_account", "customer": "C"}),
}
AIMED = [
    ("tariffs", ["chuen"], {}),
    ("contract", ["chuen-contract"], {}),
    ("contract_id", ["chuen-contract"], {}),
    ("account", ["chuen-only"], {}),
    ("invoices", [], {"supply_point": "chuen-point"}),
    ("invoices", [], {"company": "chuen"}),
    ("invoice", ["chuen-0000001"], {}),
    ("explain", ["chuen-0000001"], {}),
    ("notice", [NOTICE], {}),
    ("notices", [], {"company": "chuen"}),
    ("notices", [], {"customer": "chuen-gone"}),
    ("moved_balances", ["chuen"], {}),
    ("holds", ["chuen"], {}),
    ("bookings", [], {"company": "chuen"}),
    ("extras", ["chuen-point"], {}),
    ("history", [], {"contract": "chuen-contract"}),
    ("history", [], {"supply_point": "chuen-point"}),
    ("history", [], {"customer": "chuen-only"}),
    ("history", [], {"company": "chuen"}),
    ("statements", ["C"], {"company": "chuen"}),
    ("receivables", ["chuen"], {}),
    ("overdue", ["chuen"], {}),
    ("monthly_close", ["chuen", "2025-05"], {}),
    ("close_month", ["chuen", "2025-06"], {}),
    ("journal", ["chuen", "2025-05"], {}),
    ("collect", ["chuen"], {}),
    ("collection", ["chuen-only"], {}),
    ("time_barred", ["chuen"], {}),
    ("work_list", ["chuen"], {}),
    ("unit_prices", ["chuen", "2025-05"], {}),
    ("advice", ["chuen-only"], {}),
    ("what_if", [Scenario(fuel_percent=5, company="chuen")], {}),
    ("replay", [], {"supply_point": "chuen-point"}),
    ("bill", [], {"company": "chuen"}),
    ("execute", [RunBills(supply_point="chuen-point")], {}),
    ("preview", [Cancel(contract="chuen-contract", on=JUN10)], {}),
]
WHOLE = {"eventsourcing": [], "verify": [], "rebuild": [], "copy_to": ["never-written.db"]}


def refusal_of(ledger, method, arguments=(), options=None):
    with pytest.raises(Refusal) as refused:
        answer(lambda one: getattr(one, method)(*arguments, **options or {}), ledger)
    return refused.value.code


def test_no_answer_shows_anything_of_another_company(ledger, ota):
    nobody = ledger.acting_as("new", "admin", [])
    for name, call in WIDE.items():
        assert "chuen" in repr(answer(call, ledger)), name
        assert "chuen" not in repr(answer(call, ota)), name
    assert ota.account("C").balance == yen(HOT, 60)
    assert [*nobody.invoices(), *nobody.overdue(), *nobody.holds(), *nobody.receivables()] == []
    assert (nobody.replay().checked, nobody.bill().examined) == (0, 0)


def test_what_belongs_to_another_company_is_not_found(ota, ledger):
    for aimed in AIMED:
        assert refusal_of(ota, *aimed) == "not_found", aimed
    for method, arguments in WHOLE.items():
        assert refusal_of(ota, method, arguments) == "forbidden"

    desk = Desk(ota)
    for entry in ledger.history(company="chuen"):
        if entry.company:
            assert desk.refused("reverse", event=entry.event, reason="x")["code"] == "not_found", (
                entry
            )
    payment = {"customer": "C", "on": JUN10, "amount": 88, "company": "chuen"}
    assert desk.refused("record_payment", **payment)["code"] == "not_found"
    assert desk.refused("record_payment", **payment, id="theirs")["code"] == "id_reused"
    assert desk.refused("erase_customer", customer="C", reason="x")["code"] == "forbidden"
    assert desk.pay(JUN10, 100_000)["account"]["by_company"] == {"ota": yen(HOT, 60) - 100_000}


def test_every_method_of_the_ledger_is_tried_here():
    public = {name for name in dir(Ledger) if not name.startswith("_")}
    untried = public - {*WIDE, *WHOLE, *(method for method, _, _ in AIMED)}
    assert untried <= {"open", "create", "close", "acting_as", "seal", "today"}


def test_a_role_limits_what_may_be_done_and_the_user_is_the_actor(desk, ledger):
    billed(desk, HOT, 60)
    auditor, clerk, supervisor = (
        ledger.acting_as(r, r) for r in ("auditor", "clerk", "supervisor")
    )
    cancel = Cancel(contract="K", on=JUN10, actor="someone-else")
    for user, *call in (
        (auditor, "execute", [cancel]),
        (auditor, "preview", [cancel]),
        (clerk, "bill"),
        (clerk, "seal"),
        (clerk, "close_month", ["ota", "2025-05"]),
        (supervisor, "rebuild"),
        (supervisor, "copy_to", ["never-written.db"]),
    ):
        assert refusal_of(user, *call) == "forbidden"
    for command, fields in (("refund", {}), ("write_off", {"reason": "x"}), ("open_balance", {})):
        assert (
            Desk(clerk).refused(command, customer="C", on=JUN10, amount=1, **fields)["code"]
            == "forbidden"
        )
    clerk.execute(cancel)
    assert next(auditor.history()).actor == "clerk"
    assert auditor.verify().ok


def test_a_clerk_cannot_reverse_what_only_a_supervisor_may_enter(desk, ledger):
    billed(desk, HOT, 60)
    (event,) = desk.do("write_off", customer="C", on=JUN10, amount=1, reason="x")["events"]
    clerk = Desk(ledger.acting_as("ito", "clerk"))
    assert clerk.refused("reverse", event=event, reason="x")["code"] == "forbidden"
