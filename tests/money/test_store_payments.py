"""A payment by slip counts once, on the day it was made."""

from datetime import date
from itertools import permutations

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from yakkan.adapters.files.kinds import layout_of
from yakkan.adapters.files.table import open_table
from yakkan.application import Refusal, unidentified_money
from yakkan.domain.account import slips
from yakkan.domain.tariff.paying import WaysToPay

from support.deposits import HEADINGS, importing, number_of, report, slip, store_file

MAY20, MAY30 = "2025-05-20", "2025-05-30"


def own_slip(invoice, **changes):
    return slip(number_of(invoice), invoice["amount_due"], **changes)


def paid(ledger, customer="C"):
    (statement,) = ledger.statements(customer)
    return [(str(one.on), -one.amount) for one in statement.lines if one.kind == "payment"]


@pytest.mark.parametrize(
    "digits",
    [
        "91912345012345678901234567890101033101230003",
        "91929023252070000010123499900199999900106050",
    ],
)
def test_published_barcodes_read_and_write_back(digits):
    assert slips.Barcode.read(digits).digits == digits


def test_a_barcode_has_its_stamp_and_its_ceiling():
    def of(yen, tax):
        ways = WaysToPay(slip_issuer="929023", slip_prefix="25207")
        return slips.barcode(ways, "421234", yen, tax, date(2025, 6, 30))

    assert of(8934, 812).digits == slip("421234", 8934)
    assert [of(54_999, 5000).stamp, of(55_000, 5000).stamp] == [False, True]
    assert of(300_000, 0) and not of(300_001, 0) and not of(0, 0)


@pytest.mark.parametrize(
    ("kinds", "counts"),
    [("81 01 02", True), ("01 03", False), ("01 03 02", True), ("03", False), ("02 02", True)],
)
def test_the_order_of_reports_does_not_matter(home, load, ledger, kinds, counts):
    for n, order in enumerate(sorted(set(permutations(kinds.split())))):
        invoice = home(customer := f"C{n}")
        for kind in order:
            time = "930" if kind == "02" else "0930"
            row = report(kind, own_slip(invoice), MAY30, time=time, made="20250610")
            assert load("store-payments", store_file(row)).ok
        assert paid(ledger, customer) == [(MAY30, invoice["total"])] * counts, order
        assert ledger.account(customer).balance == invoice["total"] * (not counts), order
    assert ledger.verify().ok and unidentified_money(ledger) == []


def test_a_file_again_changes_nothing(home, load):
    rows = [report(kind, own_slip(invoice), MAY20) for invoice in [home()] for kind in ("01", "02")]
    first, again = (load("store-payments", store_file(*rows)) for _ in range(2))
    assert (first.imported, again.imported, again.unchanged) == (2, 0, 2)


@pytest.mark.parametrize("order", [1, -1])
def test_the_post_office_corrects_its_amount(home, load, ledger, order):
    invoice = home()
    barcode = own_slip(invoice)
    postal = f"{barcode[:30]}999999{barcode[36:]}"
    rows = [
        report("12", postal, MAY20, yen=100, time="0", store=""),
        report("22", postal, MAY20, time="1500", store="77", made="20250528"),
    ]
    for row in rows[::order]:
        assert load("store-payments", store_file(row)).ok
    assert paid(ledger) == [(MAY20, invoice["total"])]


def test_a_slip_paid_twice_leaves_credit(home, load, ledger):
    invoice = home()
    rows = [report("02", own_slip(invoice), MAY20, time=time) for time in ("0930", "1815")]
    load("store-payments", store_file(*rows))
    assert ledger.account("C").credit == invoice["total"]


def test_a_slip_pays_its_own_bill_and_not_an_older_one(home, desk, load, ledger):
    may = home()
    desk.read("2025-06-10", 160, "PC")
    (june,) = desk.bill("2025-06-10", "PC")["documents"]
    assert june["total"] == may["total"]
    load("store-payments", store_file(report("02", own_slip(june), "2025-07-20")))
    unpaid = {one.number for one in ledger.statements("C")[0].unpaid}
    assert may["number"] in unpaid and june["number"] not in unpaid


def test_a_slip_outlives_its_prefix_and_a_change_of_name(home, desk, load, ledger):
    invoice = home()
    desk.do("change_settings", company="chuen", changes={"slip_prefix": "11111"})
    desk.do("register_customer", customer="H", name="架空 次郎")
    desk.do("transfer_supply", supply_point="PC", on="2025-05-15", customer="H", reason="heir")
    load("store-payments", store_file(report("02", own_slip(invoice), MAY20)))
    assert [ledger.account(one).balance for one in "CH"] == [0, 0]


def test_a_slip_of_the_old_system_waits_for_a_clerk(home, desk, load, ledger):
    invoice = home()
    old = slip(f"{invoice['event']}0000", invoice["total"])
    assert load("store-payments", store_file(report("01", old, MAY20))).warnings
    (money,) = unidentified_money(ledger)
    back = {"deposit": money.deposit, "on": MAY30, "reason": "unknown"}
    assert desk.refused("return_deposit", **back)["code"] == "invalid_state"
    desk.do("assign_deposit", deposit=money.deposit, customer="C")
    load("store-payments", store_file(report("02", old, MAY20)))
    assert paid(ledger) == [(MAY20, invoice["total"])]


def test_a_cancellation_takes_back_a_bounced_payment_only_once(home, desk, load, ledger):
    invoice = home()
    load("store-payments", store_file(report("01", own_slip(invoice), MAY20)))
    (payment,) = ledger.history(customer="C", kinds=["payment_recorded"])
    desk.do("bounce_payment", customer="C", payment=payment.event, on=MAY30)
    load("store-payments", store_file(report("03", own_slip(invoice), MAY20)))
    assert ledger.account("C").balance == invoice["total"] and unidentified_money(ledger) == []


@pytest.mark.parametrize(
    ("spoil", "column"),
    [
        (lambda row, code: row.replace(code, code[:37] + "1" + code[38:]), "バーコード情報"),
        (
            lambda row, code: row.replace(code, slip("421234", 100, prefix="99999")),
            "バーコード情報",
        ),
        (lambda row, code: row.replace(f"EAN{code}", "9.19290E+43"), "バーコード情報"),
        (lambda row, code: row[: row.index(",010,") - 1], "データ作成日"),
        (lambda row, code: "07" + row[2:], "種別"),
        (lambda row, code: row.replace("20250520", "20990520", 1), "収納日"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored(home, load, ledger, spoil, column):
    code = own_slip(home())
    good = report("02", code, MAY20)
    result = load("store-payments", store_file(good, spoil(good, code)))
    assert [(error.row, error.column) for error in result.errors] == [(3, column)]
    assert paid(ledger) == []


def test_another_companys_clerk_cannot_store_it(home, ledger, load, tmp_path):
    rival = importing(ledger.acting_as("ito", "clerk", ["ota"]), tmp_path)
    assert rival("store-payments", store_file(report("02", own_slip(home()), MAY20))).rejected == 1


@example(yen=980, number=1, on=date(2025, 5, 1), encoding="cp932", line_end="\n", quote="", cut=0)
@given(
    yen=st.integers(1, 300_000),
    number=st.integers(1, 10**16 - 1),
    on=st.dates(date(2020, 1, 1), date(2030, 1, 1)),
    encoding=st.sampled_from(["cp932", "utf-8", "utf-8-sig", "utf-16"]),
    line_end=st.sampled_from(["\n", "\r\n"]),
    quote=st.sampled_from(["", '"']),
    cut=st.integers(0, 90),
)
def test_a_row_is_read_rightly_or_not_at_all(yen, number, on, encoding, line_end, quote, cut):
    rows = (HEADINGS, report("02", code := slip(str(number), yen), str(on)))
    text = line_end.join(",".join(quote + c + quote for c in row.split(",")) for row in rows)
    try:
        (row,) = open_table(text[: -cut or None].encode(encoding), layout_of("store-payments", {}))
    except Refusal:
        assert cut
        return
    if not cut or (not row.faults and "made_on" in row.values):
        read = row.values
        assert (read["barcode"].digits, read["amount"], read["date"]) == (code, yen, on)


def test_two_old_slips_with_one_number_are_two_payments(home, load, ledger):
    home()
    rows = [report(kind, slip("5", yen), MAY20) for kind in ("01", "02") for yen in (3000, 4000)]
    load("store-payments", store_file(*rows))
    assert sorted(one.amount for one in unidentified_money(ledger)) == [3000, 4000]


def test_a_cancellation_that_matches_no_report_says_so(home, load):
    code = own_slip(home())
    rows = report("01", code, MAY20), report("03", code, MAY20, time="0945")
    (warning,) = load("store-payments", store_file(*rows)).warnings
    assert "nothing is taken back" in warning.en
