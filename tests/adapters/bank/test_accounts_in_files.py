"""Bank accounts as people give them, and as a file must have them. All are made up."""

import subprocess
import sys
from datetime import date

import pytest

from yakkan.adapters import bank
from yakkan.adapters.files import import_file
from yakkan.application.commands import SetMandate
from yakkan.domain.debit.bank_account import names_in_file
from yakkan.domain.refusal import Refusal, checked

from support.bank import ACCOUNT, CONSIGNOR, answer, debit_customer, records

MAY = date(2025, 5, 27)
WHOSE = {"customer": "C", "company": "ota", "on": "2025-04-11"}


def post(branch, number):
    return ACCOUNT | WHOSE | {"bank_code": "9900", "branch_code": branch, "account_number": number}


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (("14030", "12345671"), ("408", "ordinary", "1234567")),
        (("１０５３０", "123451"), ("058", "ordinary", "0012345")),
        (("00160", "123451"), ("019", "current", "0123451")),
        (("408", "12345671"), ("408", "ordinary", "1234567")),
        (("408", "1234561"), ("408", "ordinary", "1234561")),
    ],
)
def test_a_passbook_is_converted_once_however_often_it_is_checked(given, meant):
    command = checked(SetMandate, post(*given))
    for one in (command, checked(SetMandate, command.model_dump())):
        found = one.details()
        assert (found["branch_code"], found["account_type"], found["account_number"]) == meant


@pytest.mark.parametrize(
    ("given", "field"),
    [
        (post("14030", "12345672"), "account_number"),
        (post("00160", "12345671"), "account_number"),
        (post("24030", "12345671"), "branch_code"),
        (post("14030", "1234561") | {"bank_code": "0001"}, "branch_code"),
        (post("408", "1234567") | {"account_type": "savings"}, "account_type"),
    ],
)
def test_what_no_passbook_or_debit_has_is_refused(given, field):
    with pytest.raises(Refusal, match=f"^{field}"):
        checked(SetMandate, given)


def test_each_name_keeps_only_the_marks_of_its_field():
    given = {"holder": "ｶ)A-B CO.,LTD/ｱﾞﾊﾟｶﾟｳﾞ", "bank_name": "ﾐ-ﾎﾝ(ｶ)", "branch_name": "A.B"}
    assert names_in_file(given) == {
        "holder": "ｶ)A-B CO. LTD ｱﾊﾟｶｳﾞ",
        "bank_name": "ﾐ-ﾎﾝ ｶ",
        "branch_name": "A B",
    }


def test_doubtful_accounts_are_stored_with_a_warning_that_repeats_nothing(desk):
    debit_customer(desk, "C")
    for changes, expected in [
        ({"bank_code": "0001", "branch_code": "001"}, []),
        ({"bank_code": "0001", "branch_code": "000"}, ["debit.branch_unlisted"]),
        ({"holder": "A,B"}, ["debit.marks_dropped", "debit.bank_unlisted"]),
        (post("408", "123451"), ["debit.may_be_passbook_number"]),
        (post("14030", "123451"), []),
    ]:
        done = desk.do("set_mandate", **ACCOUNT | WHOSE | changes)
        assert done["events"] and [one["sentence"] for one in done["warnings"]] == expected
        assert "9990" not in str(done)


def test_checking_a_code_does_not_load_the_whole_list():
    script = (
        "import sys; from yakkan.application.debit.directory import unlisted;"
        "assert not unlisted({'bank_code': '9900', 'branch_code': '408'});"
        "assert 'zengin_code' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(("rule", "branch"), [("transfer", b"408"), ("symbol", b"403")])
def test_the_consignor_says_which_branch_a_passbook_is_debited_at(ledger, desk, rule, branch):
    debit_customer(desk, "C")
    own = CONSIGNOR | {"account_type": "other", "bank_name": "ミホン（カ）", "post_branch": rule}
    desk.do("set_consignor", company="ota", **own)
    desk.do("set_mandate", **post("14030", "12345671") | {"holder": "A,B"})
    sent = bank.request_file(ledger, bank.request_debit(ledger, "ota", MAY).id)
    header, debit, *_ = records(sent)
    assert (header[62:77].decode("cp932").strip(), header[95:96]) == ("ﾐﾎﾝ ｶ", b"9")
    assert (debit[20:23], debit[42:53]) == (branch, b"11234567A B")
    assert bank.apply_result(ledger, answer(sent), "result.txt").request.collected == 1


def test_an_import_takes_passbooks_and_every_type_and_takes_them_again(ledger, desk, tmp_path):
    path = tmp_path / "book.csv"
    path.write_text(
        "お客さま番号,氏名,company,残高,残高基準日,金融機関コード,支店コード,預金種目,口座番号,口座名義\n"
        "A,架空,ota,100,2025-05-01,9900,14030,通常,123451,カクウ\n"
        "B,架空,ota,100,2025-05-01,0001,001,3,7654321,カクウ\n"
        "C,架空,ota,100,2025-05-01,0001,001,その他,7654321,カクウ\n",
        "utf-8",
    )
    assert import_file(ledger, "customers", path).imported == 3
    assert import_file(ledger, "customers", path).unchanged == 3
    desk.do("set_consignor", company="ota", **CONSIGNOR)
    sent = bank.request_file(ledger, bank.request_debit(ledger, "ota", MAY).id)
    assert [one[42:50] for one in records(sent)[1:-2]] == [b"10012345", b"37654321", b"97654321"]

    path.write_text(path.read_text("utf-8").replace("3,7654321", "3,54321"), "utf-8")
    (error,) = import_file(ledger, "customers", path).errors
    assert (error.row, error.column, error.sentence) == (3, "口座番号", "import.account_short")
