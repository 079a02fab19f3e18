"""Search finds a name or an address however it is written."""

import pytest

from yakkan.application import search

SAME_ADDRESS = [
    "本町6丁目1-18",
    "本町6-1-18",
    "本町６丁目１番１８号",
    "本町六丁目一番十八号",
    "本町六丁目一ー一八",
    "本町六ー一ー十八",
    "本町6丁目1番地の18",
    "本町6丁目 1番 18号",
]
SAME_NAME = (
    "高橋/髙橋 渡辺/渡邊/渡邉 斉藤/斎藤/齋藤/齊藤 山崎/山﨑/山嵜 吉田/𠮷田 浜口/濱口/濵口 中島/中嶋/中嶌 "
    "広沢/廣澤 徳永/德永 桜井/櫻井 柳原/栁原 辻本/辻\U000e0100本 ショウコ/シヨウコ/しょうこ/ｼﾖｳｺ "
    "ハットリ/はつとり ツヅキ/ツズキ"
)


def live_at(desk, addresses):
    for number, address in enumerate(addresses):
        point = {"supply_point": f"P{number}", "company": "ota", "reading_day": 1}
        desk.do("register_supply_point", address=f"見本市{address}", **point)


def points(ledger, query):
    return [int(match.supply_point[1:]) for match in search(ledger, query)]


def test_each_way_to_write_an_address_finds_the_others_and_no_neighbour(desk, ledger):
    live_at(desk, [*SAME_ADDRESS, "本町6-11-8", "本町61-1-8", "本町16丁目1-18", "本町6-1-180"])
    desk.do("register_customer", customer="T", name="電話", telephone="000-000-6118")
    queries = [*SAME_ADDRESS, "6-1-18", "6丁目1番18号", "本町 六丁目1-18"]
    assert {q: points(ledger, q) for q in queries} == {q: [*range(8)] for q in queries}
    assert sorted(points(ledger, "本町六丁目")) == [*range(9), 11]


def test_a_numeral_in_a_name_is_still_a_name(desk, ledger):
    live_at(desk, ["一番町3-4 コーポ101号室", "麻布十番二丁目5", "八日市1234-5", "十十丁目1"])
    found = {"一番町": 0, "一番": 0, "101号室": 0, "一番町3番地4": 0, "麻布十番": 1, "十番2-5": 1}
    found |= {"八日市1234番地5": 2, "1234-5": 2, "十十丁目": 3}
    assert {query: points(ledger, query) for query in found} == {q: [n] for q, n in found.items()}


def test_each_variant_of_a_name_finds_the_others_and_no_other_name(desk, ledger):
    families = [family.split("/") for family in (*SAME_NAME.split(), "昭夫", "照夫")]
    for name in (name for family in families for name in family):
        desk.do("register_customer", customer=name.encode().hex(), name=name)
    found = {n: {m.name for m in search(ledger, n)} for family in families for n in family}
    assert found == {name: set(family) for family in families for name in family}


@pytest.mark.parametrize("query", ["6-1-18", "高橋", "シヨウ"])
def test_search_text_that_the_first_release_stored_is_found_too(desk, ledger, query):
    details = {"name": "髙橋", "kana": "ショウ", "address": "本町6丁目1-18"}
    desk.do("register_customer", customer="C", **details)
    with ledger.runtime.store.write() as tx:
        stored = "c\n髙橋\nショウ\n本町6丁目118"
        tx.connection.exec_driver_sql("update personal_data set search = ?", (stored,))
    assert [match.customer for match in search(ledger, query)] == ["C"]
