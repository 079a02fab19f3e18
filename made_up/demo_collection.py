"""The demo's collection: a customer who gets a reminder and notices, and then agrees a plan."""

from datetime import date, timedelta
from functools import partial

from ..words import say
from .demo_homes import CLERK, SUPERVISOR, register
from .demo_office import Office

CUSTOMER, POINT, COMPANY = "C41", "P41", "ota"


def plan_collection(office: Office) -> None:
    """At a home of its own, with arrears from another system, so that no other story changes."""

    def day(from_today: int) -> date:
        return office.today + timedelta(from_today)

    office.plan(day(-27), SUPERVISOR, partial(_bring_in, office, day(-27)))
    for when in range(-26, 0):
        office.plan(day(when), SUPERVISOR, partial(_collect, office))
    terms = {"customer": CUSTOMER, "parts": 3, "first_due_on": day(9)}
    office.enter(day(-2), CLERK, "agree_instalments", **terms)
    office.tell(day(-26), COMPANY, say("demo.collection"), f"history --customer {CUSTOMER}")
    office.tell(day(-2), COMPANY, say("demo.instalments"), f"collection show {CUSTOMER}")


def _bring_in(office: Office, on: date) -> None:
    register(office, 41, "岡田 誠", "オカダ マコト")
    place = {"company": COMPANY, "reading_day": office.today.day, "address": "架空市見本町41丁目1"}
    office.do("register_supply_point", supply_point=POINT, meter_digits=5, **place)
    office.do("start_supply", supply_point=POINT, customer=CUSTOMER, on=on, reading=4100)
    since, due_on = on - timedelta(60), on - timedelta(30)
    office.do("open_balance", customer=CUSTOMER, on=since, amount=25_000, due_on=due_on)


def _collect(office: Office) -> None:
    office.acting().collect(COMPANY, customers=[CUSTOMER])
