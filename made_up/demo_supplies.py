"""The demo's latest customers: stops, a change of name, meters and their mistakes, and calls."""

from functools import partial

from ..words import say
from .demo_homes import (
    BILLING,
    CLERK,
    EVER,
    PAY_DAY,
    READER,
    SUPERVISOR,
    Home,
    pay,
    plan_routine,
    register,
)
from .demo_office import MONTHS, Office

_DAY = 15  # They are all read on it.


def plan_supplies(o: Office) -> None:
    """Each has been supplied for only as many months as the story needs."""

    def home(number: int, name: str, kana: str, company: str, level: int, first: int) -> Home:
        return Home(number, name, kana, f"{company}/general", _DAY, level, first)

    homes = [
        _is_away(o, home(15, "木村 旅人", "キムラ タビト", "tsuyama", 20, 21)),
        _is_cut_off(o, home(16, "林 修", "ハヤシ オサム", "innoshima", 25, 19), restart=True),
        _is_cut_off(o, home(17, "清水 剛", "シミズ ツヨシ", "innoshima", 22, 21), restart=False),
        _changes_name(o, home(18, "森 正雄", "モリ マサオ", "tsuyama", 24, 22)),
        _has_three_meters(o, home(20, "池田製菓", "イケダセイカ", "chuen", 90, 22)),
        *_are_crossed(
            o,
            home(21, "橋本 桜", "ハシモト サクラ", "chuen", 20, 22),
            home(22, "石川 蓮", "イシカワ レン", "chuen", 32, 22),
        ),
        _runs_fast(o, home(23, "前田 光", "マエダ ヒカル", "tsuyama", 60, 22)),
        _hands_over(o, home(24, "藤田 渚", "フジタ ナギサ", "innoshima", 18, 22)),
    ]
    for one in homes:
        plan_routine(o, one)


def _is_away(o: Office, home: Home) -> Home:
    home.unread.add(23)
    home.away.add(23)
    day, back = o.day(22, _DAY + 4), o.day(23, _DAY + 4)
    here = {"supply_point": home.point, "reading": home.dial(o, 22) + 1}
    o.enter(day, CLERK, "stop_supply", **here, reason="customer")
    o.enter(back, CLERK, "resume_supply", **here)
    look = f"invoice list --supply-point {home.point}"
    o.tell(day, home.company, say("demo.stop_at_wish", until=back), look)
    return home


def _is_cut_off(o: Office, home: Home, *, restart: bool) -> Home:
    """It leaves two bills unpaid, and pays everything a few days after the stop."""
    month = home.first + 3
    home.unpaid.update({month - 2, month - 1})
    day, point = o.day(month, 20), {"supply_point": home.point}
    for ahead in (4, 14):
        o.enter(o.day(month, ahead), BILLING, "record_stop_notice", **point, stop_on=day)
    here = point | {"reading": home.dial(o, month) + 1}
    o.enter(day, CLERK, "stop_supply", **here, reason="non_payment")
    if restart:
        o.enter(o.day(month, PAY_DAY + 1), CLERK, "resume_supply", **here)
        o.tell(day, home.company, say("demo.cut_off"), f"history --supply-point {home.point}")
    else:
        home.unread.update(range(month + 1, EVER))
        o.tell(o.day(month, PAY_DAY), home.company, say("demo.restart_due"), "work")
    return home


def _changes_name(o: Office, home: Home) -> Home:
    home.unpaid.update(range(23, EVER))
    day, heir = o.day(MONTHS, 5), {"customer": "C19", "reason": "inherited"}
    o.plan(day, CLERK, partial(register, o, 19, "森 和子", "モリ カズコ"))
    o.enter(day, CLERK, "transfer_supply", supply_point=home.point, **heir)
    o.tell(day, home.company, say("demo.change_of_name"), "account statement C19")
    return home


def _has_three_meters(o: Office, home: Home) -> Home:
    home.meter_expires = o.month(MONTHS + 2)
    day = o.day(home.first, _DAY + 1)
    for name, monthly, deduct in (("workshop", 40, False), ("tenant", 12, True)):
        meter = {"supply_point": home.point, "meter": name}
        o.enter(day, READER, "add_meter", **meter, reading=0, deduct=deduct, meter_digits=4)
        for month in range(home.first + 1, EVER):
            reading = monthly * (month - home.first)
            o.enter(o.day(month, _DAY), READER, "record_reading", **meter, reading=reading)
    o.tell(day, home.company, say("demo.added_meters"), f"invoice list --supply-point {home.point}")
    o.tell(o.day(MONTHS, 28), home.company, say("demo.expiry"), "work")
    return home


def _are_crossed(o: Office, one: Home, other: Home) -> tuple[Home, Home]:
    day, days = o.day(MONTHS, 18), {"since": o.day(22, _DAY + 1), "on": o.day(MONTHS, _DAY)}
    points = {"supply_point": one.point, "other": other.point}
    o.enter(day, SUPERVISOR, "correct_crossed_meters", **points, **days, reason="labels swapped")
    for home, its_own in ((one, other), (other, one)):
        home.unread.add(MONTHS + 1)
        read = {"supply_point": home.point, "reading": its_own.dial(o, MONTHS + 1)}
        o.enter(o.day(MONTHS + 1, _DAY), READER, "record_reading", **read)
    o.tell(day, one.company, say("demo.crossed"), f"invoice list --supply-point {one.point}")
    return one, other


def _runs_fast(o: Office, home: Home) -> Home:
    home.meter_expires = o.month(MONTHS - 1)
    rang, found, who = o.day(MONTHS, 8), o.day(MONTHS, 19), {"customer": home.customer}
    asks = "（架空）先月の請求が高いとのこと。メーターを検査して連絡する。"
    o.enter(rang, CLERK, "note_call", **who, text=asks, follow_up_on=found)
    error = {"supply_point": home.point, "runs": "fast", "percent": 6}
    o.enter(found, SUPERVISOR, "correct_meter_error", **error)
    o.enter(found, CLERK, "complete_follow_up", **who)
    told = "（架空）検査の結果と訂正を説明。メーター交換の希望日を伺う。"
    o.enter(found, CLERK, "note_call", **who, text=told, follow_up_on=o.day(MONTHS, 27))
    o.tell(rang, home.company, say("demo.call_note"), f"customer show {home.customer}")
    o.tell(found, home.company, say("demo.runs_fast"), f"invoice list --supply-point {home.point}")
    return home


def _hands_over(o: Office, home: Home) -> Home:
    day = o.day(23, _DAY + 5)
    newcomer = Home(25, "岡田 新", "オカダ アラタ", home.plan, _DAY, home.level)
    here = {"supply_point": home.point, "reading": home.dial(o, 23) + 1}
    o.enter(day, CLERK, "end_supply", **here)
    o.plan(day, CLERK, partial(register, o, newcomer.number, newcomer.name, newcomer.kana))
    o.enter(day, CLERK, "start_supply", **here, customer=newcomer.customer)
    o.plan(o.day(MONTHS, PAY_DAY), BILLING, partial(pay, o, newcomer))
    o.tell(day, home.company, say("demo.out_and_in"), f"invoice list --supply-point {home.point}")
    return home
