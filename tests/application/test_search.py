import pytest

from yakkan.application.customers.index import SearchIndex
from yakkan.application.customers.listing import contract_ids, customer_ids
from yakkan.application.customers.matching import search


@pytest.fixture(autouse=True)
def people(desk):
    for name, point, company, details, address in [
        (
            "C1",
            "00000000000000123",
            "ota",
            ("架空 花子", "カクウ ハナコ", "000-123-4567"),
            "本町1-2",
        ),
        ("C2", "P2", "tsuyama", ("架空 大悟", "カクウ ダイゴ", "000-765-4321"), "新町3-4"),
    ]:
        fields = dict(zip(("name", "kana", "telephone"), details, strict=True))
        desk.do("register_customer", customer=name, **fields)
        desk.do(
            "register_supply_point",
            supply_point=point,
            company=company,
            reading_day=10,
            address=f"見本市{address}",
        )
        desk.move_in("2025-04-11", point=point, customer=name)


def matches(ledger, query, companies=None, limit=30, index=None):
    with ledger.acting_as("someone", "auditor", companies).runtime.reading() as reader:
        return search(reader, index or SearchIndex(), query, limit)


def found(*arguments, **options):
    return [match.customer for match in matches(*arguments, **options)]


def test_a_customer_is_found_however_the_words_are_typed(ledger):
    names = ["架空大悟", "架空　大悟", "だいご", "ダイゴ", "ﾀﾞｲｺﾞ", "ダイゴ かくう"]
    others = [
        "0007654321",
        "７６５－４３２１",
        "新町３ー４",
        "c2",
        "Ｐ２",
        "架空 新町",
        "見本市 新町",
    ]
    assert {query: found(ledger, query) for query in names + others} == {
        query: ["C2"] for query in names + others
    }


def test_an_address_narrows_a_name_that_many_have(ledger, desk, monkeypatch):
    monkeypatch.setattr("yakkan.application.customers.matching.BATCH", 1)
    for name in ("A1", "A2", "A3"):
        desk.do("register_customer", customer=name, name="架空 未開栓")
    assert found(ledger, "架空 花子") == ["C1"]
    assert found(ledger, "架空 新町") == found(ledger, "見本市 新町") == ["C2"]
    assert found(ledger, "架空 新町", ["ota"]) == []


def test_a_contract_or_invoice_number_finds_its_customer(ledger, desk):
    point = "00000000000000123"
    desk.apply("ota/hot-plan", "2025-05-01", "K-9", point=point, customer="C1")
    desk.read("2025-05-10", 120, point)
    desk.bill("2025-05-31", point)
    [contract], [invoice] = matches(ledger, "ｋ－９"), matches(ledger, "OTA-0000001")
    assert (contract.name, contract.contract, contract.exact) == ("架空 花子", "K-9", True)
    assert (invoice.customer, invoice.invoice) == ("C1", "ota-0000001")
    assert found(ledger, "00-0000-0000-0000-123") == ["C1"]
    assert found(ledger, "K-9", ["tsuyama"]) == found(ledger, "ota-1", ["tsuyama"]) == []
    with ledger.runtime.reading() as reader:
        assert contract_ids(reader, None, "C1", "", 5) == ["K-9"]


def test_a_whole_number_comes_before_those_that_contain_it(ledger, desk):
    desk.do("register_customer", customer="D4321", name="見本 一")
    desk.do("register_customer", customer="4321", name="見本 二")
    assert found(ledger, "4321") == ["4321", "C2", "D4321"]


def test_wildcards_and_control_characters_match_nothing(ledger):
    queries = ["%", "_", "'", "\\", "\x00", "\ud800", " ", "-", ""]
    assert [found(ledger, query) for query in queries] == [[]] * len(queries)


def test_the_index_follows_a_change_a_newcomer_and_an_erasure(ledger, desk):
    index = SearchIndex()
    assert found(ledger, "花子", index=index) == ["C1"]
    desk.do("change_customer", customer="C1", name="見本 桜", kana="ミホン サクラ")
    desk.do("register_customer", customer="N", name="見本 花子")
    assert found(ledger, "花子", index=index) == ["N"] and found(ledger, "桜", index=index) == [
        "C1"
    ]
    desk.do("erase_customer", customer="N", reason="never supplied")
    assert found(ledger, "花子", index=index) == []


def test_a_vacant_supply_point_is_found_with_nobody_in_it(ledger, desk):
    desk.do("end_supply", supply_point="P2", on="2025-04-20", reading=100)
    [vacant], [former] = matches(ledger, "新町"), matches(ledger, "大悟")
    assert (vacant.customer, vacant.supply_point) == (None, "P2")
    assert (former.supply_point, former.supplied) == ("P2", False)


def test_other_companies_customers_are_not_found_and_take_no_room(ledger, desk):
    for name in ("A1", "A2", "A3"):
        desk.do("register_customer", customer=name, name="架空 未開栓", company="ota")
    for query in ("架空", "見本市"):
        assert found(ledger, query, ["tsuyama"], limit=1) == ["C2"]
    assert found(ledger, "C1", ["tsuyama"]) == []
    with ledger.acting_as("someone", "auditor", ["ota"]).runtime.reading() as reader:
        assert customer_ids(reader, "A2", 5) == ["A3", "C1"]


def test_a_shared_customer_shows_only_the_users_own_supply_point(ledger, desk):
    desk.do("end_supply", supply_point="P2", on="2025-04-20", reading=100)
    desk.move_in("2025-05-01", point="P2", customer="C1")
    assert [match.company for match in matches(ledger, "花子", ["ota"])] == ["ota"]
    assert found(ledger, "花子 新町", ["ota"]) == []
