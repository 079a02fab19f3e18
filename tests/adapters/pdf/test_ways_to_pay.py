"""How papers ask to be paid. At Ota, 20 m³ costs 4,833 yen with 439 of tax, model-labelled."""

from datetime import date
from itertools import groupby

import pytest

from yakkan.adapters.pdf import print_document, print_notice, print_slip, write_volumes
from yakkan.domain.account.slips import payment_number
from yakkan.domain.debit.requesting import usual_debit_day
from yakkan.domain.refusal import Refusal
from yakkan.domain.tariff.paying import WaysToPay

from support import yakkan
from support.bank import ACCOUNT
from support.papers import DPI, barcodes, symbols, text_of

SLIPS = {"slip_issuer": 929023, "slip_prefix": 25207}
BANK = {"bank_name": "架空銀行", "bank_branch": "本店", "bank_account_number": "12345"}


def digits(event, last_day, yen, *, reissue=0, stamp=0, customer="C"):
    body = f"9192902325207{payment_number(event, customer):0>16}{reissue}{last_day}{stamp}{yen:06}"
    weighted = 3 * sum(map(int, body[::2])) + sum(map(int, body[1::2]))
    return f"{body}{(10 - weighted % 10) % 10}"


def bill(desk, on, reading=None):
    if reading:
        desk.read(on, reading)
    document = desk.bill(on)["documents"][-1]
    return document, print_document(desk.ledger, document["number"]).pdf


def configure(desk, company="ota", **changes):
    """From today, which is long after the bills' days of issue."""
    desk.do("change_settings", company=company, changes=changes)


@pytest.fixture
def ota(desk):
    desk.new_supply("ota/general", "2025-04-11")
    configure(desk, **SLIPS, **BANK)
    return desk


def test_the_barcode_reads_back_and_has_the_standards_size(ota):
    document, pdf = bill(ota, "2025-05-10", 120)
    ((found, image),) = symbols(pdf)
    code = digits(document["event"], "250609", 4833)
    assert found.bytes.decode() == code
    text, number = text_of(pdf), payment_number(document["event"], "C")
    assert f"(91)929023-{code[8:30]}250609-0-004833-{code[-1]}" in text
    assert f"架空銀行本店普通0012345ご依頼人名お名前の前に{number}を入力" in text

    corner, quiet = found.position.top_left, DPI // 10  # 2.54 mm.
    y = (corner.y + found.position.bottom_left.y) // 2
    row = [image.getpixel((x, y)) < 128 for x in range(corner.x - 40, corner.x + 620)]
    before, *runs, after = [len([*run]) for _, run in groupby(row)]
    assert min(before, after) >= quiet and not row[0]
    # Two dots are 0.169 mm. There are 25 characters of 11 modules, and a stop of 13.
    assert set(runs) == {2, 4, 6, 8} and sum(runs) == 2 * (25 * 11 + 13)
    column = [image.getpixel((corner.x - 40 + before, y + n)) < 128 for n in range(-70, 70)]
    assert sum(column) / DPI * 25.4 >= 10


def test_a_reprint_is_as_issued_whatever_changes_afterwards(ota):
    document, pdf = bill(ota, "2025-05-10", 120)
    changes = {"slip_issuer": "111111", "bank_name": "別銀行", "leak_telephone": "119"}
    ota.do("change_settings", company="ota", effective="2020-01-01", changes=changes)
    configure(ota, **changes)
    ota.do("set_billing_way", customer="C", company="ota", on="2025-04-11", pays_by="card")
    ota.do("set_mandate", customer="C", company="ota", on="2025-04-11", **ACCOUNT)
    ota.do("end_supply", supply_point="P", on="2025-05-20", reading=125)
    ota.pay("2025-05-09", 100, method="debit", company="ota")
    assert print_document(ota.ledger, document["number"]).pdf == pdf


def test_no_way_or_telephone_is_invented(desk):
    desk.new_supply("ota/general", "2025-04-11")
    configure(desk, bank_name="架空銀行")
    document, pdf = bill(desk, "2025-05-10", 120)
    text = text_of(pdf)
    assert not [word for word in ("お支払方法", "払込", "振込", "ガス漏れ") if word in text]
    assert (
        "slip_issuer"
        in desk.refused("reissue_slip", invoice=document["number"], on="2025-06-01")["message"]
    )


def test_a_card_payer_gets_no_slip(ota):
    ota.do("set_billing_way", customer="C", company="ota", on="2025-04-11", pays_by="card")
    text = text_of(bill(ota, "2025-05-10", 120)[1])
    assert "お支払方法クレジットカード" in text and "払込" not in text and "振込" not in text


def test_the_slip_is_for_the_amount_due_and_the_stamp_goes_by_that_before_tax(ota):
    # 470 m³ costs some 70,000 yen, and 2,300 m³ over 300,000.
    ota.read("2025-05-10", 570)
    total = ota.do("run_bills", supply_point="P", through="2025-05-10", dry_run=True)["total"]
    ota.pay("2025-05-01", total - 54_998, company="ota")  # 54,998 holds 4,999 of tax.
    document, pdf = bill(ota, "2025-05-10")
    assert barcodes(pdf) == [digits(document["event"], "250609", 54_998)]
    document, pdf = bill(ota, "2025-06-10", 1040)
    assert barcodes(pdf) == [digits(document["event"], "250710", total, stamp=1)]
    assert "収入印紙" in text_of(pdf)
    ota.read("2025-07-10", 3340)
    document, pdf = bill(ota, "2025-07-10")
    assert document["total"] > 300_000 and "300,000円を超える" in text_of(pdf)
    assert "払込" not in text_of(pdf) and "お支払方法銀行振込" in text_of(pdf)


def test_only_a_correction_upwards_has_a_slip_and_volumes_have_the_same(ota, tmp_path):
    invoice, _ = bill(ota, "2025-05-10", 120)
    fix = {"supply_point": "P", "on": "2025-05-10", "reason": "misread"}
    ota.do("correct_reading", **fix, reading=122)  # 22 m³ costs 5,178.
    upwards, _ = bill(ota, "2025-05-20")
    ota.do("correct_reading", **fix, reading=121)
    bill(ota, "2025-05-21")
    volume, _ = write_volumes(ota.ledger, "ota", "2025-05", tmp_path).files
    assert barcodes(volume.read_bytes()) == [
        digits(invoice["event"], "250609", 4833),
        digits(upwards["event"], "250619", 345),
    ]


def test_a_notice_has_a_slip_and_can_have_another(desk):
    desk.new_supply("chuen/cogeneration", "2025-04-11")
    configure(desk, "chuen", **SLIPS)
    desk.do("end_supply", supply_point="P", on="2025-05-10", reading=120)
    desk.bill("2025-05-10")
    desk.pay("2025-06-05", 3755)  # 943.80 + 140.57 × 20, whose late price is 3% more: 3,867.
    (notice,) = desk.bill("2025-06-10")["notices"]
    pdf = print_notice(desk.ledger, notice["number"]).pdf
    assert barcodes(pdf) == [digits(notice["event"], "250730", 112)]
    assert desk.do("reissue_slip", invoice=notice["number"], on="2025-08-01")["amount"] == 112


def test_a_reissued_slip_is_for_what_is_left(ota, address, tmp_path):
    number = bill(ota, "2025-05-10", 120)[0]["number"]
    ota.pay("2025-05-20", 833)
    assert ota.refused("reissue_slip", invoice=number, on="2025-05-09")["code"] == "invalid_state"
    ota.do("reissue_slip", invoice=number, on="2025-06-02")
    asked = ["account", "slip", number, "--on", "2025-07-01", "--until", "2025-08-29", "--json"]
    (event,) = yakkan("--db", address, *asked).lines[0]["events"]
    ota.pay("2025-07-02", 4000)
    assert not yakkan("--db", address, "pdf", "slip", event, tmp_path / "slip.pdf").status
    pdf = (tmp_path / "slip.pdf").read_bytes()
    assert barcodes(pdf) == [digits(event, "250829", 4000, reissue=2)]
    assert "うち消費税等363円" in text_of(pdf) and "架空市1-1架空太郎様" in text_of(pdf)
    assert (
        "nothing is left" in ota.refused("reissue_slip", invoice=number, on="2025-07-03")["message"]
    )
    for other in 1, event - 2, 10**12:
        with pytest.raises(Refusal, match="did not issue a payment slip"):
            print_slip(ota.ledger, other)


def test_the_slip_of_a_debt_that_has_passed_goes_to_the_successor(ota):
    number = bill(ota, "2025-05-10", 120)[0]["number"]
    ota.do("register_customer", customer="H", name="相続 花子")
    passing = {"customer": "H", "on": "2025-05-15", "reason": "inheritance", "with_debts": True}
    ota.do("transfer_supply", supply_point="P", **passing)
    (event,) = ota.do("reissue_slip", invoice=number, on="2025-05-20")["events"]
    pdf = print_slip(ota.ledger, event).pdf
    assert barcodes(pdf) == [digits(event, "250609", 4833, reissue=1, customer="H")]
    assert "相続花子" in text_of(pdf)


def test_a_debit_invoice_tells_the_rest_of_what_a_gas_bill_does(ota):
    configure(ota, debit_day=27, leak_telephone="000-000-0119")
    ota.do("set_mandate", customer="C", company="ota", on="2025-04-11", **ACCOUNT)
    ota.do("amend_supply_point", supply_point="P", on="2025-04-11", meter_size=4)
    bill(ota, "2025-05-10", 120)
    (bounced,) = ota.pay("2025-05-20", 4833, method="debit")["events"]
    ota.do("bounce_payment", customer="C", on="2025-05-21", payment=bounced)
    ota.pay("2025-05-27", 4833, method="debit")
    ota.do("exchange_meter", supply_point="P", on="2025-05-20", old_reading=127, new_reading=0)
    text = text_of(bill(ota, "2025-06-10", 15)[1])
    for told in (
        "お支払方法口座振替振替予定日2025年6月27日",
        "お知らせ口座振替済み2025年5月27日4,833円を領収しました次回の単位料金",
        "B172.93",
        "次回検針予定日2025年7月10日",
        "メーター号数4号",
        "旧メーター分7m³",
        "ガス漏れ専用電話000-000-0119",
    ):
        assert told in text
    assert "払込" not in text and "振込" not in text
    ota.do("end_supply", supply_point="P", on="2025-06-20", reading=20)
    last = text_of(bill(ota, "2025-06-20")[1])
    assert "次回検針" not in last and "次回の単位" not in last and "振替済み" not in last


def test_next_months_prices_wait_for_their_fuel_prices(desk):
    desk.new_supply("ota/general", "2026-05-11")  # The last window that is posted prices June.
    text = text_of(bill(desk, "2026-06-10", 120)[1])
    assert "次回検針予定日2026年7月10日" in text and "次回の単位料金" not in text


@pytest.mark.parametrize(
    ("usual", "billed", "expected"),
    [
        (27, "2025-05-20", "2025-05-27"),
        (27, "2025-05-21", "2025-06-27"),
        (27, "2025-07-10", "2025-07-28"),  # After a Sunday.
        (31, "2025-05-25", "2025-06-02"),  # May's, which a weekend moves into June.
        (31, "2025-12-10", "2026-01-05"),
        (31, "2025-02-10", "2025-02-28"),
    ],
)
def test_the_debit_day_leaves_a_week_and_is_a_bank_day(ledger, usual, billed, expected):
    with ledger.runtime.reading() as reader:
        day = usual_debit_day(reader.book, WaysToPay(debit_day=usual), date.fromisoformat(billed))
    assert str(day) == expected
