"""The record of who looked. test_routes.py shows that every route keeps it."""

import sqlite3
import stat
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import pytest

from yakkan.application import Ledger, printing
from yakkan.application.access import add_user, find_looks, watched
from yakkan.application.printing import Wanted, papers

from support import yakkan
from support.web import PASSWORD, Visitor


def seen(ledger, **wanted):
    found = find_looks(ledger, each=True, **wanted).found
    return {(one.actor, one.way, one.customer) for one in found}


def test_a_days_looks_share_a_line_and_a_refused_one_is_none(app, clerk, clock, ledger):
    for _ in range(2):
        clerk.get("/customer", id="C")
        clock.now += timedelta(minutes=10)
    assert Visitor(app, "rival").get("/customer", id="C").status == 404
    (look,) = find_looks(ledger, way="GET /customer").found
    assert (look.actor, look.customer) == ("clerk", "C")
    assert (look.last_at - look.first_at) // timedelta(minutes=1) == 10
    assert not seen(ledger, actor="rival") and not seen(ledger, since=date(2026, 7, 3))


def test_an_auditor_searches_only_their_companies_customers(app, api, ledger):
    api("clerk").get("/api/customers")
    listed = (auditor := Visitor(app, "auditor")).get("/audit/looks", actor="clerk")
    assert "clerk 2 名 API" in listed.text
    each = auditor.get(listed.links("/audit/looks?actor=clerk&way")[0])
    assert each.links("/customer") == ["/customer?id=D", "/customer?id=C"]
    assert auditor.get("/audit/looks", since="x").status == 422
    add_user(ledger, "local", "auditor", ["ota"], PASSWORD)
    own = Visitor(app, "local").get("/audit/looks", actor="clerk")
    assert own.links("/customer") == ["/customer?id=C"]


@pytest.mark.parametrize(
    ("way", "rest", "customers"),
    [
        ("customer show", "D", "D"),
        ("export invoices", "out.csv", "C"),
        ("export round", "out.csv --company ota --month 2025-07 --reading-day 10", "C"),
        ("pdf invoices", "ota 2025-05 out --workers 1", "C"),
        ("replay", "--workers 1", ""),
    ],
)
def test_the_command_line_is_recorded(address, ledger, tmp_path, monkeypatch, way, rest, customers):
    monkeypatch.chdir(tmp_path)
    assert yakkan("--db", address, "--actor", "ito", *way.split(), *rest.split()).status == 0
    assert seen(ledger) == {("ito", f"yakkan {way}", customer) for customer in customers}
    listed = yakkan("--db", address, "--json", "looks", "--by", "ito").lines
    assert [one["customer"] for one in listed] == list(customers)


def test_what_workers_read_is_recorded(address, ledger, monkeypatch):
    monkeypatch.setattr(papers, "PAPERS_PER_TASK", 1)
    with ThreadPoolExecutor(1) as pool, Ledger.open(address, executor=pool) as shared:
        wanted = [Wanted("document", "ota-0000001")] * 3
        list(printing.print_each(watched(shared, "print"), wanted, type, lambda *_: None))
    assert seen(ledger) == {("library", "print", "C")}


def test_a_look_during_an_import_outlasts_the_server_and_reaches_a_backup(
    clerk, ledger, address, tmp_path
):
    look = ("clerk", "GET /customer", "D")
    with ledger.runtime.store.write():
        assert "見本 次郎" in clerk.get("/customer", id="D").text
        assert "ほかに 1 件" in clerk.get("/audit/looks").text
        ledger.copy_to(tmp_path / "copy.db")
    assert stat.S_IMODE(Path(f"{address}-looks").stat().st_mode) == 0o600
    for where in (address, tmp_path / "copy.db"):
        with Ledger.open(where) as restarted:
            assert look in seen(restarted) and not find_looks(restarted).waiting


def test_what_cannot_be_recorded_is_shown_only_on_the_command_line(clerk, address):
    with closing(sqlite3.connect(address)) as raw:
        raw.execute("create trigger no before insert on looks begin select raise(abort, 'no'); end")
    page, ran = clerk.get("/customer", id="C"), yakkan("--db", address, "customer", "show", "C")
    assert page.status == 503 and "架空 花子" not in page.text
    assert "架空 花子" in ran.out and ran.err.count("could not be recorded") == 1
