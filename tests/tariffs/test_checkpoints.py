"""Whatever a supply has on top of its plan, a run from a checkpoint issues what its history says."""

from datetime import date, timedelta
from random import Random

import pytest

from yakkan.projections import queue
from yakkan.projections.billing.assessment import assess

from support import lines as k
from support.bank import ACCOUNT

LINES = (
    k.line("set", option="set", rate="0.03", for_months=4, every_plan=True),
    k.line("eco", option="eco", amount=50, districts=["hill"]),
    k.line("slip", "fee", amount=330, pays_by=["slip"], every_plan=True),
    k.line("paper", "fee", amount=110, delivery=["paper"]),
    k.line("notice", "fee", amount=200, per="stop_notice", every_plan=True),
    k.line("help", "subsidy", amount=700, total_cap=1000, months=[8, 9, 10], every_plan=True),
)
PLUS = k.version(
    k.line("welcome", amount=9, for_months=5),
    plan=k.PLAN,
    contract=k.contract("peak"),
    seasons=k.seasons(k.table(blocks=k.BLOCKS, per_quantity={"peak": 10})),
)


def something(shop, dice, on):
    """Many are refused, as a clerk's would be."""
    option, charge = {"option": dice.choice(["set", "eco"])}, {"charge": dice.choice("abc")}
    how = dice.choice([{}, {"monthly": True}, {"parts": 3}])
    point, customer = {"supply_point": "P"}, {"customer": "C", "company": "kaku"}
    command, fields = dice.choice(
        [
            ("start_option", point | option),
            ("start_option", point | option),
            ("end_option", point | option),
            ("add_charge", point | charge | how | {"amount": 1000, "description": "修理"}),
            ("end_charge", point | charge),
            ("record_stop_notice", point),
            ("amend_supply_point", point | {"district": dice.choice(["hill", "town"])}),
            ("set_mandate", customer | ACCOUNT),
            ("end_mandate", customer),
            ("set_billing_way", customer | {"delivery": dice.choice(["web", "paper"])}),
            ("change_capacity", {"contract": "K", "facts": {"peak": dice.randint(1, 9)}}),
        ]
    )
    shop.attempt(command, on=str(on), **fields)


@pytest.mark.parametrize("seed", range(4))
def test_runs_issue_what_the_whole_history_says(shop, seed):
    dice, resumed = Random(seed), 0
    districts = {"hill": {"name": "丘"}, "town": {"name": "町", "gas": "city"}}
    shop.open(k.version(*LINES), PLUS, districts=districts)
    if seed % 2:
        shop.join(k.PLAN, "2025-05-01", facts={"peak": 5})
    for month in range(4, 18):
        day = date(2025 + month // 12, month % 12 + 1, 10)
        for _ in range(dice.choice([0, 0, 1, 3])):
            something(shop, dice, day + timedelta(dice.choice([-45, -20, -1, 0, 1, 20, 45])))
        shop.dial += dice.randint(0, 30)
        shop.read(str(day), shop.dial)
        with shop.ledger.runtime.reading() as reader:
            resumed += any(row.checkpoint for row in queue.VIEW.where(reader.tx))
        shop.run(str(day))
        with shop.ledger.runtime.reading() as reader:
            site = reader.site("P")
        right = [(one.bill.total, one.bill.tax) for one in assess(site)]
        assert [one.net()[1:] for one in site.billing.issued.values()] == right
    assert resumed
