"""Short ways to test a tariff. Expected yen are model-labelled: worked out from the tariff texts.

At the made-up prices of `support.FUEL` the unit prices, before any subsidy, are:

    tomakomai  +15.91    A 331.43, B 309.50, C 287.62; general 541.55, 486.55, 439.55
    tsuyama    +11.4224  type 1 148.81, type 2 160.91; general 291.42, 281.42, 241.42, 221.42
    ota        +3.08     A 209.61, B 172.93, C 141.28; general 209.61, 172.93, 150.79, 137.46
    chuen      +7.1258   140.57; general 287.12, 277.12, 237.12, 217.12
    innoshima  +20.8527  219.12; general 300.85, 290.85, 250.85, 230.85
"""

import tomllib
from datetime import date, timedelta
from decimal import Decimal

from yakkan.application.tariffs.quotes import Quoter
from yakkan.application.tariffs.tariff_files import SHIPPED

from . import ELIGIBLE, FUEL

_QUOTER = Quoter(samples=True)
# The month of a period's last day, and the fuel window that every one of the tariffs lists for it.
WINDOWS = {
    "2025-01-31": "2024-08…2024-10",
    "2028-02-29": "2027-09…2027-11",
    "2025-03-01": "2024-10…2024-12",
    "2025-04-30": "2024-11…2025-01",
    "2025-05-01": "2024-12…2025-02",
    "2025-06-30": "2025-01…2025-03",
    "2025-07-01": "2025-02…2025-04",
    "2025-08-31": "2025-03…2025-05",
    "2025-09-01": "2025-04…2025-06",
    "2025-10-31": "2025-05…2025-07",
    "2025-11-01": "2025-06…2025-08",
    "2025-12-31": "2025-07…2025-09",
}


def quote(plan, usage, period_end="2025-06-10", **given):
    ask = {"plan": plan, "period_end": period_end, "usage": str(usage), "capacity": 8}
    return _QUOTER.quote(ask | FUEL | given)


def unit(plan, usage=10, period_end="2025-06-10", **given):
    return f"{quote(plan, usage, period_end, **given).unit_price:.2f}"


def worked(quoted, name):
    """The first line of a quote's working with this name, as JSON."""
    return next(s for s in quoted.model_dump(mode="json")["steps"] if s["step"] == name)


def windows(plan):
    """The fuel window that is used for each day of `WINDOWS`."""
    said = {end: str(worked(quote(plan, 10, end), "fuel_average")) for end in WINDOWS}
    return {end: next(w for w in WINDOWS.values() if w in text) for end, text in said.items()}


def pick(fields, *names):
    return tuple(fields[name] for name in names)


def why(refused):
    return pick(refused, "code", "clause")


def day_before(day):
    return str(date.fromisoformat(day) - timedelta(1))


def supplied(desk, company, since="2024-03-11", **registration):
    """A customer on the general tariff, with a reading of 100 on the day that they moved in."""
    desk.register(company, **registration)
    desk.move_in(since)


def switched(desk, plan, on="2024-04-01", **supply):
    """By default the plan starts on 2024-04-11, and a 12-month term ends on 2025-04-10."""
    supplied(desk, plan.partition("/")[0], **supply)
    return desk.join(plan, on)["contract"]


def obstacles(desk, plan, *changes):
    """For each change to an eligible set of answers, the clauses that it fails."""
    desk.register(plan.partition("/")[0])
    found = [
        desk.apply(plan, "2025-04-01", f"K{n}", facts=change)["findings"]
        for n, change in enumerate(changes)
    ]
    return [[f["clause"] for f in each if f["code"] == "not_eligible"] for each in found]


def reapply(desk, plan, on, contract="K2", **fields):
    """Applies again, and gives the result of asking for approval that day."""
    desk.apply(plan, on, contract, **fields)
    if plan.startswith("innoshima"):
        desk.do("record_inspection", contract=contract, on=on, result="confirmed")
    return desk.attempt("approve", contract=contract, on=on)


def passes_from(desk, refused, command="approve", **fields):
    """Checks that the command fails on the day before `passes_on` and passes on it."""
    day = refused["passes_on"]
    assert desk.refused(command, on=day_before(day), **fields)["code"] == refused["code"]
    desk.do(command, on=day, **fields)
    return day


def invoice(desk, on, reading, **fields):
    """Records a reading, and gives the bill of the period that it closes."""
    desk.read(on, reading, **fields)
    run = desk.bill(on)
    assert not run["holds"], run["holds"]
    return run["documents"][-1]


def parts(document, *names):
    """Quantities come as numbers, so that 30 equals 30.0."""
    return [
        tuple(Decimal(part[n]) if n in ("usage", "basic") else part[n] for n in names)
        for part in document["bill"]["parts"]
    ]


def shipped(plan):
    """The content of a plan's file, to be changed into a made-up version."""
    (path,) = SHIPPED.glob(f"{plan}.*.toml")
    return tomllib.loads(path.read_text("utf-8"), parse_float=Decimal)


def add_version(desk, plan, effective, basic=1000, unit_price=100, **changes):
    """A made-up version with one table and no fuel-cost adjustment."""
    table = {"clause": "x", "name": "A", "basic": basic, "unit_price": unit_price}
    made_up = {
        "effective": effective,
        "source": "Made up",
        "fuel": None,
        "transition": None,
        "tax": {"clause": "x", "basis": shipped(plan)["tax"]["basis"]},
        "seasons": [{"clause": "x", "tables": [table]}],
    }
    return desk.do("add_tariff", version=shipped(plan) | made_up | changes)


def add_other_plan(desk, plan):
    """A second, made-up optional plan of the same company, which asks the same questions."""
    other = plan.partition("/")[0] + "/other"
    rules = shipped(plan)["contract"] | {"family": "other", "bar": None, "arrears": None}
    desk.do("add_tariff", version=shipped(plan) | {"plan": other, "contract": rules})
    return {"plan": other, "facts": ELIGIBLE[plan]}


def topics(desk, contract="K"):
    """What the log holds for a contract, without the `contract.` in front."""
    with desk.ledger.runtime.reading() as reader:
        site, _ = reader.contract(contract)
    events = [entry.event for entry in site.history]
    return [e.topic.partition(".")[2] for e in events if vars(e).get("contract") == contract]


def awaiting_staff(desk, contract="K"):
    with desk.ledger.runtime.reading() as reader:
        return [event.topic for event in reader.contract(contract)[1].awaiting_review()]
