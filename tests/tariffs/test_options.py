"""A customer's options, and the prices that follow how the customer pays."""

from yakkan.application.tariffs.what_if import Scenario

from support import lines as k
from support import tariffs as t
from support.bank import ACCOUNT

SET, ECO = k.line("set", option="set", amount=100), k.line("eco", option="eco", amount=30)
EXCLUSIVE = k.version(SET, ECO, options={"eco": k.option("eco", excludes=["set"])})
SLIP = k.line("slip", "fee", amount=330, pays_by=["slip"])
PAPER = k.line("paper", "fee", amount=110, delivery=["paper"])


def mandate(shop, on, customer="C"):
    shop.do("set_mandate", customer=customer, company="kaku", on=on, **ACCOUNT)


def test_an_option_is_on_the_periods_that_end_while_it_runs(shop):
    shop.open(k.version(SET, ECO))
    shop.at("start_option", "2025-06-10", option="set")
    shop.at("start_option", "2025-06-11", option="eco")
    shop.at("end_option", "2025-08-09", option="set")
    assert shop.months(5, 6, 7, 8, 9) == [3000, 2900, 2870, 2970, 2970]


def test_an_option_has_conditions(shop):
    facts = {"kw": {"kind": "number", "label": k.words("kW")}}
    needs = {"clause": "4", "needs": k.words("5 kW"), "fact": "kw", "at_least": 5}
    shop.open(k.version(SET, options={"set": k.option("set", facts=facts, conditions=[needs])}))
    for answers in ({}, {"kw": 4}):
        refused = shop.not_at("start_option", k.MOVED_IN, option="set", facts=answers)
        assert t.why(refused) == ("not_eligible", "4")
    assert "kv" in shop.not_at("start_option", k.MOVED_IN, option="set", facts={"kv": 5})["message"]
    assert "it has set" in shop.not_at("start_option", k.MOVED_IN, option="sett")["message"]
    shop.at("start_option", k.MOVED_IN, option="set", facts={"kw": 5})
    assert shop.months(5) == [2900]


def test_options_that_exclude_each_other_never_run_together(shop):
    shop.open(EXCLUSIVE)
    shop.at("start_option", "2025-05-01", option="eco")
    for name in ("set", "eco"):
        assert shop.not_at("start_option", k.MOVED_IN, option=name)["code"] == "invalid_state"
    shop.at("end_option", "2025-05-31", option="eco")
    shop.at("start_option", "2025-06-01", option="set")
    assert "eco would still run on 2025-06-01" in shop.reverse("option.ended")["message"]
    assert shop.months(5, 6) == [2970, 2900]


def test_its_months_count_from_its_own_day(shop):
    shop.open(k.version(SET | {"for_months": 2}))
    shop.at("start_option", "2025-06-10", option="set")
    assert shop.months(5, 6, 7, 8) == [3000, 2900, 2900, 3000]


def test_one_entered_late_or_reversed_corrects_the_bills(shop):
    shop.open(k.version(SET))
    shop.months(5, 6, 7)
    shop.at("start_option", "2025-06-01", option="set")
    cause = shop.event("option.started")
    said = [t.pick(one, "total", "causes", "caused_by") for one in shop.run("2025-07-20")]
    assert said == [(-100, ["lines"], [cause])] * 2
    shop.at("end_option", "2025-06-30", option="set")
    assert shop.totals("2025-07-21") == [100]
    assert shop.reverse("option.started")["ok"]
    assert shop.totals("2025-07-22") == [100]
    shop.at("start_option", "2025-06-20", option="set")  # The old end was not of this one.
    assert shop.totals("2025-07-23") == [-100]


def test_the_next_customer_inherits_no_option_and_no_end(shop):
    shop.open(k.version(SET, ECO))
    shop.at("start_option", k.MOVED_IN, option="set")
    shop.at("end_option", "2025-06-01", option="set")
    shop.at("start_option", "2025-06-01", option="eco")
    assert shop.use("2025-05-10", 10, "end_supply")["total"] == 2900
    shop.do("register_customer", customer="D", name="架空 花子")
    shop.move_in("2025-05-11", 110, customer="D")
    assert shop.months(6) == [3000]
    shop.at("start_option", "2025-05-11", option="set")
    assert shop.totals("2025-06-11") == [-100]


def test_the_general_tariff_can_give_a_line_to_every_plan(shop):
    welcome = k.line("welcome", amount=7, for_months=2, every_plan=True)
    plus = k.version(plan=k.PLAN, seasons=k.seasons(k.table(unit_price=100)))
    shop.open(k.version(SET | {"every_plan": True}, ECO, welcome), plus)
    for name in ("set", "eco"):
        shop.at("start_option", k.MOVED_IN, option=name)
    shop.join(k.PLAN, "2025-05-01")
    assert shop.months(5, 6, 7) == [2863, 1893, 1900]


def test_a_fee_follows_the_mandate_and_the_way(shop):
    shop.open(k.version(SLIP, PAPER))
    mandate(shop, "2025-05-11")
    assert shop.months(5, 6) == [3440, 3110]
    shop.do("end_mandate", customer="C", company="kaku", on="2025-06-20")
    shop.do("set_billing_way", customer="C", on="2025-06-20", delivery="web")
    assert shop.months(7) == [3330]
    shop.do("set_billing_way", customer="C", on="2025-07-01", pays_by="card")
    assert shop.totals("2025-07-11") == [-330]
    assert shop.reverse("account.way_set")["ok"]
    assert shop.totals("2025-07-12") == [330]


def test_a_fee_that_is_added_later_knows_the_mandates(shop):
    shop.open(k.version())
    mandate(shop, k.MOVED_IN)
    assert shop.months(5) == [3000]
    assert shop.ledger.what_if(Scenario(drafts=[k.version(SLIP, PAPER)])).change == 110
    shop.do("add_tariff", version=k.version(SLIP, PAPER, effective="2025-06-01"))
    assert shop.months(6) == [3110]


def test_a_move_in_and_a_change_of_name_bring_the_customers_own_way(shop):
    shop.open(k.version(SLIP))
    for name in "DE":
        shop.do("register_customer", customer=name, name="架空 花子")
    mandate(shop, k.MOVED_IN, "D")
    shop.do("set_billing_way", customer="E", company="kaku", on=k.MOVED_IN, pays_by="card")
    assert shop.months(5) == [3330]
    shop.at("transfer_supply", "2025-05-20", customer="D", reason="Inherited")
    assert shop.months(6) == [3000]
    shop.do("end_mandate", customer="D", company="kaku", on="2025-06-20")
    assert shop.use("2025-07-10", 10, "end_supply")["total"] == 3330
    shop.move_in("2025-07-11", shop.dial, customer="E")
    assert shop.months(8) == [3000]
