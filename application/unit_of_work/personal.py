"""Names, addresses and bank accounts: versioned, searchable, and outside the log."""

import json
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from sqlalchemy import Connection

from ...projections import sql
from .records import personal_data

Kind = Literal["customer", "supply_point", "mandate"]
Details = dict[str, str]

_SEARCHED = ("name", "kana", "telephone", "address")
_FOLD = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)} | dict.fromkeys(
    map(ord, " -‐−–—ー()・")
)


class Version(NamedTuple):
    kind: Kind
    subject: str
    position: int
    details: Mapping[str, str]


def searchable(text: str) -> str:
    """One form for either width, hiragana or katakana, with or without spaces and hyphens."""
    return unicodedata.normalize("NFKC", text).casefold().translate(_FOLD)


def mandate_subject(customer: str, company: str) -> str:
    return f"{company}/{customer}"


def read(
    connection: Connection, kind: Kind, subjects: Iterable[str], upto: int | None = None
) -> dict[str, Details]:
    """An erased subject is absent."""
    rows = sql.fetch_in(
        connection,
        f"select position, subject, data from personal_data where kind = '{kind}' and subject in",
        subjects,
    )
    known = sorted(row for row in rows if upto is None or row[0] <= upto)
    return {subject: json.loads(data) for _, subject, data in known}


def write(connection: Connection, versions: Sequence[Version]) -> None:
    latest = {(version.kind, version.subject): version for version in versions}
    sql.execute(
        connection,
        "update personal_data set search = null where kind = ? and subject = ?",
        list(latest),
    )
    rows = [
        (
            *version[:3],
            json.dumps(version.details, ensure_ascii=False),
            _search_text(version) if latest[version.kind, version.subject] is version else None,
        )
        for version in versions
    ]
    sql.insert(connection, personal_data, rows)


def _search_text(version: Version) -> str:
    words = [version.subject, *(version.details.get(field, "") for field in _SEARCHED)]
    return "\n".join(searchable(word) for word in words if word)


def erase(connection: Connection, customer: str, companies: Iterable[str]) -> set[str]:
    """Deletes every version, and gives back the names that the customer went by."""
    query = "select data from personal_data where kind = 'customer' and subject = ?"
    versions: list[Details] = [json.loads(row[0]) for row in sql.fetch(connection, query, customer)]
    subjects = [("customer", customer)]
    subjects += [("mandate", mandate_subject(customer, company)) for company in companies]
    sql.execute(connection, "delete from personal_data where kind = ? and subject = ?", subjects)
    return {
        details[field] for details in versions for field in ("name", "kana") if field in details
    }


def mentions(text: str, names: Iterable[str]) -> bool:
    folded = searchable(text)
    return any(searchable(name) in folded for name in names if searchable(name))
