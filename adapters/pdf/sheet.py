"""What goes on paper, as plain text in blocks. layout.py lays it out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from ...application.printing import Issuer, Recipient

Pair = tuple[str, str]
SAMPLE = "見本：架空の料金や設定を使っています。実際のご請求やご契約の内容ではありません。"
_FORM = r"(株式|有限|合同|合資|合名)会社|[(（][株有][)）]|[㈱㈲]"
_FIRM = re.compile(rf"({_FORM})\s*\S+|.+({_FORM})")


@dataclass(frozen=True)
class Row:
    cells: Sequence[str]
    style: Literal["plain", "group", "detail", "total"] = "plain"


@dataclass(frozen=True)
class Table:
    """The last `figures` columns are set to the right."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Row]
    figures: int = 1


@dataclass(frozen=True)
class Facts:
    title: str
    pairs: Sequence[Pair]


@dataclass(frozen=True)
class Bar:
    """`height` is a share of the tallest."""

    label: str
    year: str
    figure: str
    height: float


@dataclass(frozen=True)
class Chart:
    """One that `gives_way` is left out where that saves a page."""

    title: str
    bars: Sequence[Bar]
    gives_way: bool = False


@dataclass(frozen=True)
class Stamp:
    """An empty box for a revenue stamp."""

    label: str


@dataclass(frozen=True)
class Paragraphs:
    title: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Headline:
    title: str
    amount: str
    under: str
    pairs: Sequence[Pair]


@dataclass(frozen=True)
class Beside:
    left: Sequence["Block"]
    right: Sequence["Block"]


Block = Table | Facts | Chart | Paragraphs | Headline | Beside | Stamp


@dataclass(frozen=True)
class Party:
    above: Sequence[str]
    name: str
    below: Sequence[str]


@dataclass(frozen=True)
class Stub:
    """One of a slip's parts. `seals` name the boxes that are left empty for stamps."""

    title: str
    amount: str
    pairs: Sequence[Pair]
    seals: Sequence[str] = ()


@dataclass(frozen=True)
class Symbol:
    """A barcode. `modules` has a 1 for each dark one, and `lines` go below it."""

    modules: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Slip:
    """The symbol is on the first stub."""

    advice: str
    stubs: tuple[Stub, Stub, Stub]
    symbol: Symbol


@dataclass(frozen=True)
class Sheet:
    """`cautions` are boxed at the top: what makes this paper less than it looks."""

    title: str
    subtitle: str
    reference: str
    dated: date
    heading: Sequence[Pair]
    recipient: Party
    issuer: Party
    cautions: Sequence[str]
    blocks: Sequence[Block]
    notes: Sequence[str]
    slip: Slip | None = None


def day(on: date) -> str:
    return f"{on.year}年{on.month}月{on.day}日"


def days(first: date, last: date) -> str:
    return f"{day(first)}〜{day(last).partition('年')[2] if first.year == last.year else day(last)}"


def figure(value: Decimal | int, *, signed: bool = False) -> str:
    return f"{Decimal(value):{'+' if signed and value else ''},f}".replace("-", "−")


def yen(value: Decimal | int, *, signed: bool = False) -> str:
    return f"{figure(value, signed=signed)}円"


def volume(value: Decimal | int, *, signed: bool = False) -> str:
    return f"{figure(value, signed=signed)}\u00a0m³"


def percent(rate: Decimal) -> str:
    return f"{(rate * 100).normalize():f}%"


def with_honorific(name: str) -> str:
    """A person may follow the name of a firm, so only a firm alone takes 御中."""
    if name.endswith(("御中", "様")):
        return name
    return f"{name}\u00a0{'御中' if _FIRM.fullmatch(name) else '様'}"


def addressed(to: Recipient) -> Party:
    postal_code = to.postal_code and f"〒{to.postal_code.removeprefix('〒')}"
    return Party(
        [line for line in (postal_code, to.address) if line],
        with_honorific(to.name) if to.name else "（個人情報は消去済みです）",
        [f"お客さま番号　{to.customer}"],
    )


def signed_by(issuer: Issuer, *more: str) -> Party:
    telephone = issuer.telephone and f"電話　{issuer.telephone}"
    return Party([], issuer.name, [line for line in (issuer.address, telephone, *more) if line])


def place_of(to: Recipient) -> list[Pair]:
    return [("ご使用場所", to.place or "—"), ("供給地点特定番号", to.supply_point)]
