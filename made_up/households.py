"""One made-up household's story, the same every time for a seed and a number."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from random import Random
from typing import Any

from ..domain.account.account import Account
from ..domain.account.debts import Debt, Demand
from ..domain.account.events import PaymentRecorded
from ..domain.account.lateness import late_charge
from ..domain.contract import events as contract
from ..domain.days import DAY, Month, add_months, day_in, month_bounds
from ..domain.events import Event
from ..domain.metering import events as meter
from ..domain.rounding import ZERO
from ..domain.tariff.rulebook import Rulebook

_HOME = {"dwelling": "dedicated", "household_use": True}
_AIR = {"gas_air_conditioning": True, "dedicated_meter": True, "rated_input_kw": "100"}
FACTS: dict[str, dict[str, bool | str]] = {
    "tomakomai/eco-home": _HOME
    | {
        "heater_efficiency_percent": "95",
        "latent_heat_recovery": True,
        "heats_and_supplies_hot_water": True,
        "single_meter": True,
    },
    "tsuyama/summer-ac-1": _AIR,
    "tsuyama/summer-ac-2": _AIR,
    "ota/hot-plan": _HOME | {"hot_water_heating": True, "max_hourly_m3": "6"},
    "chuen/cogeneration": _HOME
    | {"generator": "gas_engine", "generator_output_kw": "1", "hot_water_heating": True},
    "innoshima/gch": _HOME | {"central_heating": True},
}
_AIR_CAPACITY = 8  # 100 kW at the sample heat of 45 MJ.
_PLANS = [plan for plan in FACTS for _ in range(1 if plan.startswith("tsuyama") else 4)]
_SEASON = (1.7, 1.6, 1.4, 1.1, 0.8, 0.6, 0.5, 0.5, 0.5, 0.7, 1.1, 1.5)
_FAMILY = (
    "佐藤 サトウ,鈴木 スズキ,高橋 タカハシ,田中 タナカ,伊藤 イトウ,渡辺 ワタナベ,山本 ヤマモト"
)
_GIVEN = "太郎 タロウ,花子 ハナコ,一郎 イチロウ,陽子 ヨウコ,健 ケン,恵 メグミ,誠 マコト,葵 アオイ"
_NAMES = [
    (f"{family.split()[0]} {given.split()[0]}", f"{family.split()[1]} {given.split()[1]}")
    for family in _FAMILY.split(",")
    for given in _GIVEN.split(",")
]
_DIGITS = 6
_VERIFIED_MONTHS = 120


def supply_point_id(number: int) -> str:
    return f"{number:017}"


@dataclass
class Household:
    """Its periods end in the `months` months up to `last`."""

    seed: int
    number: int
    last: Month
    months: int

    def __post_init__(self) -> None:
        random = Random(self.seed << 32 | self.number)
        self.supply_point = supply_point_id(self.number)
        self.customer, self.contract = f"C{self.number:07}", f"K{self.number:07}"
        plan = random.choice(_PLANS)
        self.company = plan.partition("/")[0]
        self.plan = plan if random.random() < 0.6 else None
        self.reading_day = random.randint(1, 31)
        self._level = random.uniform(12, 45) * (12 if plan.startswith("tsuyama") else 1)
        self._opening = random.randint(0, 5000)
        self.pays_late = random.random() < 0.06
        self.stops_paying = random.random() < 0.02
        self.rounds_up = random.random() < 0.01
        joined = 0 if random.random() < 0.9 else random.randrange(self.months)
        self._joins_in = add_months(self.last, joined - self.months)
        self._meter_size = Decimal(16 if plan.startswith("tsuyama") else 4)

    def details(self) -> tuple[dict[str, str], dict[str, str]]:
        """The customer's and the supply point's. No such telephone number or town exists."""
        name, kana = _NAMES[self.number % len(_NAMES)]
        person = {"name": f"{name}（架空）", "kana": kana, "telephone": f"000-{self.number:07}"}
        return person, {"address": f"架空市{self.number // 400 + 1}丁目{self.number % 400 + 1}番"}

    def reading_on(self, month: Month) -> date:
        return day_in(month, self.reading_day)

    def use(self, month: Month, random: Random) -> Decimal:
        tenths = int(10 * self._level * _SEASON[int(month[5:]) - 1] * random.uniform(0.85, 1.15))
        return Decimal(tenths).scaleb(-1) if self.company == "tomakomai" else Decimal(tenths // 10)

    def _chance(self, what: str, month: Month) -> Random:
        return Random(f"{self.seed} {self.number} {what} {month}")

    def moves_in(self, month: Month, today: date) -> Iterator[Event]:
        yield meter.SupplyPointRegistered(
            on=today,
            supply_point=self.supply_point,
            company=self.company,
            reading_day=self.reading_day,
            meter_digits=_DIGITS,
            meter_number=f"M{self.number:07}",
            meter_size=self._meter_size,
            meter_expires=add_months(self.last, 1 + self.number * 7 % _VERIFIED_MONTHS),
            walking_order=self.number,
        )
        start, dial = self.reading_on(month) + DAY, Decimal(self._opening)
        yield meter.SupplyStarted(on=start, customer=self.customer, reading=dial)

    def is_read(self, month: Month, dial: Decimal, months_unread: int) -> Iterator[Event]:
        random, day = self._chance("reading", month), self.reading_on(month)
        dial += self.use(month, random) * months_unread
        luck = random.random() if month < self.last else 1
        if luck < 0.005:
            yield meter.ReadingEstimated(on=day, month=month)
            return
        yield meter.ReadingRecorded(on=day, month=month, reading=dial)
        if luck < 0.007:
            plate = self.new_plate(month)
            yield meter.MeterExchanged(on=day + DAY, old_reading=dial, new_reading=ZERO, **plate)

    def new_plate(self, month: Month, name: str = "M") -> dict[str, Any]:
        return {
            "meter_number": f"{name}{self.number:07}-{month}",
            "meter_size": self._meter_size,
            "meter_expires": add_months(month, _VERIFIED_MONTHS),
        }

    def joins(self, book: Rulebook, month: Month) -> Iterator[Event]:
        if not self.plan or month != self._joins_in:
            return
        plan, on = self.plan, self.reading_on(month) - 3 * DAY
        rules, name = book.rules(plan, on), self.contract
        yield contract.Applied(
            on=on,
            contract=name,
            supply_point=self.supply_point,
            customer=self.customer,
            plan=plan,
            facts=FACTS[plan],
        )
        if rules.inspection_first:
            yield contract.Inspected(on=on, contract=name, result="confirmed", effect="none")
        yield contract.Approved(
            on=on,
            contract=name,
            clause=rules.term.clause,
            plan=plan,
            start=rules.start,
            term=rules.term,
            capacity=_AIR_CAPACITY if rules.capacity else None,
            sample=bool(rules.capacity),
        )

    def pays(self, payer: str, account: Account, month: Month) -> Iterator[PaymentRecorded]:
        """Most pay what each document asks, in time. Some are late, pay round sums, or stop."""
        if self.stops_paying and month >= add_months(self.last, -1):
            return
        documents: dict[Demand, list[Debt]] = {}
        for debt in account.unpaid:
            if debt.demand:
                documents.setdefault(debt.demand, []).append(debt)
        random, (first, last) = self._chance("payment", month), month_bounds(month)
        for demand, debts in documents.items():
            amount, days_left = sum(debt.unpaid for debt in debts), (demand.pay_by - first).days
            if days_left < 0 or (self.pays_late and random.random() < 0.5):
                day = first + DAY * (max(days_left, 0) + random.randint(1, 8))
                if random.random() < 0.6:  # The others leave the late charge to the next invoice.
                    amount += sum(
                        late_charge(d.late_terms, demand.pay_by, day).total for d in debts
                    )
            else:
                day = first + DAY * random.randint(0, min(days_left, 19))
            amount += -amount % 1000 if self.rounds_up else 0
            if day <= last:
                yield PaymentRecorded(on=day, customer=payer, company=self.company, amount=amount)
