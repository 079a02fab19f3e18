"""The demo's booked work: one of each kind, arranged in the last few days."""

from datetime import date, timedelta
from functools import partial

from ..words import say
from .demo_homes import CLERK, register
from .demo_office import Office


def plan_fieldwork(office: Office) -> None:
    """At a home of its own, so that no other story's bills change, and at two of the others."""

    def day(from_today: int) -> date:
        return office.today + timedelta(from_today)

    def enter(when: int, command: str, point: str, kind: str, **fields: object) -> None:
        given = {"supply_point": point, "kind": kind, **fields}
        office.plan(day(when), CLERK, partial(office.do, command, **given))

    office.plan(day(-4), CLERK, partial(_register, office))
    contact = {"contact_name": "管理人（架空）", "contact_telephone": "000-0000-0099"}
    enter(-4, "book_work", "P31", "move_in", day=day(-2), customer="C31", **contact)
    enter(-2, "complete_work", "P31", "move_in", reading=3100)
    office.tell(day(-4), "ota", say("demo.work_done"), "history --supply-point P31")

    forwarding = {"forwarding_postal_code": "000-0000", "forwarding_address": "架空市転居町1-1"}
    enter(-1, "book_work", "P31", "stop", day=day(2), reason="customer")
    enter(-1, "book_work", "P31", "restart", day=day(7))
    enter(-1, "book_work", "P31", "move_out", day=day(14), slot="morning", **forwarding)
    enter(-1, "book_work", "P31", "move_in", day=day(14), customer="C32", slot="afternoon")
    enter(-4, "book_work", "P05", "exchange", day=day(5), remark="メーターは裏庭（架空）")
    enter(-1, "move_booking", "P05", "exchange", day=day(14), hours="10:00-12:00")
    enter(-4, "book_work", "P01", "check", day=day(-1), contract="K01")
    office.tell(day(-1), None, say("demo.work_booked", day=day(14)), "booking list")


def _register(office: Office) -> None:
    register(office, 31, "森 さくら", "モリ サクラ")
    register(office, 32, "石川 翼", "イシカワ ツバサ")
    place = {"company": "ota", "reading_day": 18, "address": "架空市見本町31丁目1-18"}
    office.do("register_supply_point", supply_point="P31", meter_digits=5, **place)
