"""What a run promises on either database: ids, dry runs, numbers and holds."""

from yakkan.application.commands import RecordReading

from support.money import CHUEN, COGEN, JUN10, MAY10, OTA, billed, correct, surcharge, totals, yen


def last_event(ledger):
    return next(ledger.history()).event


def test_a_repeated_id_gives_the_first_result_and_other_content_is_refused(desk):
    billed(desk, OTA, 30)
    first = desk.pay(JUN10, 1000, id="a")
    desk.pay(JUN10, 5)
    assert desk.pay(JUN10, 1000, id="a") == first
    assert (
        desk.refused("record_payment", customer="C", on=JUN10, amount=9, id="a")["code"]
        == "id_reused"
    )
    assert desk.balance() == yen(OTA, 30) - 1005

    desk.refused("refund", customer="C", on=JUN10, amount=1, id="b")  # A refusal leaves it free.
    desk.read(JUN10, 160, id="b")
    for fields in ({"id": "c", "supply_point": "P"}, {"id": "d"}):
        assert desk.do("run_bills", **fields) == desk.do("run_bills", **fields)


def test_a_dry_run_equals_the_run_writes_nothing_and_leaves_numbers_consecutive(desk, ledger):
    for point, plan in zip("PQRS", (OTA, CHUEN, OTA, CHUEN), strict=True):
        billed(desk, plan, 30, point=point, customer=point)
        desk.read(JUN10, 160, point=point)
    correct(desk, MAY10, 135)
    before, dry, real = last_event(ledger), [], []
    tried = ledger.bill(dry_run=True, on_document=dry.append)
    assert desk.do("run_bills", supply_point="P", dry_run=True)["corrected"] == 1
    assert last_event(ledger) == before
    done = ledger.bill(on_document=real.append)
    assert (tried.issued, tried.corrected, tried.total) == (4, 1, done.total)
    assert dry == [one.model_copy(update={"number": None, "event": None}) for one in real]
    for company, count in (("ota", 5), ("chuen", 4)):
        numbers = [one.number for one in ledger.invoices(company=company)]
        assert numbers == [f"{company}-{n:07}" for n in range(1, count + 1)]
    assert ledger.verify(done.seal).vouched_by_your_seal == last_event(ledger)


def test_a_preview_shows_the_late_charge_to_be_carried_and_stores_nothing(desk, ledger):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", yen(COGEN, 60))
    before = last_event(ledger)
    (invoice,) = ledger.preview(RecordReading(supply_point="P", on=JUN10, reading=210)).documents
    assert [one.amount for one in invoice.carried] == [surcharge(yen(COGEN, 60))]
    assert last_event(ledger) == before
    assert ledger.verify().ok


def test_a_dry_run_shows_the_late_charge_to_be_carried(desk):
    billed(desk, COGEN, 60)
    desk.pay("2025-06-05", yen(COGEN, 60))
    desk.read(JUN10, 210)
    (invoice,) = desk.do("run_bills", supply_point="P", dry_run=True)["documents"]
    assert [one["amount"] for one in invoice["carried"]] == [surcharge(yen(COGEN, 60))]


def test_implausible_usage_is_held_until_a_clerk_releases_it(desk, ledger):
    billed(desk, OTA, 20, 20, 20, 101)
    release = {"supply_point": "P", "period_end": "2025-08-10", "reason": "a new bath"}
    assert [hold.code for hold in ledger.holds()] == ["usage_implausible"]
    reverse_me = desk.do("release_hold", **release)["events"][0]
    desk.do("reverse", event=reverse_me, reason="wrong house")
    assert ledger.bill().held == 1
    desk.do("release_hold", **release)
    assert ledger.holds() == []
    assert totals(desk.bill(None)) == [("invoice", yen(OTA, 101, extra=-8))]
    assert desk.refused("release_hold", **release)["code"] == "not_found"


def test_a_hold_for_a_missing_price_goes_only_when_the_price_is_posted(desk, ledger):
    desk.new_supply(OTA, "2026-06-11")
    desk.read("2026-07-10", 130)
    assert [hold.code for hold in ledger.bill().holds] == ["fuel_price_missing"]
    desk.refused("release_hold", supply_point="P", period_end="2026-07-10", reason="x")
    desk.do("post_fuel_prices", window_end="2026-04", lng=90_000, lpg=100_000, propane=95_000)
    run = ledger.bill()
    assert (run.total, run.held, ledger.holds()) == (yen(OTA, 30), 0, [])
