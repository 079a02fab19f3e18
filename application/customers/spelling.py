"""One spelling for the many ways to write a Japanese name or address."""

import re
from functools import cache

# Variants that are both in everyday use, which the tables either leave apart or join too widely.
_IN_NAMES = "嶋島 嶌島 舘館 冨富 曾曽 峯峰 埜野 薗園 穐秋 嵜崎 濵浜 斎斉 椙杉 渕淵 藪薮 邉辺"
_KANA = str.maketrans("ァィゥェォッャュョヮヵヶヂヅヰヱヲ", "アイウエオツヤユヨワカケジズイエオ")
_SELECTORS = dict.fromkeys([*range(0xFE00, 0xFE10), *range(0xE0100, 0xE01F0)])

_KANJI = "[〇一二三四五六七八九十百千]{1,7}"
_NUMBER = f"(?:[0-9]+|{_KANJI})"
_DASH = r"\-‐−–—―ー"
_BETWEEN = f"(?:(?:丁目|番地|番|号)[のノ{_DASH}]? ?|[のノ{_DASH}])"
# 一番町 and 101号室 are names, so a number that stands alone needs a plainer sign.
_BLOCK = re.compile(
    f"{_NUMBER}(?:{_BETWEEN}{_NUMBER})+(?:番地|番(?!館)|号(?![室棟館]))?"
    f"|{_NUMBER}(?:丁目|番地)|[0-9]+番(?![町丁館])"
)
_OTHER_NUMBER = re.compile(
    rf"[a-z0].*|[^丁番号]*[0-9]{{5}}.*|(?:[0-9]+[{_DASH}])?[0-9]{{2,4}}[{_DASH}][0-9]{{4}}", re.I
)
_NUMBERS, _DIGITS = re.compile(_NUMBER), re.compile("([0-9]+)")


def loose(text: str) -> str:
    """From `searchable` text: one kanji for all its variants, and every kana large."""
    return text.translate(_variants())


@cache
def _variants() -> dict[int, int | None]:
    """Each rare kanji goes to its common form. Two common ones are different names: 昭 is not 照."""
    import joyokanji  # pyright: ignore[reportMissingTypeStubs]
    from ja_itaiji import Itaiji  # pyright: ignore[reportMissingTypeStubs]

    families: dict[str, list[str]] = getattr(Itaiji, "dictionary")  # noqa: B009  # It has no type.
    forms: dict[str, str] = {}
    for rare, family in families.items():
        common = [one for one in family if _is_common(one) and rare in families.get(one, ())]
        if len(common) == 1 and len(rare) == 1 and not _is_common(rare):
            forms[rare] = common[0]
    every = "".join(map(chr, [*range(0x3400, 0xFB00), ord("𠮷")]))
    modern = zip(every, joyokanji.convert(every, variants=True), strict=True)
    forms |= {old: new for old, new in modern if old != new}
    forms |= {pair[0]: pair[1] for pair in _IN_NAMES.split()}
    kanji = {ord(old): ord(forms.get(new, new)) for old, new in forms.items()}
    same = {code: code for code in range(0xA000)}  # `translate` is slow on one that is absent.
    return {**same, **kanji, **_KANA, **_SELECTORS}


def _is_common(kanji: str) -> bool:
    """In the first level of JIS X 0208."""
    return b"\x88\x9f" <= kanji.encode("cp932", "ignore") <= b"\x98\x72"


def names_a_block(word: str) -> bool:
    """Such as 本町6-1 or 六丁目, and not a telephone number or an id."""
    return bool(_BLOCK.search(word)) and not _OTHER_NUMBER.fullmatch(word)


def words_of(query: str) -> list[str]:
    """6丁目 1番 18号 is one word."""
    return _BLOCK.sub(lambda block: block[0].replace(" ", ""), query).split()


def numbered(address: str) -> str:
    """Puts each number between slashes, so 6-1-18 is 六丁目1番18号, and is not 6-11-8."""
    blocks = _BLOCK.sub(lambda block: "/".join(map(_figures, _NUMBERS.findall(block[0]))), address)
    return "/".join(_DIGITS.split(blocks))


@cache
def _figures(number: str) -> str:
    if number.isascii():
        return number
    from kanjize import kanji2number  # pyright: ignore[reportMissingTypeStubs]

    try:
        return str(kanji2number(number))
    except ValueError:  # A place's name can end in a numeral.
        return number
