"""Whoever pays what a paper asks, by slip or by transfer and by its day, is never late with it."""

from datetime import date, timedelta
from random import Random

import pytest

from yakkan.application import unidentified_money

from support.deposits import advice, bank_csv, number_of, report, slip, statement, store_file

KANA = {"C": "ｶｸｳ ﾀﾛｳ", "H": "ﾐﾎﾝ ﾊﾅｺ"}
POINTS = "PC", "P2"


def first_day(document):
    return date.fromisoformat(document["early_until"] or document["due_on"])


class Household:
    """Pays most papers in time. The others it pays late or never, and it sometimes pays too much."""

    def __init__(self, desk, load, random):
        self.desk, self.load, self.random = desk, load, random
        self.punctual, self.files, self.whose = [], [], {}

    def receives(self, document):
        random, yen = self.random, document["amount_due"]
        issued, last = date.fromisoformat(document["issued_on"]), first_day(document)
        if yen <= 0 or random.random() < 0.1:
            return
        if random.random() < 0.3:
            self.pays(document, last + timedelta(2), yen, named=True)
            return
        self.punctual.append(document)
        on = random.choice([issued, issued + timedelta(9), last])
        self.pays(document, on, yen, named=random.random() < 0.8)
        if random.random() < 0.2:
            self.pays(document, on + timedelta(1), 700, named=True)

    def pays(self, document, on, yen, *, named):
        random, on = self.random, str(on)
        if named and random.random() < 0.5:
            code = slip(number_of(document), yen)
            kinds = random.sample(["01", "02"], random.choice([1, 2]))
            self.files += [("store-payments", store_file(report(k, code, on))) for k in kinds]
            return
        payer = (
            f"{number_of(document) if named else document['number']} {KANA[document['customer']]}"
        )
        self.whose[payer] = document
        for form in random.sample([advice, statement, bank_csv], 2):
            self.files.append(("transfers", form((on, yen, payer))))

    def reports_come(self, share):
        self.random.shuffle(self.files)
        for _ in range(int(len(self.files) * share)):
            assert self.load(*self.files.pop()).ok


@pytest.mark.parametrize("seed", range(6, 10))
def test_a_punctual_payer_owes_no_more(home, desk, load, ledger, seed):
    random = Random(seed)
    household = Household(desk, load, random)
    household.receives(home())
    desk.new_supply("chuen/general", "2025-05-11", point="P2")
    desk.do("register_customer", customer="H", name="見本", kana=KANA["H"])
    passes_in = random.randrange(7, 10)
    for month in range(6, 10):
        day = f"2025-{month:02}-10"
        household.reports_come(random.choice([0.5, 1, 1]))
        for point in POINTS:
            desk.read(day, 30 * month, point)
            if random.random() < 0.3:
                mended = {"on": f"2025-{month - 1:02}-10", "reading": 30 * month - 45}
                desk.attempt("correct_reading", supply_point=point, reason="x", **mended)
            for document in desk.bill(day, point)["documents"]:
                household.receives(document)
        if month == passes_in:
            passing = {"supply_point": random.choice(POINTS), "on": f"2025-{month:02}-12"}
            desk.do("transfer_supply", customer="H", reason="heir", **passing)
    household.reports_come(1)

    assert unidentified_money(ledger) == []
    statements = [one for customer in KANA for one in ledger.statements(customer)]
    unpaid = {debt.number for one in statements for debt in one.unpaid}
    charges = [line for one in statements for line in one.lines if line.kind == "late_charge"]
    assert household.punctual
    for number in (document["number"] for document in household.punctual):
        assert number not in unpaid
        assert sum(line.amount for line in charges if line.invoice == number) == 0, number


@pytest.mark.parametrize("passes", POINTS)
def test_an_invoice_with_another_points_late_charge_outlives_a_change_of_name(
    home, desk, load, ledger, passes
):
    may = home()
    desk.pay("2025-06-05", may["total"])
    desk.new_supply("chuen/general", "2025-05-11", point="P2")
    desk.read("2025-06-10", 130, "P2")
    (june,) = desk.bill("2025-06-10", "P2")["documents"]
    assert june["amount_due"] > june["total"]
    desk.do("register_customer", customer="H", name="見本")
    desk.do("transfer_supply", supply_point=passes, on="2025-06-12", customer="H", reason="heir")
    code = slip(number_of(june), june["amount_due"])
    load("store-payments", store_file(report("02", code, "2025-06-20")))
    assert [ledger.account(one).balance for one in "CH"] == [0, 0]
