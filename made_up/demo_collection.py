"""The demo's collection: arrears chased as far as a booked stop, and two instalment plans."""

from datetime import date, timedelta
from functools import partial

from ..words import say
from .demo_homes import CLERK, SUPERVISOR, register
from .demo_office import Office

COMPANY = "ota"


def plan_collection(office: Office) -> None:
    """With customers of its own, and debts from another system, so that no other story changes."""

    def day(from_today: int) -> date:
        return office.today + timedelta(from_today)

    office.plan(day(-34), SUPERVISOR, partial(_register, office))
    for customer, yen, due in (("C41", 25_000, -60), ("C42", 9_000, -35)):
        debt = {"customer": customer, "company": COMPANY, "amount": yen, "due_on": day(due)}
        office.enter(day(-34), SUPERVISOR, "open_balance", on=day(due - 30), **debt)
    office.enter(day(-24), CLERK, "start_supply", supply_point="P41", customer="C41", reading=4100)
    for when in (-33, -23, -3, -2):
        office.plan(day(when), SUPERVISOR, partial(_collect, office))
    office.enter(day(-1), CLERK, "agree_instalments", customer="C41", parts=3, first_due_on=day(9))
    terms = {"customer": "C42", "each": 3000, "first_due_on": day(-20)}
    office.enter(day(-30), CLERK, "agree_instalments", **terms)
    office.tell(day(-33), COMPANY, say("demo.collection"), "history --customer C41")
    office.tell(day(-1), COMPANY, say("demo.instalments"), "collection show C41")


def _register(office: Office) -> None:
    register(office, 41, "岡田 誠", "オカダ マコト")
    register(office, 42, "藤井 葵", "フジイ アオイ")
    place = {"company": COMPANY, "reading_day": office.today.day, "address": "架空市見本町41丁目1"}
    office.do("register_supply_point", supply_point="P41", meter_digits=5, **place)


def _collect(office: Office) -> None:
    office.acting().collect(COMPANY, customers=["C41"])
