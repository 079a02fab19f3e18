"""The checklist, and the jobs after the run. C has two unpaid bills, and today is 2026-07-02."""

import csv
import io
import re
import zipfile
from datetime import date

import pytest

from yakkan.adapters import bank
from yakkan.application.month import checklist_of

from support.bank import amounts, answer
from support.web import ACCOUNT, Visitor

TRANSFERS = "取引日,入金額,振込依頼人名\n"


def states(ledger, month, company="ota"):
    return {job.name: job.state for job in checklist_of(ledger, company, month).jobs}


def page_of(visitor, job, month="2025-06", **query):
    return visitor.get(f"/billing/{job}", company="ota", month=month, **query)


def post(visitor, page, holding, files=None, **typed):
    """The first form whose address has that text."""
    to = next(to for to, _ in page.forms if holding in (to or ""))
    return visitor.send(page, to, files=files, **typed)


def archive(visitor, page):
    return zipfile.ZipFile(io.BytesIO(visitor.client.get(page.links("/tasks/")[-1]).content))


@pytest.fixture
def admin(app):
    return Visitor(app, "admin")


@pytest.fixture
def by_debit(desk):
    desk.do("set_consignor", company="ota", code="1234567890", **ACCOUNT)
    desk.do("set_mandate", customer="C", company="ota", on="2026-07-01", **ACCOUNT)


def test_the_checklist_follows_the_ledger_forwards_and_back(ledger, desk):
    def coming():
        return checklist_of(ledger, "ota", "2025-07").coming

    assert coming() == "readings"
    (read,) = desk.read("2025-07-10", 190)["events"]
    assert coming() == "run"
    desk.do("reverse", event=read, reason="別のメーター")
    assert coming() == "readings"
    desk.read("2025-07-10", 900)
    desk.do("correct_reading", supply_point="P", on="2025-07-10", reading=2900, reason="再検針")
    desk.bill("2025-07-31")
    assert (coming(), states(ledger, "2025-07")["print"]) == ("run", "later"), "the bill is held"
    desk.do("release_hold", supply_point="P", period_end="2025-07-10", reason="漏えい")
    desk.bill("2025-07-31")
    assert (coming(), states(ledger, "2025-07")["print"]) == ("collection", "ready")
    desk.pay("2026-07-01", desk.balance())
    assert coming() == "close"
    ledger.close_month("ota", "2025-07")
    assert coming() == "journal"
    assert checklist_of(ledger, "ota", "2026-07").unclosed == "2025-08"


def test_a_round_is_not_due_before_its_day_and_prices_are_wanted_first(ledger, clerk):
    assert states(ledger, "2026-07")["readings"] == "later"
    assert states(ledger, "2025-06")["prices"] == "done"
    page = clerk.get("/billing", company="ota")
    assert "次の検針日は 2026-07-10 です" in page.text and "2026-02" in page.text
    assert [a["id"] for _, a in page.tags if a.get("aria-current") == "step"] == ["prices"]


def test_a_reminder_or_a_pause_takes_collection_off_the_list(ledger, desk):
    assert states(ledger, "2026-07")["collection"] == "to_do"
    desk.do("pause_collection", customer="C", on="2026-07-01", until="2026-07-31", reason="相談")
    assert states(ledger, "2026-07")["collection"] == "ready"
    assert states(ledger, "2026-07", "tsuyama")["collection"] == "done"


@pytest.mark.usefixtures("by_debit")
def test_a_debit_is_waited_for_until_its_day_has_passed(ledger, desk, clock):
    request = bank.request_debit(ledger, "ota", date(2026, 7, 27))
    assert states(ledger, "2026-07")["bank"] == "later"
    clock.now = clock.now.replace(day=28)
    assert states(ledger, "2026-07")["bank"] == "to_do"
    bank.apply_result(ledger, answer(bank.request_file(ledger, request.id)), "result.txt")
    assert states(ledger, "2026-07")["bank"] == "ready"


def test_a_page_opens_on_a_company_that_has_customers_and_reads_an_era(clerk):
    assert clerk.get("/billing", month="R7.6").form() == {
        "company": "innoshima",
        "month": "2025-06",
    }
    assert clerk.get("/billing", month="13月").status == 422
    for month in ("1970-01", "2098-12"):
        for job in ("", "/prices", "/bank", "/close"):
            assert clerk.get(f"/billing{job}", month=month).status == 200, (job, month)


def test_the_months_unit_prices_are_shown_or_what_they_lack(clerk, ledger):
    shown = page_of(clerk, "prices").text
    prices = ledger.unit_prices("ota", "2025-06").prices
    assert prices and all(f"{one.unit_price:,} {one.base_unit_price:,}" in shown for one in prices)
    assert "「原料価格の登録」で登録してください" in page_of(clerk, "prices", "2026-07").text


def test_invoices_are_bound_for_posting_with_their_list(clerk):
    page = clerk.send(page_of(clerk, "print"), "/billing/pdfs", paper="volumes")
    assert sorted(archive(clerk, page).namelist()) == ["ota-2025-06-001.pdf", "ota-2025-06.csv"]
    assert page.links("/billing/print") == ["/billing/print?company=ota&month=2025-06"]
    none = clerk.send(page_of(clerk, "print"), "/billing/pdfs", paper="notices")
    assert "該当する書類がありません" in none.text


@pytest.mark.usefixtures("by_debit")
def test_a_debit_is_previewed_may_leave_someone_out_and_can_be_cancelled(admin, desk, ledger, head):
    desk.do("change_settings", company="ota", changes={"debit_day": 26})
    before, page = head(), page_of(admin, "bank", "2026-07")
    assert page.form("/billing/debit-preview")["debit_on"] == "2026-07-27"  # The 26th is a Sunday.
    without = admin.send(page, "/billing/debit-preview", leave_out="Ｃ")
    assert "件数 0" in without.text and "除外 1" in without.text
    preview = admin.send(page, "/billing/debit-preview")
    assert f"架空 花子 C {desk.balance():,} 円" in preview.text and head() == before
    made = admin.send(preview, "/billing/debit-request")
    cancelling = admin.get(made.links("/billing/debit-cancel")[0])
    assert "理由: 入力してください" in admin.send(cancelling, "/billing/debit-cancel").text
    admin.send(cancelling, "/billing/debit-cancel", reason="日付の誤り")
    assert [one.status for one in bank.list_requests(ledger)] == ["cancelled"]


def transfers(visitor, rows):
    file = {"file": ("振込.csv", (TRANSFERS + rows).encode("cp932"))}
    return post(visitor, page_of(visitor, "bank"), "kind=transfers", file)


def test_a_transfer_is_checked_then_matched_from_its_candidate(clerk, desk, ledger, head):
    before, owed = head(), desk.balance()
    checked = transfers(clerk, "2025/6/20,1000,ｶｸｳ ﾊﾅｺ\n2025/6/21,77,ﾀﾞﾚｶ\n")
    assert "取り込める行 2" in checked.text and head() == before
    post(clerk, checked, "kind=transfers")
    assert states(ledger, "2025-06")["deposits"] == "to_do"
    assert states(ledger, "2025-05")["deposits"] == "done"

    preview = post(clerk, page_of(clerk, "deposits"), "assign_deposit", action="preview")
    assert "この内容で記録" in preview.text and desk.balance() == owed
    page = clerk.confirm(preview)
    assert (page.url.path, desk.balance()) == ("/billing/deposits", owed - 1000)
    assert "すべての月で 1 件" in page.text and "見つかりません" in page.text


def test_candidates_follow_a_change_of_kana_and_an_erasure(app, clerk, desk):
    post(clerk, transfers(clerk, "2025/6/20,1000,ｼﾝｾｲ ﾊﾅｺ\n"), "kind=transfers")
    desk.do("register_customer", customer="E", name="新姓 花子", kana="シンセイ ハナコ")
    assert "架空 花子" not in page_of(clerk, "deposits").text
    desk.do("change_customer", customer="C", kana="シンセイ ハナコ")
    assert "架空 花子" in page_of(clerk, "deposits").text
    assert app.state.payers.numbered(["E"]) == {"E"}
    desk.do("erase_customer", customer="E", reason="本人の請求")
    desk.do("change_customer", customer="C", kana="カクウ ハナコ")
    assert "見つかりません" in page_of(clerk, "deposits").text
    assert app.state.payers.numbered(["E"]) == set()


def test_a_refund_goes_from_its_order_to_the_bank_and_comes_back(admin, desk, ledger):
    def take(page, step, **typed):
        form = admin.get(page.links(f"/steps/{step}?")[0])
        done = admin.confirm(admin.send(form, action="preview", **typed))
        assert (done.url.path, done.url.params.get("done")) == ("/billing/refunds", step), done.text
        return done

    desk.pay("2025-06-11", 100_000)
    page = take(page_of(admin, "refunds", "2026-07"), "set_remitter", code="1234567890", **ACCOUNT)
    page = take(page, "order_refund", customer="C", amount="700", **ACCOUNT)
    assert states(ledger, "2026-07")["refunds"] == "to_do"
    page = take(page, "make_refund_file", pay_on="2026-07-02")
    assert amounts(admin.client.get(page.links("/billing/refund-file")[0]).content) == [700]
    page, paid = take(page, "record_refund_file_sent"), desk.balance()
    assert states(ledger, "2026-07")["refunds"] == "done"
    assert page.links("/billing/refund-file") == [], "it must not be sent twice"
    take(admin.get(page.links("/billing/refund-transfers")[0]), "return_refund")
    assert desk.balance() == paid - 700


def test_collection_records_only_for_those_whom_its_preview_listed(supervisor, desk, ledger, head):
    before = head()
    preview = post(supervisor, page_of(supervisor, "collection"), "collection-preview")
    assert "架空 花子" in preview.text and head() == before
    desk.new_supply("ota/general", "2025-04-11", point="R", customer="E")
    desk.read("2025-05-10", 120, point="R")
    desk.bill("2025-05-10", point="R")
    done = supervisor.send(preview, "/billing/collection")
    assert [step.customer for step in ledger.collect("ota", dry_run=True).steps] == ["E"]
    letters = post(supervisor, done, "collection-letters")
    assert archive(supervisor, letters).namelist() == ["collection-ota-2026-07-02-001.pdf"]


def test_a_close_records_only_the_figures_that_were_shown(supervisor, desk, ledger):
    shown = page_of(supervisor, "close")
    desk.pay("2025-06-20", 1000)
    again = post(supervisor, shown, "/billing/close?")
    assert again.status == 409 and not ledger.monthly_close("ota", "2025-06").recorded
    assert "- 入金 1,000" in again.text
    desk.pay("2025-07-20", 5)  # Another month's.
    assert "締め済み" in post(supervisor, again, "/billing/close?").text
    assert ledger.monthly_close("ota", "2025-06").payments == 1000
    assert "2025-07" in page_of(supervisor, "close", "2025-08").text


def test_a_close_warns_of_work_that_would_change_it(supervisor, desk):
    assert "未検針 1 件" in page_of(supervisor, "close", "2025-07").text
    desk.read("2025-07-10", 190)
    assert "検針済みで未請求 1 件" in page_of(supervisor, "close", "2025-07").text
    assert "この数字で" not in page_of(supervisor, "close", "2026-07").text


def test_the_journal_is_shown_and_comes_as_both_files(clerk, desk, ledger):
    assert page_of(clerk, "journal").links("/billing/journal-file") == []
    desk.pay("2025-06-20", 1234, method="cash")
    ledger.close_month("ota", "2025-06")
    page = page_of(clerk, "journal")
    assert "現金 売掛金 1,234" in page.text
    yayoi, plain, _ = (clerk.client.get(to).content for to in page.links("/billing/journal-file"))
    rows = list(csv.reader(yayoi.decode("cp932").splitlines()))
    assert [(row[4], row[8], len(row)) for row in rows if row[4] == "現金"] == [
        ("現金", "1234", 25)
    ]
    assert re.search("現金,,売掛金,,1234,", plain.decode("utf-8-sig"))
