"""The wording of a reminder (督促状) and of the notices before a stop (供給停止予告)."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ...application import Ledger, Refusal
from ...application.arguments import checking
from ...application.collection import CollectionLetter, collection_letter, collection_letters
from ...domain.account.debts import LATE, Debt
from ...domain.batches import batches
from ...domain.progress import Progress, no_progress
from ...domain.tariff.company import Settings
from ..files.writing import replacing
from .paying import by_transfer
from .sheet import (
    SAMPLE,
    Block,
    Facts,
    Headline,
    Paragraphs,
    Row,
    Sheet,
    Table,
    addressed,
    day,
    place_of,
    signed_by,
    yen,
)
from .slip import with_slip
from .typesetting import Printed, typeset, typeset_together

LETTERS_PER_FILE = 500
_TITLES = {
    "reminder": "お支払いのお願い",
    "first_notice": "ガス供給停止の予告",
    "last_notice": "ガス供給停止の最終予告",
}
_CROSSED = "この書面と行き違いでお支払い済みの場合は、ご容赦ください。"


class WrittenLetters(NamedTuple):
    """`left_out` were paid or paused after they were recorded. The mappings are by event."""

    written: int
    files: list[Path]
    left_out: int
    missing_glyphs: dict[int, tuple[str, ...]]
    refused: dict[int, Refusal]


@checking
def print_collection_letter(ledger: Ledger, event: int) -> Printed:
    """A reminder or a notice of a stop, as it was known when it was recorded."""
    return typeset(_sheet(collection_letter(ledger, event)))


@checking
def write_collection_letters(
    ledger: Ledger,
    company: str,
    folder: Path,
    *,
    on: date | None = None,
    progress: Progress = no_progress,
) -> WrittenLetters:
    """A day's letters that are still to be sent, bound into a few PDFs. The default is today."""
    on = on or ledger.today()
    listed = collection_letters(ledger, company, on)
    events = [one.event for one in listed if one.to_send]
    files, missing, refused = list[Path](), dict[int, tuple[str, ...]](), dict[int, Refusal]()
    folder.mkdir(parents=True, exist_ok=True)
    for number, some in enumerate(batches(events, LETTERS_PER_FILE)):
        sheets: dict[int, Sheet] = {}
        for event in some:
            try:
                sheets[event] = _sheet(collection_letter(ledger, event))
            except Refusal as refusal:
                refused[event] = refusal
        if sheets:
            pdf, extents = typeset_together([*sheets.values()])
            files.append(folder / f"collection-{company}-{on}-{len(files) + 1:03}.pdf")
            with replacing(files[-1]) as scratch:
                scratch.write_bytes(pdf)
            missing |= {e: x.missing for e, x in zip(sheets, extents, strict=True) if x.missing}
        progress(number * LETTERS_PER_FILE + len(some), len(events))
    # A volume from an earlier printing would hold letters that are no longer to be sent.
    for stale in set(folder.glob(f"collection-{company}-{on}-[0-9][0-9][0-9].pdf")) - set(files):
        stale.unlink()
    return WrittenLetters(
        len(events) - len(refused), files, len(listed) - len(events), missing, refused
    )


def _sheet(letter: CollectionLetter) -> Sheet:
    total = yen(sum(debt.unpaid for debt in letter.debts))
    rows = [*map(_row, letter.debts), Row(["合計", "", "", total], "total")]
    stop = [("供給停止の予定", f"{day(letter.stop_on)}以降")] if letter.stop_on else []
    blocks: list[Block] = [
        Headline("お支払いいただく金額（税込）", total, f"{day(letter.on)}現在", stop),
        Paragraphs("", [*_message(letter)]),
        Table(
            "お支払いが確認できていないご請求", ["内容", "請求書番号", "お支払期限", "金額"], rows
        ),
    ]
    if letter.kind != "reminder":
        blocks.append(Facts("供給を停止する場所", place_of(letter.recipient)))
    blocks.append(Paragraphs("お支払いの方法", [*_ways(letter)]))
    sheet = Sheet(
        title=_TITLES[letter.kind],
        subtitle="督促状" if letter.kind == "reminder" else "必ずお読みください",
        reference=f"整理番号 {letter.event}",
        dated=letter.on,
        heading=[("整理番号", str(letter.event)), ("発行日", day(letter.on))],
        recipient=addressed(letter.recipient),
        issuer=signed_by(letter.issuer),
        cautions=[SAMPLE] if letter.sample else [],
        blocks=blocks,
        notes=[_CROSSED, *_late_charges(letter.settings)],
    )
    return with_slip(sheet, *letter.slip) if letter.slip else sheet


def _row(debt: Debt) -> Row:
    if debt.kind in LATE:
        what = "延滞利息" if debt.kind == "interest" else "遅収加算額"
    elif debt.period_end:
        what = f"{day(debt.period_end)}までのガス料金"
    else:
        what = {"opening": "繰越残高", "correction": "ご請求の訂正"}.get(debt.kind, "未精算額")
    due_on = day(debt.demand.due_on) if debt.demand else "—"
    return Row([what, debt.number or "—", due_on, yen(debt.unpaid)])


def _message(letter: CollectionLetter) -> Iterator[str]:
    if letter.kind == "reminder":
        yield "次のご請求は、お支払期限を過ぎてもご入金を確認できておりません。お早めにお支払いください。"
    else:
        again = "先に予告を差し上げましたが、" if letter.kind == "last_notice" else ""
        when = f"{day(letter.stop_on)}の前日までに" if letter.stop_on else "このまま"
        yield f"{again}次のご請求のご入金を確認できておりません。"
        yield f"{when}お支払いがない場合は、ご不在でもガスの供給を停止することがあります。"
        yield "停止の日が近づいてからお支払いの場合は、行き違いを防ぐため、当社へご連絡ください。"
    yield "お支払いが難しいご事情があるときは、分割払いなどのご相談を承ります。"


def _ways(letter: CollectionLetter) -> Iterator[str]:
    if letter.slip:
        yield "下の払込票で、コンビニエンスストアでお支払いいただけます。以前の払込票は使わないでください。"
    if letter.slip and letter.stop_on:
        yield "払込票の取扱期限内でも、供給停止の予定日は延びません。"
    yield from map("　".join, by_transfer(letter.settings, letter.number))
    yield "お支払いの方法がご不明のときは、当社へお問い合わせください。"


def _late_charges(settings: Settings) -> Iterator[str]:
    if settings.late_charge != "none":
        what = "延滞利息" if settings.late_charge == "interest" else "遅収加算額"
        yield f"上のガス料金にかかる{what}は、この金額に含みません。お支払いの後、別にご請求します。"
