"""Readings: the month's rounds, a sheet of one to type into (検針入力), and files."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query, Response

from ....application import StorageError
from ....application.access import digest_of
from ....application.commands import EstimateReading, RecordReading
from ....application.month import Entry, Line, Sheet, Verdict, enter_round, round_sheet, rounds_of
from ....application.supply import reading_round
from ....domain.refusal import Finding, Refusal, invalid_input
from ....words import say
from ...files import cells, export_round
from ..errors import storage_refusal
from ..paging import Position
from ..reading import needed, validated
from ..rendering import redirect
from ..uploads import check_or_import
from ..visit import Clerk, Form, Sent
from .place import HOME, At, Here, exported, start_at

router = APIRouter(prefix=HOME)
ReadingDay = Annotated[int, Query(ge=1, le=31)]
NOBODY_HOME = ("-", "－", "−", "ー", "不在")


@router.get("/readings")
def rounds(at: Here) -> Response:
    return at.page("readings", rounds=rounds_of(at.ledger, at.company, at.month))


@router.post("/readings")
def upload(visit: Clerk, sent: Form) -> Response:
    work = check_or_import(visit, sent, "readings", checking=sent["mode"] == "check")
    return start_at("readings", visit, sent, "readings", work)


@router.get("/round.xlsx")
def round_file(at: Here, day: ReadingDay) -> Response:
    meters = reading_round(at.ledger, at.company, at.month, day)
    name = f"{at.company}-{at.month}-round-{day}.xlsx"
    return exported(name, lambda path: export_round(meters, path, language=at.visit.language))


def box_of(line: Line) -> str:
    """No id holds a tab."""
    return f"{line.meter.supply_point}\t{line.meter.meter or ''}"


@dataclass
class Typed:
    """A sheet as it was sent. The mappings are by `box_of` a line."""

    values: Mapping[str, str]
    entries: dict[str, Entry] = field(default_factory=dict[str, Entry])
    verdicts: dict[str, Verdict] = field(default_factory=dict[str, Verdict])
    findings: list[Finding] = field(default_factory=list[Finding])
    recorded: int = 0

    def good(self) -> list[str]:
        return [box for box, verdict in self.verdicts.items() if not verdict.findings]

    def fingerprint(self) -> str:
        return digest_of("".join(self.entries[box].model_dump_json() for box in self.good()))

    def judge(self, at: At, boxes: list[str], *, record: bool) -> None:
        found = enter_round(at.ledger, [self.entries[box] for box in boxes], record=record)
        self.verdicts |= zip(boxes, found, strict=True)


def _entry(line: Line, on: date, sent: Sent) -> Entry | None:
    meter, box = line.meter, box_of(line)
    text, is_away = sent[f"reading:{box}"], bool(sent[f"away:{box}"])
    about = {"supply_point": meter.supply_point, "on": on, "month": meter.month}
    if text in NOBODY_HOME or (is_away and not text):
        if line.read and (line.read.kind, line.read.on) == ("estimate", on):  # It was sent twice.
            return None
        return validated(EstimateReading, about | {"meter": meter.meter})
    if is_away:
        raise invalid_input("reading", say("web.round.both"))
    if not text:
        return None
    reading = needed("reading", text, cells.read_number)
    return validated(RecordReading, about | {"meter": meter.meter, "reading": reading})


def _read(sheet: Sheet, sent: Sent) -> Typed:
    typed, on = Typed(sent.values), needed("on", sent["on"], cells.read_date)
    for line in sheet.lines:
        try:
            if entry := _entry(line, on, sent):
                typed.entries[box_of(line)] = entry
        except Refusal as fault:
            typed.verdicts[box_of(line)] = Verdict(fault.findings)
    return typed


def _page(at: At, day: int, sheet: Sheet, typed: Typed) -> Response:
    is_faulty = typed.findings or len(typed.good()) < len(typed.verdicts)
    status = 422 if is_faulty else 200
    return at.page("round", status, day=day, sheet=sheet, typed=typed, box_of=box_of)


@router.get("/round")
def sheet(at: Here, day: ReadingDay, start: Position | None = None, on: str = "") -> Response:
    found = round_sheet(at.ledger, at.company, at.month, day, start)
    usual = min(found.planned, at.ledger.today()).isoformat()
    return _page(at, day, found, Typed({"on": on or usual}))


@router.post("/round")
def send_sheet(
    visit: Clerk, at: Here, sent: Form, day: ReadingDay, start: Position | None = None
) -> Response:
    """The good lines are recorded once they have been seen. The others stay as they were typed."""
    named = (name.partition(":")[2] for name, text in sent.values.items() if text)
    points = {box.partition("\t")[0] for box in named}
    found = round_sheet(at.ledger, at.company, at.month, day, start, points)
    typed = Typed(sent.values)
    try:
        typed = _read(found, sent)
        typed.judge(at, [*typed.entries], record=False)
        if sent["action"] == "confirm" and sent["previewed"] == typed.fingerprint():
            typed.judge(at, typed.good(), record=True)
            typed.recorded = len(typed.good())
    except Refusal as fault:
        typed.findings += fault.findings
    except StorageError as error:
        typed.findings += storage_refusal(error).findings
    if not typed.recorded:
        return _page(at, day, found, typed)
    if typed.recorded < len(typed.verdicts):
        kept = {box: one for box, one in typed.verdicts.items() if one.findings}
        values = {k: v for k, v in sent.values.items() if k == "on" or k.partition(":")[2] in kept}
        found = round_sheet(at.ledger, at.company, at.month, day, found.start, points)
        return _page(at, day, found, Typed(values, verdicts=kept, recorded=typed.recorded))
    # A reader who has saved in the middle of a sheet goes on with it.
    last = max(n for n, line in enumerate(found.lines) if box_of(line) in typed.verdicts)
    goes_on = any(line.read is None for line in found.lines[last + 1 :])
    onward = found.start if goes_on or found.later is None else found.later
    return redirect(at.link("round", day=day, start=onward, on=sent["on"], saved=typed.recorded))
