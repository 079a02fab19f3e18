"""The command line on one ledger, on a fixed day."""

import shlex
from datetime import UTC, date, datetime

from yakkan.application import Ledger
from yakkan.application.unit_of_work import runtime

from . import yakkan

TODAY = date(2026, 12, 1)
HOT_PLAN = (
    "--fact dwelling=dedicated --fact household_use=yes --fact hot_water_heating=true "
    "--fact max_hourly_m3=6"
)


def stop_the_clock(monkeypatch):
    """At noon in Japan on TODAY."""

    class Stopped(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime(TODAY.year, TODAY.month, TODAY.day, 3, tzinfo=UTC).astimezone(tz)

    monkeypatch.setattr(runtime, "datetime", Stopped)


class Cli:
    def __init__(self, address):
        self.address = address

    def run(self, line, stdin=b""):
        return yakkan("--db", self.address, *shlex.split(line), stdin=stdin)

    def say(self, line):
        """What a person sees, with single spaces."""
        ran = self.run(line)
        assert ran.status == 0, ran
        return "\n".join(" ".join(one.split()) for one in ran.out.splitlines())

    def json(self, line):
        ran = self.run(f"{line} --json")
        assert ran.status == 0, ran
        return ran.lines

    def events(self):
        with Ledger.open(self.address) as ledger, ledger.runtime.reading() as reader:
            return reader.last_position()
