"""Banks and branches, as the package `zengin-code` lists them. Banks change, so it only warns.

Importing the package loads every branch of every bank, so its files are read one at a time instead.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from ...domain.debit.bank_account import HOLDER_LETTERS, GivenAccount, bank_spelling, names_in_file
from ...domain.values import Said
from ...words import Message, say


@cache
def _folder() -> Path:
    package = find_spec("zengin_code")
    assert package and package.origin
    return Path(package.origin).parent / "source-data" / "data"


@lru_cache(maxsize=2000)
def _kana(file: str) -> dict[str, str]:
    """By code."""
    listed = json.loads((_folder() / f"{file}.json").read_bytes() or "{}")
    return {code: one["kana"] for code, one in listed.items()}


def _listed_names(account: Mapping[str, str]) -> tuple[str | None, str | None]:
    if (bank := _kana("banks").get(code := account["bank_code"])) is None:
        return None, None
    return bank, _kana(f"branches/{code}").get(account["branch_code"])


def unlisted(account: Mapping[str, str]) -> Message | None:
    """It repeats no code: a result is stored with its command's id, where erasure cannot reach."""
    bank, branch = _listed_names(account)
    if bank is None:
        return say("debit.bank_unlisted")
    return say("debit.branch_unlisted") if branch is None else None


def with_names(account: Mapping[str, str]) -> dict[str, str]:
    """Adds the names of the bank and the branch, where they are listed and were not given."""
    listed = zip(("bank_name", "branch_name"), _listed_names(account), strict=True)
    found = dict(account)
    for field, kana in listed:
        with suppress(ValueError):  # A listed name that has no spelling in a file is left blank.
            found.setdefault(field, bank_spelling(kana or ""))
    return found


def doubts(given: GivenAccount, letters: int = HOLDER_LETTERS) -> tuple[Said, ...]:
    """What to check again about an account. `letters` is the room for its holder."""

    def each(account: Mapping[str, str]) -> Iterator[Message | None]:
        if len(given.holder) > letters:
            yield say("debit.holder_cut", letters=letters)
        for field, name in names_in_file(account).items():
            if name != account[field]:
                yield say("debit.marks_dropped", field=field)
        if given.may_be_unconverted():
            yield say("debit.may_be_passbook_number")
        yield unlisted(account)

    return tuple(Said.of(one) for one in each(given.details()) if one)
