"""A payment slip for convenience stores (払込票), at the foot of any sheet."""

from dataclasses import replace
from datetime import date

from barcode.codex import Gs1_128  # pyright: ignore[reportMissingTypeStubs]

from ...domain.account.slips import Barcode
from .sheet import Sheet, Slip, Stub, Symbol, day, yen

_LONGEST_NAME = 26  # A stub has a fixed size. The whole name is at the head of the sheet.


def with_slip(sheet: Sheet, code: Barcode | None, number: str, tax: int) -> Sheet:
    """The payer and the payee are the sheet's own. With no barcode, the sheet stays as it is.

    `number` is the payment number in `code`, and `tax` is the tax in its amount.
    """
    if code is None:
        return sheet
    payer, payee = _short(sheet.recipient.name), _short(sheet.issuer.name)
    about = [("ご依頼人", payer), ("受取人", payee), ("お支払番号", number)]
    last_day = [("取扱期限", day(_last_day(code)))] if code.last_day != "999999" else []
    stamp = "収入印紙\n貼付欄" if code.stamp else ""
    stubs = (
        Stub("払込取扱票（コンビニエンスストア用）", yen(code.yen), [*about, *last_day]),
        Stub("払込受領証（店舗控）", yen(code.yen), about, ["受領印"]),
        Stub(
            "領収書（お客さま控）",
            yen(code.yen),
            [*about, ("うち消費税等", yen(tax))],
            [*filter(None, [stamp]), "受領印"],
        ),
    )
    advice = "切り取って、コンビニエンスストアのレジへお出しください。金額は訂正できません。"
    return replace(sheet, slip=Slip(advice, stubs, _symbol(code.digits)))


def _short(name: str) -> str:
    name = " ".join(name.splitlines())
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 4]}…{name[-3:]}"


def _last_day(code: Barcode) -> date:
    return date.fromisoformat(f"20{code.last_day}")


def _symbol(digits: str) -> Symbol:
    (modules,) = Gs1_128(digits).build()
    first = f"({digits[:2]}){digits[2:8]}-{digits[8:30]}"
    return Symbol(modules, (first, f"{digits[30:36]}-{digits[36]}-{digits[37:43]}-{digits[43]}"))
