"""What the pages show, and the work of the billing and audit pages."""

import io
import threading
import zipfile
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from yakkan.adapters.web import charts, tasks
from yakkan.application import Ledger
from yakkan.application.tariff_files import SHIPPED

from support import Desk
from support.web import ACCOUNT, Page, Visitor, staff

HEADING = "供給地点特定番号,検針日,指示数\n"


def upload(visitor, rows, **typed):
    file = {"file": ("検針.csv", (HEADING + rows).encode("cp932"))}
    return visitor.send(visitor.get("/billing"), "/billing/readings", files=file, **typed)


def test_the_customer_page_answers_a_call(clerk, desk):
    page = clerk.get("/customer?id=C")
    assert "温水ホットプラン 適用中" in page.text
    assert "契約期間の満了日 2027-03-31 次回更新日 2027-04-01" in page.text
    assert f"未払い額 {desk.balance():,} 円" in page.text and "一般料金" in page.text
    assert len(page.links("/invoice.pdf")) == [tag for tag, _ in page.tags].count("rect") == 2
    assert clerk.client.get(page.links("/invoice.pdf")[0]).content.startswith(b"%PDF")
    assert "調整単位料金" in clerk.get(page.links("/invoice?")[0]).text


def test_a_customer_whose_tariff_is_missing_still_has_a_page(app, empty_address, clock):
    with Ledger.create(empty_address, clock=clock) as app.state.ledger:
        desk = Desk(app.state.ledger)
        staff(desk.ledger)
        desk.new_supply("tsuyama/general", "2025-04-11")
        desk.read("2025-05-10", 130)
        page = Visitor(app, "clerk").get("/customer?id=C")
    assert page.status == 200 and "請求を保留中" in page.text


def test_as_of_a_past_day_it_shows_that_day_and_offers_no_step(clerk):
    page = clerk.get("/customer", id="C", as_of="R7.5.20")
    assert "契約期間の満了日 2026-03-31" in page.text
    assert len(page.links("/invoice.pdf")) == 1 and not page.links("/steps/")


def test_as_known_on_a_past_day_it_leaves_out_what_was_recorded_later(clerk, desk):
    desk.do("cancel", contract="K", on="2025-08-20")
    assert "適用中" not in clerk.get("/customer", id="C", as_of="2026-07-01").text
    assert "適用中" in clerk.get("/customer", id="C", known_at="2026-07-01").text


@pytest.mark.parametrize(("day", "status"), [("2020-01-01", 404), ("昨日", 422)])
def test_a_day_that_cannot_be_shown_keeps_the_date_control(clerk, day, status):
    page = clerk.get("/customer", id="C", known_at=day)
    assert (page.status, page.form("/customer")["known_at"]) == (status, day)


def test_a_later_occupant_does_not_see_the_earlier_ones_bills(clerk, desk):
    desk.do("end_supply", supply_point="P", on="2025-06-20", reading=170)
    desk.move_in("2025-07-01", 170, customer="D")
    page = clerk.get("/customer?id=D")
    assert "ota-0000001" not in page.text and "次回の請求処理で発行" not in page.text


@pytest.mark.parametrize(
    ("typed", "path"),
    [("ｶｸｳ", "/customer"), ("K", "/customer"), ("ota-1", "/invoice"), ("架空市", "/search")],
)
def test_a_search_with_one_answer_opens_it(clerk, typed, path):
    assert clerk.get("/search", q=typed).url.path == path


def test_a_number_that_is_also_part_of_a_telephone_lists_both(clerk, desk):
    desk.do("register_customer", customer="4567", name="見本 一")
    desk.do("change_customer", customer="C", telephone="000-123-4567")
    assert clerk.get("/search", q="4567").links("/customer") == [
        "/customer?id=4567",
        "/customer?id=C",
    ]


def test_the_home_page_is_the_work_list(clerk):
    page = clerk.get("/", kind="overdue")
    assert "円が未払いです" in page.text and page.links("/customer") == ["/customer?id=C"]


def test_an_upload_shows_its_bad_rows_and_stores_none_unless_asked(clerk, head):
    before, rows = head(), "P,2025/7/10,190\nZ,2025/7/10,5\n"
    page = upload(clerk, rows)
    assert "3 供給地点特定番号 供給地点 Z は登録されていません" in page.text and head() == before
    assert "Z" in clerk.client.get(page.links("/tasks/")[-1]).text
    assert "取り込んだ行 1" in upload(clerk, rows, mode="partial").text and head() > before


def test_a_run_issues_what_its_preview_showed_and_only_once(supervisor, desk, ledger, head):
    desk.read("2025-07-10", 190)
    before = head()
    preview = supervisor.send(supervisor.get("/billing"), "/billing/run", action="preview")
    assert "請求 1 訂正 0" in preview.text and head() == before
    first, second = (supervisor.send(preview, "/billing/run", action="run") for _ in range(2))
    assert first.url == second.url and "請求 1 訂正 0" in first.text
    assert f"合計 {ledger.invoice('ota-0000003').total:,} 円" in preview.text


def test_a_running_task_shows_its_progress(supervisor, monkeypatch):
    reached, go_on, bill = threading.Event(), threading.Event(), Ledger.bill

    def slowly(self, through, *, progress, **options):
        progress(3, 10)
        reached.set()
        go_on.wait(60)
        return bill(self, through, **options)

    monkeypatch.setattr(Ledger, "bill", slowly)
    monkeypatch.setattr(tasks, "PATIENCE_SECONDS", 0)
    form = supervisor.get("/billing").form("/billing/run")
    url = Page(supervisor.client.post("/billing/run", data=form)).url
    reached.wait(60)
    running = supervisor.get(url)
    go_on.set()
    assert "3 / 10" in running.text


def test_fuel_prices_are_posted_from_the_billing_page(supervisor):
    page = supervisor.take("post_fuel_prices", {}, window_end="R8.4", lng="９１，２３０")
    assert "2026-07 2026-02〜2026-04 91,230 未登録" in page.text


def test_a_held_bill_is_released_from_the_billing_page(clerk, desk):
    desk.read("2025-07-10", 190)
    desk.read("2025-08-10", 900)
    desk.bill("2025-08-31")
    [release] = clerk.get("/billing").links("/steps/release_hold")
    page = clerk.confirm(clerk.send(clerk.get(release), action="preview", reason="再検針で確認"))
    assert page.url.path == "/billing" and "保留はありません" in page.text


def test_a_months_pdfs_come_as_one_zip(clerk):
    page = clerk.send(clerk.get("/billing"), "/billing/pdfs", company="ota", month="2025-06")
    archive = zipfile.ZipFile(io.BytesIO(clerk.client.get(page.links("/tasks/")[-1]).content))
    assert archive.namelist() == ["ota-0000002.pdf"]


def test_a_debit_goes_to_the_bank_and_its_result_comes_back(app, desk, clock):
    admin, owed = Visitor(app, "admin"), desk.balance()
    admin.take("set_consignor", {}, company="ota", code="1234567890", **ACCOUNT)
    admin.take("set_mandate", {"customer": "C"}, **ACCOUNT)
    billing = admin.get("/billing")
    made = admin.send(billing, "/billing/debit-request", company="ota", debit_on="R8.7.27")
    header, debit, trailer, end = admin.client.get(
        made.links("/billing/debit-file")[0]
    ).content.splitlines()
    assert int(debit[80:90]) == owed
    clock.now = clock.now.replace(day=28)
    admin.log_in("admin")
    collected = trailer[:19] + trailer[1:19] + trailer[37:]
    file = {"file": ("result.txt", b"\r\n".join([header, debit, collected, end, b""]))}
    page = admin.send(admin.get("/billing"), "/billing/debit-results", files=file)
    assert f"入金額 {owed:,} 円" in page.text and desk.balance() == 0


def test_a_refused_task_keeps_what_was_typed(clerk):
    page = clerk.send(clerk.get("/audit"), "/audit/what-if", fuel_percent="十", lng="９００００")
    assert (
        "数値として読めません" in page.text and page.form("/audit/what-if")["lng"] == "９００００"
    )


def test_the_history_is_filtered_and_paged(clerk):
    readings = clerk.get("/audit", kind="meter", since="R7.6.1", company="ota")
    assert "2025-06 分の検針" in readings.text and "2025-05 分の検針" not in readings.text
    [earlier] = clerk.get("/audit").links("/audit?cursor")
    assert "消費税率" in clerk.get(earlier).text


def test_replay_and_verify_report_on_the_ledger(clerk, ledger):
    audit = clerk.get("/audit")
    assert "照合した書類 2 不一致 0" in clerk.send(audit, "/audit/replay").text
    assert "異常はありません" in clerk.send(audit, "/audit/verify", seal=ledger.seal().digest).text
    assert "異常があります" in clerk.send(audit, "/audit/verify", seal="0" * 64).text


def test_a_what_if_prices_an_uploaded_draft_and_charts_it(clerk, ledger):
    [plan] = [one for one in ledger.tariffs("ota") if one.plan == "ota/hot-plan"]
    text = (SHIPPED / "ota/hot-plan.2019-10-01.toml").read_text("utf-8")
    for table in plan.seasons[0].tables:
        text = text.replace(f"basic = {table.basic}", f"basic = {table.basic + 100}")
    page = clerk.send(
        clerk.get("/audit"), "/audit/what-if", files={"file": ("d.toml", text.encode())}
    )
    assert "差額 +200 円" in page.text and [tag for tag, _ in page.tags].count("svg") == 2


def test_a_bad_draft_is_called_by_the_senders_name_for_it(clerk):
    page = clerk.send(clerk.get("/audit"), "/audit/what-if", files={"file": ("案.toml", b"= =")})
    assert "案.toml" in page.text and "yakkan-" not in page.text


@given(st.lists(st.integers(-(10**12), 10**12) | st.decimals(0, 99, places=1), min_size=1))
def test_every_bar_fits_inside_its_chart(values):
    drawn = charts.chart([str(n) for n in range(len(values))], values)
    assert Decimal(0) in [tick.bar for tick in drawn.ticks]
    for column in drawn.columns:
        assert charts.TOP <= column.top <= column.top + column.height <= charts.BOTTOM + 0.1
