"""What became of some rows of a file."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from ...domain.refusal import Finding
from ...domain.values import Said
from ...words import say

ROWS_NAMED = 10


class BadRow(NamedTuple):
    row: int
    column: str | None
    findings: tuple[Finding, ...]
    is_gap: bool


@dataclass
class Tally:
    unchanged: int = 0
    by_company: Counter[str | None] = field(default_factory=Counter[str | None])
    bad: list[BadRow] = field(default_factory=list[BadRow])
    remarks: dict[str, tuple[Said, list[int]]] = field(
        default_factory=dict[str, tuple[Said, list[int]]]
    )

    @property
    def imported(self) -> int:
        return self.by_company.total()

    def remark(self, said: Said, *rows: int) -> None:
        self.remarks.setdefault(said.en, (said, []))[1].extend(rows)

    def add(self, other: "Tally") -> None:
        """Without its bad rows, which are reported as they come."""
        self.unchanged += other.unchanged
        self.by_company += other.by_company
        for said, rows in other.remarks.values():
            self.remark(said, *rows)

    def warnings(self) -> list[Said]:
        found: list[Said] = []
        for said, rows in self.remarks.values():
            named = ", ".join(map(str, sorted(rows)[:ROWS_NAMED]))
            named += f"… ({len(rows):,})" if len(rows) > ROWS_NAMED else ""
            text = say("import.in_rows", count=len(rows), rows=named, remark=said)
            found.append(said.model_copy(update={"en": text.en, "ja": text.ja}))
        return found
