"""A customer can add up the usage on a paper. Usages are worked out from the rules of supply."""

import io

from pypdf import PdfReader

from yakkan.adapters.pdf import print_document, write_volumes
from yakkan.domain.days import add_months


def pages(pdf):
    return ["".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def lacking(ledger, document, *wanted):
    (text,) = pages(print_document(ledger, document["number"]).pdf)
    return [words for words in wanted if "".join(words.split()) not in text]


def at(desk, command, on, point="P", **fields):
    return desk.do(command, supply_point=point, on=on, **fields)


def test_added_and_deducted_meters_add_up_and_a_reprint_stays_as_issued(ledger, desk):
    desk.new_supply("ota/general", "2025-04-11")
    at(desk, "amend_supply_point", "2025-05-12", meter_number="0071")
    at(desk, "add_meter", "2025-04-11", meter="店", reading=50, meter_number="0072")
    at(desk, "add_meter", "2025-04-11", meter="間借り", reading=7, deduct=True)
    at(desk, "exchange_meter", "2025-04-20", meter="間借り", old_reading=9, new_reading=0)
    for meter, reading in ((None, 130), ("店", 62), ("間借り", 3)):
        desk.read("2025-05-10", reading, meter=meter)
    (invoice,) = desk.bill("2025-05-31")["documents"]
    assert not lacking(
        ledger,
        invoice,
        *(
            "メーター番号 0071",
            "主メーター分 30 m³",
            "合算メーター 店（0072）今回 62 前回 50 12 m³",
        ),
        *("差引メーター 間借り 今回 3 前回 7 交換 旧 9 → 新 0 5 m³", "30 ＋ 12 − 5 ＝ 37 m³"),
    )
    issued = print_document(ledger, invoice["number"]).pdf
    at(desk, "amend_supply_point", "2025-05-12", meter_number="0099")
    at(desk, "correct_reading", "2025-05-10", meter="店", reading=64, reason="misread")
    (correction,) = desk.bill("2025-05-31")["documents"]
    assert not lacking(ledger, correction, "30 ＋ 14 − 5 ＝ 39 m³", "メーター番号 0099")
    assert print_document(ledger, invoice["number"]).pdf == issued


def test_a_fast_meter_shows_what_it_measured_and_what_is_billed(ledger, desk):
    desk.new_supply("ota/general", "2025-04-11")
    desk.read("2025-05-10", 150)
    desk.bill("2025-05-10")
    at(desk, "correct_meter_error", "2025-05-15", runs="fast", percent=4)
    (correction,) = desk.bill("2025-05-31")["documents"]
    assert not lacking(ledger, correction, "早動 4% 計量 50 m³ → 48 m³", "ご使用量 48 m³")


def test_a_stop_and_a_restart_are_named(ledger, desk):
    desk.new_supply("ota/general", "2025-04-11")
    at(desk, "stop_supply", "2025-04-25", reading=110, reason="customer")
    at(desk, "resume_supply", "2025-05-20", reading=110)
    desk.read("2025-06-10", 125)
    stopped, resumed = desk.bill("2025-06-30")["documents"]
    assert lacking(ledger, stopped, "供給の停止 2025年4月25日", "供給の再開") == ["供給の再開"]
    assert lacking(ledger, resumed, "供給の再開 2025年5月20日", "供給の停止") == ["供給の停止"]


def test_a_correction_for_crossed_meters_shows_where_the_right_meter_takes_over(ledger, desk):
    for point, number, readings in (("P", "71", (130, 160)), ("Q", "72", (110, 120))):
        desk.new_supply("ota/general", "2025-04-11", point=point)
        at(desk, "amend_supply_point", "2025-04-11", point, meter_number=number)
        for on, reading in zip(("2025-05-10", "2025-06-10"), readings, strict=True):
            desk.read(on, reading, point=point)
        desk.bill("2025-06-10", point)
    at(desk, "correct_crossed_meters", "2025-06-10", other="Q", since="2025-05-11")
    (correction,) = desk.bill("2025-06-30")["documents"]
    assert not lacking(
        ledger,
        correction,
        "メーター番号 72 今回指示数 120 前回指示数 130",
        "取り違えの訂正 2025年5月10日 ここまで 130、ここから 110 ご使用量 10 m³",
    )


def test_a_volume_has_the_same_page_however_old_the_meters(ledger, desk, tmp_path):
    desk.new_supply("ota/general", "2023-12-11")
    at(desk, "add_meter", "2023-12-11", meter="店", reading=9800, meter_digits=4)
    for n in range(1, 18):
        on = f"{add_months('2023-12', n)}-10"
        desk.read(on, 100 + 20 * n)
        if n == 16:
            at(desk, "estimate_reading", on)
        else:
            desk.read(on, (9800 + n * n + 60 * n) % 10_000, meter="店")
        (invoice,) = desk.bill(on)["documents"]
        desk.pay(on, invoice["amount_due"])
    volume, _ = write_volumes(ledger, "ota", "2025-05", tmp_path).files
    assert pages(volume.read_bytes()) == pages(print_document(ledger, invoice["number"]).pdf)
    # 1,109 − 925, less the 89 that was estimated.
    assert not lacking(ledger, invoice, "今回 1,109 前回 検針できず 95 m³", "20 ＋ 95 ＝ 115 m³")


def test_a_number_and_a_stop_leave_an_invoice_with_unpaid_bills_on_one_page(ledger, desk):
    desk.new_supply("ota/general", "2025-01-11")
    at(desk, "amend_supply_point", "2025-01-11", meter_number="0071")
    for n in range(1, 5):
        on = f"2025-{n + 1:02}-10"
        at(
            desk,
            "exchange_meter",
            on[:-2] + "01",
            old_reading=115,
            new_reading=100,
            meter_number=f"{n}",
        )
        if n < 4:
            desk.read(on, 105)
        else:
            at(desk, "stop_supply", on, reading=105, reason="customer")
        assert not lacking(ledger, desk.bill(on)["documents"][-1], f"メーター番号 {n}")
