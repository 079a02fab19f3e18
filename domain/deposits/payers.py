"""Who sent a transfer. It is matched without a clerk only where there is one answer."""

import re
import unicodedata
from collections.abc import Callable, Collection
from typing import NamedTuple

_LARGE = str.maketrans("ァィゥェォッャュョヮヵヶヲヂヅ", "アイウエオツヤユヨワカケオジズ")
_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_BANKS_WORD = re.compile(r"^\W*(振込入金|振込|フリコミ)\d?")
# A bank writes 株式会社 as カ), (カ or (カ), by where it stands in the name.
_LEGAL_FORM = re.compile(
    r"(カブシキ|ユウゲン|ゴウドウ)[ガカ]イシヤ|(?:\(|\b)[カユド]\)|\([カユド]\s*$|^\W*[カユド]\."
)
_WORD = re.compile(r"[A-Z0-9]+(?:-[A-Z0-9]+)*")


def _plain(text: str) -> str:
    folded = unicodedata.normalize("NFKC", text).upper().translate(_KATAKANA).translate(_LARGE)
    return _BANKS_WORD.sub("", folded)


def name_key(text: str) -> str:
    """The same for やまだ しょうこ and for 振込 123 ﾔﾏﾀﾞ ｼﾖｳｺ."""
    unnumbered = _WORD.sub(lambda word: word[0] if word[0].isalpha() else " ", _plain(text))
    return re.sub(r"[\W\dー_]", "", _LEGAL_FORM.sub("", unnumbered))


class Payer(NamedTuple):
    """As the bank passed it on. `reference` is the payer's code and message, if any."""

    name: str
    reference: str = ""

    @property
    def key(self) -> str:
        return name_key(self.name)

    @property
    def numbers(self) -> list[str]:
        """Each word with a digit in it: it may be a customer's number, or a document's."""
        words = _WORD.findall(_plain(f"{self.name} {self.reference}"))
        return [word for word in words if re.search("[1-9]", word)]

    def could_be(self, other: "Payer") -> bool:
        """Files cut a name at different lengths, and only some give the reference."""
        own, theirs = ({word.lstrip("0") for word in one.numbers} for one in (self, other))
        is_named_alike = self.key.startswith(other.key) or other.key.startswith(self.key)
        return is_named_alike and not (own and theirs and own.isdisjoint(theirs))


def only_answer(
    numbered: Collection[str],
    named: Collection[str],
    confirmed: Collection[str],
    owes_that: Callable[[str], bool],
) -> str | None:
    """Customers by the number that was typed, by their kana, and by a clerk's earlier word.

    A number alone may be mistyped and a name alone shared, so each needs a second sign.
    """
    known = {*named, *confirmed}
    if both := known.intersection(numbered):
        return both.pop() if len(both) == 1 else None
    candidates = {*known, *numbered}
    if owing := set(filter(owes_that, candidates)):
        return owing.pop() if len(owing) == 1 else None
    return candidates.pop() if len(candidates) == 1 and confirmed else None
