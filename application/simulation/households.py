"""One made-up household's story, the same every time for a seed and a number."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from random import Random

from ...domain.account.events import PaymentRecorded
from ...domain.billing.record import Issued
from ...domain.contract import events as contract
from ...domain.days import DAY, Month, add_months, day_in
from ...domain.events import Event
from ...domain.metering import events as meter
from ...domain.rounding import ZERO
from ...domain.tariff.rulebook import Rulebook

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
        random = self._random = Random(self.seed << 32 | self.number)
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

    def before_the_last_month(self, book: Rulebook, today: date) -> Iterator[Event]:
        random, first = self._random, add_months(self.last, -self.months)
        start, dial = self.reading_on(first) + DAY, Decimal(self._opening)
        yield meter.SupplyPointRegistered(
            on=today,
            supply_point=self.supply_point,
            company=self.company,
            reading_day=self.reading_day,
            meter_digits=_DIGITS,
        )
        yield meter.SupplyStarted(on=start, customer=self.customer, reading=dial)
        joined = 0 if random.random() < 0.9 else random.randrange(self.months)
        for count in range(self.months):
            month = add_months(first, count)
            day = self.reading_on(month)
            if count:
                dial += self.use(month, random)
                if random.random() < 0.005:
                    yield meter.ReadingEstimated(on=day, month=month)
                else:
                    yield meter.ReadingRecorded(on=day, month=month, reading=dial)
                if random.random() < 0.002:
                    yield meter.MeterExchanged(on=day + DAY, old_reading=dial, new_reading=ZERO)
                    dial = ZERO
            if self.plan and count == joined:
                yield from self._joins(book, self.plan, day - 3 * DAY)

    def _joins(self, book: Rulebook, plan: str, on: date) -> Iterator[Event]:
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

    def last_reading(self, dial: Decimal, months_unread: int) -> Event:
        use = self.use(self.last, self._random) * months_unread
        return meter.ReadingRecorded(
            on=self.reading_on(self.last), month=self.last, reading=dial + use
        )

    def payments(self, issued: list[Issued], today: date) -> Iterator[Event]:
        """Most pay in the early period. Some are late, pay round sums, or stop."""
        random = self._random
        for one in issued[:-2] if self.stops_paying else issued:
            late = self.pays_late and random.random() < 0.5
            day = one.invoice.bill.period_end + DAY * random.randint(*(26, 29) if late else (5, 19))
            amount = one.net()[1]
            amount += -amount % 1000 if self.rounds_up else 0
            bill = one.invoice.bill
            if late and bill.late_total and random.random() < 0.7:
                amount += bill.late_total - bill.total
            if amount > 0 and day <= today:
                yield PaymentRecorded(
                    on=day, customer=self.customer, company=self.company, amount=amount
                )
