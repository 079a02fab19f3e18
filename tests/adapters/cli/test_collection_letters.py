"""C owes 6,562 yen, with 596 yen of tax, due on 10 July 2025. Today is 1 December 2026."""

import io
from pathlib import Path

from pypdf import PdfReader

from yakkan.domain.account.slips import payment_number


def text_of(path):
    pages = PdfReader(io.BytesIO(Path(path).read_bytes())).pages
    return "".join("".join(page.extract_text() for page in pages).split())


def test_a_run_prints_a_reminder_with_a_slip_until_it_is_paid(billed):
    billed.say("company set ota slip_issuer=929023 slip_prefix=25207 --from 2026-01-01")
    assert "Reminder 6,562" in billed.say("collection due ota")
    step, printed = billed.json("collection run ota out")
    slip, text = billed.events(), text_of(printed["files"][0])
    assert (step["step"], printed["written"]) == ("reminder", 1)
    number = payment_number(slip, "C").zfill(16)
    for words in ("お支払いのお願い", "ota-0000001", "2025年7月10日", "6,562円", "596円"):
        assert words in text
    assert f"(91)929023-25207{number}1" in text and "261215-0-006562" in text

    assert billed.json("collection run ota out") == [printed]
    assert billed.events() == slip
    billed.say("account pay C 6562")
    assert billed.json("collection letters ota out") == [{"written": 0, "left_out": 1, "files": []}]
    assert list(Path("out").iterdir()) == []
    billed.say(f"collection letter {slip - 1} again.pdf")
    assert text_of("again.pdf") == text


def test_notices_name_the_place_and_the_day(billed):
    for on, title in (
        ("2026-11-20", "ガス供給停止の予告"),
        ("2026-11-30", "ガス供給停止の最終予告"),
    ):
        billed.say(f"supply stop-notice P --on {on} --stop-on 2026-12-07")
        text = text_of(billed.json(f"collection letters ota out --on {on}")[0]["files"][0])
        for words in (title, "2026年12月7日以降", "架空市1-1", "6,562円"):
            assert words in text
    assert "No debt is old enough" in billed.say("collection time-barred")
