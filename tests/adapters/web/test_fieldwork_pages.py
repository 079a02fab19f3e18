"""Booked work in the console, in the API and on paper."""

import io

from pypdf import PdfReader

from support.web import Visitor

REMARK = "<b>犬</b> #注意"


def test_a_clerk_books_prints_and_enters_the_result(clerk, api, desk):
    day = desk.ledger.today().isoformat()
    about = {"customer": "C", "supply_point": "P"}
    typed = {"kind": "move_out", "day": day, "forwarding_address": "架空市転居町9"}
    page = clerk.take("book_work", about, **typed, remark=REMARK)
    assert REMARK in page.text and "架空市転居町9" in page.text
    clerk.take("move_booking", {"supply_point": "P", "kind": "move_out"}, slot="morning")

    (listed,) = api("auditor").get("/api/bookings").json()
    assert (listed["kind"], listed["slot"], listed["remark"]) == ("move_out", "morning", REMARK)
    (paper,) = PdfReader(io.BytesIO(clerk.client.get("/bookings.pdf").content)).pages
    assert all(text in paper.extract_text() for text in ("閉栓", "架空 花子", REMARK, "160"))
    assert clerk.client.get("/bookings.xlsx").content.startswith(b"PK")

    (link,) = clerk.get("/bookings", day=day).links("/steps/complete_work")
    clerk.confirm(clerk.send(clerk.get(link), action="preview", reading="400"))
    assert desk.ledger.bookings() == []
    assert desk.contract("2026-12-02")["last_day"] == day


def test_a_newcomer_has_the_booking_on_their_page_until_it_is_called_off(clerk, desk):
    desk.do("book_work", supply_point="P", kind="move_out", day=desk.ledger.today())
    desk.do("book_work", supply_point="P", kind="move_in", day=desk.ledger.today(), customer="D")
    (link,) = clerk.get("/customer", id="D").links("/steps/call_off_booking")
    clerk.confirm(clerk.send(clerk.get(link), action="preview"))
    assert [one.kind for one in desk.ledger.bookings()] == ["move_out"]


def test_another_company_sees_none_of_it(app, api, desk):
    desk.do("book_work", supply_point="P", kind="exchange", day=desk.ledger.today())
    rival = Visitor(app, "rival")
    assert "架空市" not in rival.get("/bookings").text
    assert rival.get("/bookings.pdf", company="ota").status == 404
    assert api("rival").get("/api/bookings").json() == []
