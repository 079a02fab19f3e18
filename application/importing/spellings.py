"""One id written two ways: with or without hyphens, spaces and leading zeros."""

import re
from collections.abc import Iterable, Iterator

_SEPARATORS = re.compile(r"[\s\-_./\u2010-\u2015\u2212\u30fb\u30fc\uff70]")
_DIGITS = re.compile("[0-9]+")
_PADDING = re.compile("(?<![0-9])0+(?=[0-9])")
_NINES = str.maketrans("012345678", "9" * 9)
LONG = 10  # With this many digits, it is the same number wherever its hyphens are.
KEPT_BY_EXCEL = 15


def unbroken(name: str) -> str:
    return _SEPARATORS.sub("", name)


def unpadded(name: str) -> str:
    return _PADDING.sub("", name)


def is_same(one: str, other: str) -> bool:
    """1-23 and 12-3 are two ids, though either may be 123."""
    return one == other or other in Spellings([other]).of(one)


def is_rounded(one: str, other: str) -> bool:
    """Whether either is what a spreadsheet keeps of the other."""
    one, other = one.lstrip("0"), other.lstrip("0")
    is_cut = any(set(name[KEPT_BY_EXCEL:]) == {"0"} for name in (one, other))
    return (
        is_cut and len(one) == len(other) and one[: KEPT_BY_EXCEL - 1] == other[: KEPT_BY_EXCEL - 1]
    )


class Spellings:
    """The forms that some ids take, such as 999-9999. A million ids have few."""

    def __init__(self, names: Iterable[str]) -> None:
        self._forms: dict[str, set[tuple[str, bool]]] = {}
        for form in {_form(name) for name in names}:
            self._keep(form)

    def add(self, name: str) -> None:
        self._keep(_form(name))

    def _keep(self, form: tuple[str, bool]) -> None:
        self._forms.setdefault(_skeleton(form[0]), set()).add(form)

    def of(self, name: str) -> Iterator[str]:
        """This id in each of the other forms."""
        for form in sorted(self._forms.get(_skeleton(name), ())):
            yield from (one for one in _fitted(name, form[0]) if one != name and _form(one) == form)


def _form(name: str) -> tuple[str, bool]:
    return name.translate(_NINES), bool(_PADDING.search(name))


def _skeleton(name: str) -> str:
    return _DIGITS.sub("9", unbroken(name).upper())


def _fitted(name: str, mask: str) -> Iterator[str]:
    groups, widths = _DIGITS.findall(name), [len(run) for run in _DIGITS.findall(mask)]
    fillings: list[str] = []
    if len(groups) == len(widths):
        runs = [run.lstrip("0").zfill(width) for run, width in zip(groups, widths, strict=True)]
        fillings.append("".join(runs))
    if 1 in (len(groups), len(widths)) or sum(widths) >= LONG:
        fillings.append("".join(groups).lstrip("0").zfill(sum(widths)))
    for digits in dict.fromkeys(fillings):
        if len(digits) == sum(widths):
            each = iter(digits)
            yield "".join(next(each) if mark == "9" else mark for mark in mask)
