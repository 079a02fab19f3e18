"""Payment slips (払込票), and the number by which a payment names the paper that asked for it."""

from collections.abc import Sequence
from datetime import date
from hashlib import sha256
from typing import NamedTuple

from ...words import say
from ..refusal import invalid_input, invalid_state
from ..tariff.paying import WaysToPay
from . import events as ev
from .customer import Customer

MOST_YEN = 300_000  # Stores take no more.
STAMPED_FROM = 50_000  # A receipt needs a revenue stamp from this much before tax.
DAYS_TO_USE = 14  # For a slip whose bills are past their deadlines.
_FREE_DIGITS, _PROOF_DIGITS = 21, 4


def payment_number(position: int, customer: str) -> str:
    """The paper's position in the log, and digits that a mistyped or foreign number will lack."""
    proof = int.from_bytes(sha256(f"{position}/{customer}".encode()).digest()[:8])
    return f"{position}{proof % 10**_PROOF_DIGITS:0{_PROOF_DIGITS}}"


def position_in(number: str) -> int:
    """Where the paper would be, if the number is one of ours."""
    return int(number) // 10**_PROOF_DIGITS


def check_digit(digits: str) -> int:
    return -sum(int(digit) * (1 if n % 2 else 3) for n, digit in enumerate(digits[::-1])) % 10


class Barcode(NamedTuple):
    """GS1-128 料金代理収納. `free` is the agent's prefix, and then the payment number."""

    issuer: str
    free: str
    reissue: int
    last_day: str  # YYMMDD, or 999999 for none.
    stamp: bool
    yen: int

    @property
    def digits(self) -> str:
        body = f"91{self.issuer}{self.free}{self.reissue}{self.last_day}{self.stamp:d}{self.yen:06}"
        return f"{body}{check_digit(body)}"

    @staticmethod
    def read(digits: str) -> "Barcode":
        if not (len(digits) == 44 and digits.isascii() and digits.isdigit() and digits[:2] == "91"):
            raise ValueError(say("slip.not_a_barcode"))
        reissue, stamp, yen = int(digits[29]), digits[36] != "0", int(digits[37:43])
        return Barcode(digits[2:8], digits[8:29], reissue, digits[30:36], stamp, yen)

    def number_for(self, ways: WaysToPay) -> str | None:
        """The payment number, if the company's slips begin as this one does."""
        if self.issuer == ways.slip_issuer and self.free.startswith(ways.slip_prefix):
            return str(int(self.free.removeprefix(ways.slip_prefix)))
        return None


def barcode(
    ways: WaysToPay, number: str, yen: int, tax: int, last_day: date, reissue: int = 0
) -> Barcode | None:
    """`yen` includes `tax`. There is none while slips are off, or for a sum that stores refuse."""
    if not ways.slip_issuer or not 0 < yen <= MOST_YEN:
        return None
    free = ways.slip_prefix + number.zfill(_FREE_DIGITS - len(ways.slip_prefix))
    stamp = yen - tax >= STAMPED_FROM
    return Barcode(ways.slip_issuer, free, min(reissue, 9), f"{last_day:%y%m%d}", stamp, yen)


def issue(
    customer: Customer,
    company: str,
    on: date,
    today: date,
    documents: Sequence[str | None],
    until: date | None = None,
) -> ev.SlipIssued:
    """One slip for what is still unpaid of these documents. None is a balance brought in."""
    if not customer.book.settings(company, today).slip_issuer:
        raise invalid_state(say("slip.off", company=company))
    owed = [d for d in customer.account(company).unpaid if d.demand and d.number in documents]
    parts = tuple(
        ev.SlipPart(number, yen)
        for number in dict.fromkeys(documents)
        if (yen := sum(debt.unpaid for debt in owed if debt.number == number))
    )
    if not parts:
        raise invalid_state(say("slip.nothing_unpaid"))
    if (total := sum(part.amount for part in parts)) > MOST_YEN:
        raise invalid_state(say("slip.too_much", total=total, most=MOST_YEN))
    if until and until < on:
        raise invalid_input("until", say("slip.ends_before_issue", on=on))
    due = [debt.demand.due_on for debt in owed if debt.demand]
    earlier = (entry for _, entry in customer.entries if type(entry) is ev.SlipIssued)
    return ev.SlipIssued(
        on=on,
        customer=customer.id,
        company=company,
        parts=parts,
        tax=sum(debt.tax_in(debt.unpaid) for debt in owed),
        last_day=until or max(*due, customer.book.deadline(company, on, DAYS_TO_USE)),
        reissue=1 + sum(any(p.document == parts[0].document for p in e.parts) for e in earlier),
    )
