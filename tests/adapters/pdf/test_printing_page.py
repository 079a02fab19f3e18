"""docs/printing.md, as written."""

from functools import partial

from yakkan.application import Ledger

from support.docs import run_page


def test_the_page_runs_as_shown(desk, address, clock, tmp_path, monkeypatch):
    desk.new_supply("ota/hot-plan", "2025-04-11", contract="K1")
    desk.read("2025-05-10", 120)
    desk.bill("2025-05-10")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("YAKKAN_DB", address)
    monkeypatch.setattr(Ledger, "open", partial(Ledger.open, clock=clock))
    run_page("docs/printing.md")
    assert (tmp_path / "may/ota-0000001.pdf").read_bytes() == (
        tmp_path / "invoice.pdf"
    ).read_bytes()
