"""The Zengin reader: it gives the right answer or a refusal, whatever the bytes."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from yakkan.adapters.bank.reading import read_result
from yakkan.domain.debit.bank_account import bank_spelling
from yakkan.domain.refusal import Refusal

from support.bank import answered, records

HEADER = (
    b"19100000012345" + b" " * 40 + b"05279990".ljust(23) + b"012".ljust(18) + b"11111111"
).ljust(120)
REASONS = {
    0: None,
    1: "no_funds",
    2: "no_account",
    3: "stopped_by_depositor",
    4: "no_mandate",
    8: "stopped_by_biller",
    9: "other",
}


def data(number, amount, code):
    account = b"29990".ljust(20) + b"012".ljust(22) + b"17654321"
    holder = "ｶｸｳ ﾀﾛｳ".encode("shift_jis").ljust(30)
    return (account + holder + b"%010d0%020d%d" % (amount, number, code)).ljust(120)


def read(content):
    lines = read_result(content).lines
    return [(line.identity.customer_number, line.identity.amount, line.failed) for line in lines]


SOUND = answered(HEADER, [data(1, 4833, 0), data(2, 12000, 1)])
MEANT = [(1, 4833, None), (2, 12000, "no_funds")]
debit = st.tuples(
    st.integers(0, 10**20 - 1), st.integers(1, 10**10 - 1), st.sampled_from([*REASONS])
)


@given(
    st.lists(debit, min_size=1, max_size=20),
    st.sampled_from([b"\r\n", b"\n", b"\r", b""]),
    st.sampled_from([b"", b"\x1a", b"\r\n"]),
    st.sampled_from(["cp932", "utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_result_reads_the_same_however_it_was_saved(debits, end, tail, encoding):
    content = answered(HEADER, [data(*one) for one in debits], end) + tail
    saved = content.decode("cp932").encode(encoding)
    assert read(saved) == [(number, yen, REASONS[code]) for number, yen, code in debits]


def test_trailing_blanks_may_be_trimmed():
    assert read(b"\n".join(record.rstrip() for record in records(SOUND))) == MEANT


@pytest.mark.parametrize(
    ("record", "start", "stop"),
    [(0, 3, 4), (0, 58, 103), (1, 42, 43), (1, 90, 91), (2, 37, 55)],
    ids=["code set", "own account", "account type", "new code", "no failures"],
)
def test_a_field_that_is_not_used_may_be_blank(record, start, stop):
    parts = records(answered(HEADER, [data(1, 4833, 0)]))
    parts[record] = parts[record][:start] + b" " * (stop - start) + parts[record][stop:]
    assert read(b"".join(parts)) == [(1, 4833, None)]
    assert read(b"\n".join(part.rstrip() for part in parts)) == [(1, 4833, None)]


@pytest.mark.parametrize("last_digit", [6, 18, 24, 36, 42, 54])
def test_each_total_of_the_trailer_is_checked(last_digit):
    at = 3 * 122 + last_digit
    with pytest.raises(Refusal, match="the trailer's"):
        read(SOUND[:at] + b"7" + SOUND[at + 1 :])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"customer,amount\r\n1,2\r\n", "record 1 has 15 bytes"),
        (SOUND[: 3 * 122], "cut short"),
        (SOUND + SOUND, "several headers"),
        (b"121" + SOUND[3:], "kind 21"),
        (answered(HEADER, [data(1, 5, 7)]), "7 is not a result code"),
        (SOUND.replace(b"0000004833", b"     4833 ", 1), "record 2: amount"),
        (SOUND[: 3 * 122 + 19] + b"0" * 36 + SOUND[3 * 122 + 55 :], "a request, not a result"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_not_a_sound_result_is_refused_with_the_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content)


def test_no_damage_crashes_the_reader_or_changes_the_money():
    chance, accepted = random.Random(5), 0
    for _ in range(5000):
        at, cut = chance.randrange(len(SOUND)), chance.choice([0, 1, 1, 1, 2, 122, 999])
        added = chance.choice([b"", b"\n", b"7", b" ", b"\xff\xfe", chance.randbytes(cut % 5)])
        try:
            found = read_result(SOUND[:at] + added + SOUND[at + cut :])
        except Refusal as refusal:
            assert refusal.code == "invalid_input"
        else:
            accepted += 1
            money = [(found.unlisted.yen, False)] * found.unlisted.debits
            money += [(line.identity.amount, bool(line.failed)) for line in found.lines]
            assert money == [(4833, False), (12000, True)]
    assert accepted  # Damage to a name or a blank is harmless.


@given(st.binary(max_size=500))
def test_arbitrary_bytes_are_refused(content):
    with pytest.raises(Refusal):
        read(content)


@pytest.mark.parametrize(
    ("name", "spelt"),
    [
        ("がっこう　ぴょん", "ｶﾞﾂｺｳ ﾋﾟﾖﾝ"),
        ("ｳﾞｧｰｼﾞﾝ", "ｳﾞｱ-ｼﾞﾝ"),
        ("カ）ａｂｃ・１", "ｶ)ABC.1"),
        ("カヲル ハ゛ン", "ｶｵﾙ ﾊﾞﾝ"),
    ],
)
def test_names_are_spelt_in_half_width_with_no_small_kana(name, spelt):
    assert bank_spelling(name) == bank_spelling(spelt) == spelt
