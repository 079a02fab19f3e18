"""What the pages show, and the work of the audit page."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from yakkan.adapters.web import charts
from yakkan.application import Ledger
from yakkan.application.tariffs.tariff_files import SHIPPED

from support import Desk
from support.web import Visitor, staff


def test_the_customer_page_answers_a_call(clerk, desk):
    page = clerk.get("/customer?id=C")
    assert "温水ホットプラン 適用中" in page.text
    assert "契約期間の満了日 2027-03-31 次回更新日 2027-04-01" in page.text
    assert f"本日のお支払い額 {desk.balance():,} 円" in page.text and "一般料金" in page.text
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
    assert "架空 花子 C" in page.text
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
