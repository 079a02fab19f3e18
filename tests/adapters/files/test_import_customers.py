"""Moving an existing book in. All the people are made up."""

import pytest

from support import sql
from support.tables import Office, counts, events, faults

PERSON = {"customer": "C", "name": "髙﨑 花子", "company": "ota"}
METER = {"supply_point": "P", "address": "架空市1-1", "reading_day": 10}
HOME = PERSON | METER | {"last_read_on": "2025/4/10", "last_reading": 100}
PLAN = {"contract": "NOW", "plan": "ota/hot-plan", "starts_on": "2025/3/11"}
LEFT = PLAN | {"contract": "OLD", "starts_on": "2022/5/11", "cancelled_on": "2025/1/10"}
BANK = {
    "bank_code": "9999",
    "branch_code": "001",
    "account_type": "普通",
    "account_number": "0007654",
    "holder": "タカサキ ハナコ",
}


@pytest.fixture
def office(ledger, tmp_path):
    return Office(ledger, tmp_path)


def details(ledger, kind, subject):
    with ledger.runtime.reading() as reader:
        return reader.details(kind, subject)


def test_nothing_before_the_move_is_billed_again(office, desk):
    office.load("customers", HOME | PLAN | {"starts_on": "2020/4/11", "balance": "3,000"})
    contract = desk.contract("2025-04-10", "NOW")
    assert (contract["starts_on"], contract["term_ends_on"]) == ("2020-04-11", "2026-03-31")
    assert (desk.bill("2025-04-30")["documents"], desk.balance()) == ([], 3000)
    desk.read("2025-05-10", 130)
    [invoice] = desk.bill("2025-05-31")["documents"]
    assert (invoice["period_start"], invoice["usage"]) == ("2025-04-11", "30")


def test_the_one_year_rule_holds_from_the_first_day(office, desk):
    office.load("customers", HOME | LEFT)
    desk.apply("ota/hot-plan", "2025-04-15")
    assert desk.refused("approve", contract="K", on="2025-04-15")["code"] == "reapplication_bar"


@pytest.mark.parametrize("step", [1, -1])
def test_several_meters_and_contracts_may_come_in_any_order(office, desk, ledger, step):
    rows = [
        PERSON | {"supply_point": "P", "telephone": "0276-00-0000"} | LEFT,
        HOME | PLAN | BANK,
        HOME | BANK | {"supply_point": "Q", "balance": "▲500"},
        METER | {"company": "ota", "supply_point": "VACANT"},
    ][::step]
    assert counts(office.load("customers", *rows)) == (4, 0, 0)
    statuses = [desk.contract("2025-04-10", name)["status"] for name in ("OLD", "NOW")]
    assert (statuses, desk.balance()) == (["ended", "active"], -500)
    assert details(ledger, "customer", "C") == {"name": "髙﨑 花子", "telephone": "0276-00-0000"}
    assert details(ledger, "mandate", "ota/C")["account_number"] == "0007654"
    assert counts(office.load("customers", *rows[::-1])) == (0, 4, 0)


def test_a_row_is_stored_whole_or_not_at_all(office, desk, ledger):
    bad = HOME | PLAN | {"plan": "chuen/cogeneration"}
    good = HOME | {"customer": "D", "supply_point": "Q"}
    result = office.load("customers", bad, good, partial=True)
    assert (counts(result), faults(result)) == ((1, 0, 1), [(2, "plan", "invalid_input")])
    assert desk.refused("show_account", customer="C")["code"] == "not_found"
    assert details(ledger, "customer", "C") == details(ledger, "supply_point", "P") == {}
    assert counts(office.load("customers", HOME | PLAN, good)) == (1, 1, 0)


@pytest.mark.parametrize(
    ("row", "column"),
    [
        (PERSON | METER, "last_reading"),
        (HOME | {"last_reading": ""}, "last_reading"),
        (HOME | {"address": ""}, "address"),
        (HOME | {"reading_day": 32}, "reading_day"),
        (HOME | {"company": "太田"}, "company"),
        (HOME | {"supply_point": "100000000000101"}, "supply_point"),
        (HOME | {"own_number": "100000000000101"}, "own_number"),
        (HOME | BANK | {"branch_code": "1"}, "branch_code"),
        (HOME | BANK | {"holder": "髙﨑"}, "holder"),
        (HOME | PLAN | {"cancel_reason": "合意"}, "cancelled_on"),
        (PERSON | {"balance": 100}, "balance_on"),
    ],
)
def test_a_bad_row_names_its_column(office, row, column):
    assert [error.column for error in office.load("customers", row).errors] == [column]


def test_a_balance_on_two_rows_is_neither_added_nor_dropped(office):
    rows = [HOME | {"supply_point": point, "balance": 3000} for point in "PQ"]
    assert faults(office.load("customers", *rows)) == [(3, "balance", "invalid_input")]


def test_a_row_never_overwrites_what_the_ledger_has(office):
    row = HOME | PLAN | BANK | {"balance": 3000}
    office.load("customers", row)
    changes = {
        "name": "別人",
        "address": "別の所",
        "reading_day": 11,
        "last_reading": 101,
        "starts_on": "2025/2/11",
        "cancelled_on": "2025/4/1",
        "account_number": "0000001",
        "balance": 3001,
    }
    result = office.load("customers", *(row | {name: value} for name, value in changes.items()))
    assert [error.column for error in result.errors] == list(changes)


def test_the_old_file_still_changes_nothing_after_later_changes(office, desk, ledger):
    row = HOME | PLAN | BANK | {"balance": 3000}
    office.load("customers", row)
    desk.do("change_customer", customer="C", name="見本 花子")
    desk.do("end_mandate", customer="C", company="ota", on="2025-05-01")
    desk.do("cancel", contract="NOW", on="2025-05-02")
    desk.do("correct_reading", supply_point="P", on="2025-04-10", reading=99, reason="misread")
    before = events(ledger)
    assert counts(office.load("customers", row)) == (0, 1, 0)
    assert events(ledger) == before


def test_an_erased_customer_is_not_brought_back(office, desk, ledger):
    office.load("customers", PERSON)
    desk.do("erase_customer", customer="C", reason="asked")
    assert counts(office.load("customers", PERSON | BANK)) == (0, 1, 0)
    assert details(ledger, "customer", "C") == details(ledger, "mandate", "ota/C") == {}


def test_a_file_that_lost_its_zeros_does_not_make_everyone_twice(office):
    office.load("customers", PERSON | {"customer": "007"})
    [error] = office.load("customers", PERSON | {"customer": "7"}).errors
    assert "007 with its leading zeros lost" in error.message


def test_a_tariffs_question_is_a_column(office, desk):
    """100 kW at the sample 45 MJ is 100 × 3.6 ÷ 45 = 8 m³."""
    plan = {"company": "tsuyama", "plan": "tsuyama/summer-ac-1", "rated_input_kw": 100}
    assert office.load("customers", HOME | PLAN | plan | {"dedicated_meter": "はい"}).ok
    assert desk.contract("2025-04-10", "NOW")["capacity"] == 8


def test_no_personal_data_reaches_the_log(office, ledger):
    office.load("customers", HOME | BANK)
    with ledger.runtime.reading() as reader:
        stored = b"".join(row[-1] for row in reader.tx.log.rows(0, 10**6)).decode()
        assert sql.fetch(reader.tx.connection, "select * from commands") == []
    assert not any(word in stored for word in ("花子", "架空市", "0007654", "ﾊﾅｺ"))


def test_staff_move_in_only_their_own_companys_customers(office, ledger):
    office.ledger = ledger.acting_as("aoki", "supervisor", ["chuen"])
    assert faults(office.load("customers", HOME)) == [(2, "company", "not_found")]


def test_a_needed_column_under_an_unknown_heading_is_not_called_empty(office):
    home = {("検針日" if name == "reading_day" else name): value for name, value in HOME.items()}
    [absent] = office.load("customers", home).errors
    [empty] = office.load("customers", HOME | {"reading_day": None}).errors
    assert "no column is headed reading_day or 定例検針日" in absent.message
    assert (empty.column, empty.message) == ("reading_day", "is empty")
