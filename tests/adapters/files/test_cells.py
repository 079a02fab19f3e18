"""Dates, numbers and ids as people type them. Expected values are model-labelled."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from yakkan.adapters.files import cells
from yakkan.adapters.files.cells import read_date, read_id, read_month, read_number, read_whole
from yakkan.adapters.files.text import Numeric, Numeric1904
from yakkan.domain.refusal import Refusal

WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
READERS = [read_date, read_month, read_number, read_whole, read_id, cells.read_day_of_month]
PIECES = [*"0123456789/-.,年月日元RHT: E+()土△¥円'²①０\n", "令和", "2025", "0:00", '="', '"', "000"]


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2025-05-10",
            "2025/5/10",
            "2025.5.10",
            "20250510",
            "2025年5月10日",
            "2025年 5月10日(土)",
        ),
        *("令和7年5月10日", "R7.5.10", "r07/05/10", "令7.5.10", "㋿7年5月10日", "Ｒ７．５．１０"),
        *("2025/5/10 0:00", "2025-05-10T00:00:00+09:00", "2025/5/10 12:00:00 AM", '="2025/5/10"'),
        Numeric("45787"),
        Numeric1904("44325"),
    ],
)
def test_every_spelling_of_a_day_is_that_day(text):
    assert read_date(text) == date(2025, 5, 10)


def test_an_era_starts_with_its_first_year():
    assert read_date("令和元年5月1日") == date(2019, 5, 1)
    assert read_date("H31.4.30") == date(2019, 4, 30)
    assert read_date("昭和64年1月7日") == date(1989, 1, 7)


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        *((read_date, t, "ambiguous") for t in ("5/10/2025", "25/5/10", "7.5.10", "5月10日")),
        *((read_date, t, "ambiguous") for t in ("250510", "2025510", "45787")),
        (read_date, "2025/2/29", "not in the calendar"),
        (read_date, "R1.4.30", "era"),
        (read_date, "H31.5.1", "era"),
        (read_date, "2025-05-09 25:00:00", "past the end"),
        (read_date, "2025/5/10(金)", "day of the week"),
        (read_date, "1899/12/30", "outside"),
        (read_month, "2025.1", "January or October"),
        (read_month, "2025/5/10", "not a month"),
        *(
            (read_number, t, "not a number")
            for t in ("1,23", "1.234,5", "1 234", "10²", "①", "NaN")
        ),
        (read_number, "1.2E+03", "rounded"),
        (read_number, "　", "empty"),
        (read_number, "#N/A", "error"),
        (read_whole, "12.5", "whole"),
        (read_whole, "20.000", "comma"),
        (read_id, "1.23457E+16", "Excel"),
        (read_id, "1E+16", "Excel"),
        (read_id, "12\0", "cannot be seen"),
        (cells.read_digits(7), "12345", "leading zeros"),
        (cells.read_dialled, "9012345678", "leading zeros"),
        (cells.read_postal_code, "530001", "leading zeros"),
        (cells.read_text, "\ufffd田", "encoding"),
    ],
)
def test_what_could_be_misread_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(Refusal, match=cause) as refused:
        read(text)
    assert not refused.value.message_ja.isascii()


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        (read_number, "１，２３４．５", Decimal("1234.5")),
        (read_number, "▲1,200円", -1200),
        (read_number, "\\1,200", 1200),
        (read_number, '="0123"', 123),
        (read_month, "R7.5", "2025-05"),
        (read_month, "2025/5/1", "2025-05"),
        (read_month, "202510", "2025-10"),
        (cells.read_day_of_month, "末日", 31),
        (read_id, '="００１２"', "0012"),
        (read_id, "12E3", "12E3"),
        (cells.read_text, " 髙\ufa11 ①\ufa19 ", "髙\ufa11 ①\ufa19"),
        (cells.read_text, "カ\u3099ス", "ガス"),
    ],
)
def test_a_cell_is_read_as_it_was_meant(read, text, value):
    assert read(text) == value


@settings(max_examples=100)
@given(st.dates(date(1970, 1, 1), date(2098, 12, 31)), st.data())
def test_any_day_survives_any_spelling(day, data):
    era, letter, zero = (
        ("令和", "R", 2018)
        if day >= date(2019, 5, 1)
        else ("平成", "H", 1988)
        if day >= date(1989, 1, 8)
        else ("昭和", "S", 1925)
    )
    nth = day.year - zero
    forms = [
        f"{day}",
        f"{day:%Y%m%d}",
        f"{day.year}/{day.month}/{day.day}",
        f"{letter}{nth}.{day.month}.{day.day}",
        f"{era}{'元' if nth == 1 else nth}年{day.month}月{day.day}日",
    ]
    text = data.draw(st.sampled_from(forms)) + data.draw(
        st.sampled_from(["", " 0:00", " 00:00:00"])
    )
    assert read_date(text) == read_date(text.translate(WIDE)) == day


@settings(max_examples=100)
@given(st.decimals(-(10**12), 10**12, places=2), st.sampled_from(["f", ",f"]))
def test_any_number_survives_any_spelling(number, style):
    text = format(number, style)
    assert read_number(text) == read_number(text.translate(WIDE)) == number


@settings(max_examples=300)
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_any_text_is_read_or_refused_and_a_number_keeps_its_digits(text):
    for read in READERS:
        with suppress(Refusal):
            read(text)
    with suppress(Refusal):
        kept = "".join(filter(str.isdecimal, f"{read_number(text):f}"))
        assert int(kept) == int("".join(filter(str.isdecimal, text)))
