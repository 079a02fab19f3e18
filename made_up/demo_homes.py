"""The demo's made-up customers, and their ordinary months: a reading, a bill and a payment."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial

from ..domain.account.asking import earlier_unpaid
from ..projections import accounts
from .demo_office import MONTHS, Office
from .households import FACTS

CLERK, SUPERVISOR, READER, BILLING = "clerk", "supervisor", "meter-reader", "billing"
PAY_DAY = 26
EVER = MONTHS + 2
_SEASON = (17, 16, 14, 11, 8, 6, 5, 5, 5, 7, 11, 15)  # Tenths of an average month's usage.
_PEOPLE = [
    ("佐藤 花子", "サトウ ハナコ", "tomakomai/eco-home", 15, 22),
    ("鈴木商店", "スズキショウテン", "tsuyama/summer-ac-1", 20, 400),
    ("高橋 一郎", "タカハシ イチロウ", "ota/hot-plan", 12, 48),
    ("田中 陽子", "タナカ ヨウコ", "chuen/cogeneration", 18, 60),
    ("伊藤 健", "イトウ ケン", "innoshima/gch", 15, 45),
    ("渡辺 恵", "ワタナベ メグミ", "ota/general", 18, 52),
    ("山本 誠", "ヤマモト マコト", "chuen/general", 12, 24),
    ("中村 葵", "ナカムラ アオイ", "tsuyama/general", 15, 18),
    ("小林 太郎", "コバヤシ タロウ", "tomakomai/eco-home", 12, 17),
    ("加藤 直美", "カトウ ナオミ", "innoshima/gch", 20, 38),
    ("佐藤 大輔", "サトウ ダイスケ", "innoshima/general", 18, 33),
    ("松本 涼", "マツモト リョウ", "tsuyama/general", 18, 20),
    ("井上食堂", "イノウエショクドウ", "tsuyama/summer-ac-2", 15, 150),
]
APPLICANT = 12  # The number of a customer who is never supplied.


@dataclass
class Home:
    """The fields from `first` on say where a story departs from the routine, by month."""

    number: int
    name: str
    kana: str
    plan: str
    reading_day: int
    level: int
    first: int = 0
    unread: set[int] = field(default_factory=set[int])
    unpaid: set[int] = field(default_factory=set[int])
    misread_by: dict[int, int] = field(default_factory=dict[int, int])
    new_meter_after: int | None = None
    away: set[int] = field(default_factory=set[int])
    meter_expires: str | None = None

    def __post_init__(self) -> None:
        self.customer, self.point, self.contract = (f"{kind}{self.number:02}" for kind in "CPK")
        self.company = self.plan.partition("/")[0]

    def dial(self, office: Office, month: int) -> Decimal:
        """What the meter really shows on that month's reading day."""
        since, dial = self.first, Decimal(100 * self.number)
        if self.new_meter_after is not None and month > self.new_meter_after:
            since, dial = self.new_meter_after, Decimal(0)
        for number in sorted({*range(since + 1, month + 1)} - self.away):
            tenths = self.level * _SEASON[office.day(number, 1).month - 1] + number * 7 % 23
            dial += Decimal(tenths).scaleb(-1) if self.company == "tomakomai" else tenths // 10
        return dial

    def application(self, plan: str, contract: str | None = None) -> dict[str, object]:
        ids: dict[str, object] = {"customer": self.customer, "supply_point": self.point}
        return ids | {"contract": contract or self.contract, "plan": plan, "facts": FACTS[plan]}


def homes() -> list[Home]:
    return [Home(n + (n >= APPLICANT), *person) for n, person in enumerate(_PEOPLE, 1)]


def register(office: Office, number: int, name: str, kana: str) -> None:
    """No such telephone number exists."""
    details = {"name": f"{name}（架空）", "kana": kana, "telephone": f"000-0000-{number:04}"}
    office.do("register_customer", customer=f"C{number:02}", **details)


def plan_routine(office: Office, home: Home) -> None:
    office.plan(office.day(home.first, 2), CLERK, partial(_sign_up, office, home))
    moved_in, dial = office.day(home.first, home.reading_day + 1), home.dial(office, home.first)
    here = {"supply_point": home.point}
    office.enter(moved_in, CLERK, "start_supply", **here, customer=home.customer, reading=dial)
    for month in range(home.first + 1, MONTHS + 2):
        if month not in home.unread:
            day = office.day(month, home.reading_day)
            reading = home.dial(office, month) + home.misread_by.get(month, 0)
            office.enter(day, READER, "record_reading", **here, reading=reading)
        if month not in home.unpaid:
            office.plan(office.day(month, PAY_DAY), BILLING, partial(pay, office, home))


def _sign_up(office: Office, home: Home) -> None:
    register(office, home.number, home.name, home.kana)
    office.do(
        "register_supply_point",
        supply_point=home.point,
        company=home.company,
        reading_day=home.reading_day,
        address=f"架空市見本町{home.number}丁目1-{home.reading_day}",
        meter_digits=5,
        meter_number=f"M-{home.number:04}",
        meter_expires=home.meter_expires or office.month(MONTHS + 60 + home.number),
        walking_order=10 * home.number,
    )
    if home.plan in FACTS:
        on = office.clock().date()
        applied = office.do("apply", on=on, **home.application(home.plan))
        if applied.findings:  # This tariff wants an inspection first.
            office.do("record_inspection", contract=home.contract, on=on, result="confirmed")
        office.do("approve", contract=home.contract, on=on)


def pay(office: Office, home: Home, percent: int = 100) -> list[int]:
    """Pays that much of what each open document asks, and gives the events."""
    with office.ledger.runtime.reading() as reader:
        account = accounts.of(reader.tx, reader.book, [home.customer])
    paid = {"customer": home.customer, "on": office.clock().date(), "method": "transfer"}
    return [
        office.do("record_payment", amount=one.amount * percent // 100, **paid).events[0]
        for own in account.values()
        for one in earlier_unpaid(own.debts)
    ]


def last_invoice(office: Office, home: Home) -> str | None:
    documents = office.ledger.invoices(supply_point=home.point)
    return [one.number for one in documents if one.kind == "invoice"][-1]
