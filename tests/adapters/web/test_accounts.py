"""C's two bills are 6,562 yen each, due on 2025-07-30: both were issued late, on 2025-06-30."""

from datetime import date

FIRST, SECOND = "ota-0000001", "ota-0000002"


def follow(visitor, page, step):
    """Opens the first link to that step."""
    links = (given.get("href", "") for _, given in page.tags)
    return visitor.get(next(link for link in links if link.startswith(f"/steps/{step}?")))


def take(visitor, form, **typed):
    done = visitor.confirm(visitor.send(form, action="preview", **typed))
    assert done.url.params.get("done"), done.text
    return done


def test_an_invoice_is_paid_credited_and_extended_from_its_page(supervisor, ledger):
    page = supervisor.get("/invoice", number=SECOND, lang="en")
    assert "To pay 6,562" in page.text and f"not added in: {FIRST} 6,562" in page.text
    for step, typed in (
        ("record_payment", {"amount": "1,000"}),
        ("credit_invoice", {"amount": "562", "reason": "outage"}),
        ("extend_deadline", {"until": "2026/7/31", "reason": "hospital"}),
    ):
        form = follow(supervisor, supervisor.get("/invoice", number=SECOND), step)
        done = take(supervisor, form, **typed)
    _, second = ledger.statements("C")[0].unpaid
    assert (second.unpaid, second.due_on, second.overdue) == (5000, date(2026, 7, 31), False)
    assert "Unpaid part paid, 5,000 left Due 2026-07-31" in done.text


def test_a_payment_is_bounced_from_the_statement(clerk, desk):
    desk.pay("2025-07-01", 6562)
    done = take(clerk, follow(clerk, clerk.get("/customer", id="C"), "bounce_payment"))
    assert desk.balance() == 2 * 6562 and "ご入金の返却" in done.text


def test_the_customer_page_gives_the_early_day_and_what_the_bill_becomes(clerk, ledger, noticed):
    late = ledger.invoice("chuen-0000001").late_total
    page = clerk.get("/customer", id="G", as_of="2025-05-20", lang="en")
    assert f"After 2025-05-30 it is {late:,} yen" in page.text
    assert noticed["number"] not in page.text


def test_a_notice_is_on_the_customer_page_and_in_the_api(clerk, api, noticed):
    page = clerk.get("/customer", id="G", lang="en")
    assert (
        f"{noticed['number']} 2025-06-10 {noticed['amount_due']} Overdue Due 2025-07-30"
        in page.text
    )
    client = api("auditor")
    assert client.get("/api/notices").json() == {"items": [noticed], "next": None}
    assert client.get(f"/api/notices/{noticed['number']}").json() == noticed


def test_a_run_shows_the_notices_that_it_issued(supervisor, desk):
    desk.new_supply("chuen/general", "2025-04-11", point="G", customer="G")
    desk.do("end_supply", supply_point="G", on="2025-05-10", reading=120)
    desk.pay("2025-06-05", desk.bill("2025-05-10", point="G")["total"], customer="G")
    preview = supervisor.send(supervisor.get("/billing"), "/billing/run")
    assert "chuen-0000001-L1" in supervisor.send(preview, "/billing/run", action="run").text
