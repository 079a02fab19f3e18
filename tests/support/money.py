"""Expected yen, worked from the tariffs' figures without the product, and short stories to test.

With the made-up fuel prices of `support.FUEL`, and no subsidy from 2025-05 to 2025-07:
  Ota    90,000 × 0.7720 + 100,000 × 0.0355 + 95,000 × 0.0085 → 73,840; +3,500; × 0.080 × 1.1 = 3.08
  Chuen  90,000 × 0.9400 + 95,000 × 0.0645 → 90,730; +7,900; × 0.082 × 1.1 = 7.1258 → 7.12
"""

from datetime import date
from decimal import Decimal

OTA, HOT, CHUEN, COGEN = "ota/general", "ota/hot-plan", "chuen/general", "chuen/cogeneration"
APR11, MAY10, JUN10, JUL10 = "2025-04-11", "2025-05-10", "2025-06-10", "2025-07-10"

_ADJUSTMENT = {"ota": "3.08", "chuen": "7.12"}
_OTA_LOW = [(15, "824.48", "206.53")]
_TABLES = {
    OTA: [*_OTA_LOW, (80, "1374.48", "169.85"), (200, "3144.95", "147.71")],
    HOT: [*_OTA_LOW, (38, "1374.48", "169.85"), (9999, "2577.14", "138.20")],
    CHUEN: [(10, "900", "280"), (25, "1000", "270"), (100, "2000", "230")],
    COGEN: [(9999, "943.80", "133.45")],
}


def yen(plan, usage, days=30, *, of=30, table_usage=None, extra=0):
    """`days` of a basic charge for `of` days. `extra` is added to the unit price."""
    by = Decimal(usage) * of / days if table_usage is None else table_usage
    basic, unit = next((b, u) for up_to, b, u in _TABLES[plan] if by <= up_to)
    unit = Decimal(unit) + Decimal(_ADJUSTMENT[plan.partition("/")[0]]) + Decimal(extra)
    return int(Decimal(int(Decimal(basic) * days * 100 / of)) / 100 + unit * usage)


def tax(total):
    return total // 11


def late(total):
    return total * 103 // 100


def surcharge(total):
    return late(total) - total


day = date.fromisoformat


def billed(desk, plan, *usages, point="P", customer="C", contract="K"):
    """Supplies from 11 April 2025, then reads and bills on each 10th. Gives the invoices."""
    desk.new_supply(plan, APR11, point=point, customer=customer, contract=contract)
    reading, invoices = 100, []
    for month, usage in enumerate(usages, 5):
        reading += usage
        desk.read(f"2025-{month:02}-10", reading, point=point)
        invoices += desk.bill(f"2025-{month:02}-10", point)["documents"]
    return invoices


def correct(desk, on, reading, point="P", **fields):
    fields |= {"on": on, "reading": reading, "reason": "misread"}
    return desk.do("correct_reading", supply_point=point, **fields)


def reverse(desk, result):
    return desk.do("reverse", event=result["events"][-1], reason="entered by mistake")


def totals(run):
    return [(document["kind"], document["total"]) for document in run["documents"]]


def assert_sound(ledger):
    """Nothing is left to issue, replay agrees with what was, and the views agree with the log."""
    again, replayed = ledger.bill(), ledger.replay()
    assert (again.issued, again.corrected) == (0, 0)
    assert (replayed.found, replayed.waiting) == ((), ())
    assert ledger.verify().faults == ()
