"""What tests share: a clock, made-up fuel prices, and short ways to give commands."""

import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from unittest import mock

from yakkan.adapters.cli.main import run
from yakkan.application import Ledger
from yakkan.application.commands import PostFuelPrices
from yakkan.application.unit_of_work import execution

# Made up, and the same for every window from 2023-10 to 2026-03. Later windows have no price.
FUEL = {"lng": 90_000, "lpg": 100_000, "propane": 95_000}
WINDOWS = [f"{2023 + (n + 9) // 12}-{(n + 9) % 12 + 1:02}" for n in range(30)]

_HOME = {"dwelling": "dedicated", "household_use": True}
_AIR = {"gas_air_conditioning": True, "dedicated_meter": True, "rated_input_kw": 100}
ELIGIBLE = {
    "tomakomai/eco-home": _HOME
    | {
        "heater_efficiency_percent": 90,
        "latent_heat_recovery": True,
        "heats_and_supplies_hot_water": True,
        "single_meter": True,
    },
    "tsuyama/summer-ac-1": _AIR,
    "tsuyama/summer-ac-2": _AIR,
    "ota/hot-plan": _HOME
    | {"hot_water_heating": True, "residential_meter": True, "max_hourly_m3": 16},
    "chuen/cogeneration": _HOME
    | {
        "generator": "gas_engine",
        "generator_output_kw": 1,
        "meter_capacity_m3h": 10,
        "hot_water_heating": True,
        "hot_water_outlets": 0,
    },
    "innoshima/gch": _HOME | {"central_heating": True},
}


class Clock:
    """Noon in Japan on 2026-12-01, and a second later each time that it is read."""

    def __init__(self, now=datetime(2026, 12, 1, 3, tzinfo=UTC)):
        self.now = now

    def __call__(self):
        self.now += timedelta(seconds=1)
        return self.now


def new_ledger(address):
    long_ago = Clock(datetime(2026, 7, 1, tzinfo=UTC))
    ledger = Ledger.create(address, samples=True, actor="tester", clock=long_ago)
    with ledger.runtime.working() as work:
        for window in WINDOWS:
            execution.perform(work, PostFuelPrices(window_end=window, **FUEL), "tester")
    return ledger


class Desk:
    """A clerk's commands, as JSON. Customer C, supply point P and contract K are the defaults."""

    def __init__(self, ledger):
        self.ledger = ledger

    def attempt(self, command, **fields):
        return self.ledger.submit({"command": command, **fields})

    def do(self, command, **fields):
        result = self.attempt(command, **fields)
        assert result["ok"], result
        return result

    def refused(self, command, **fields):
        result = self.attempt(command, **fields)
        assert not result["ok"], result
        return result

    def register(self, company, reading_day=10, point="P", customer="C", digits=4):
        self.attempt("register_customer", customer=customer, name="架空 太郎")
        self.do(
            "register_supply_point",
            supply_point=point,
            company=company,
            reading_day=reading_day,
            address="架空市1-1",
            meter_digits=digits,
        )

    def move_in(self, on, reading=100, point="P", customer="C"):
        return self.do(
            "start_supply", supply_point=point, customer=customer, on=on, reading=reading
        )

    def apply(self, plan, on, contract="K", point="P", customer="C", facts=None, **fields):
        """`facts` are changes to a set of answers that is eligible."""
        return self.do(
            "apply",
            contract=contract,
            supply_point=point,
            customer=customer,
            plan=plan,
            on=on,
            facts=ELIGIBLE.get(plan, {}) | (facts or {}),
            **fields,
        )

    def join(self, plan, on, contract="K", **fields):
        """Applies and is approved on one day, with an inspection where the tariff needs it."""
        self.apply(plan, on, contract, **fields)
        if plan.startswith("innoshima"):
            self.do("record_inspection", contract=contract, on=on, result="confirmed")
        return self.do("approve", contract=contract, on=on)

    def new_supply(self, plan, on, point="P", customer="C", contract="K", **registration):
        """Registers, joins `plan` unless it is a general tariff, and moves in at a reading of 100."""
        self.register(plan.partition("/")[0], point=point, customer=customer, **registration)
        if not plan.endswith("/general"):
            self.join(plan, on, contract, point=point, customer=customer)
        self.move_in(on, point=point, customer=customer)

    def read(self, on, reading, point="P", **fields):
        return self.do("record_reading", supply_point=point, on=on, reading=reading, **fields)

    def bill(self, through, point="P"):
        return self.do("run_bills", supply_point=point, through=through)

    def pay(self, on, amount, customer="C", **fields):
        return self.do("record_payment", customer=customer, on=on, amount=amount, **fields)

    def contract(self, as_of, contract="K"):
        return self.do("show_contract", contract=contract, as_of=as_of)["contract"]

    def balance(self, as_of=None, customer="C"):
        return self.do("show_account", customer=customer, as_of=as_of)["account"]["balance"]


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


def yakkan(*arguments, stdin=b""):
    """Runs the command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    given = io.TextIOWrapper(io.BytesIO(stdin))
    with redirect_stdout(out), redirect_stderr(err), mock.patch.object(sys, "stdin", given):
        status = run([str(argument) for argument in arguments])
    return Ran(status, out.getvalue(), err.getvalue())
