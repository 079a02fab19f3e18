"""The fixed-length records of Zengin (全銀) files. One layout both writes and reads."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

ENCODING = "cp932"  # Its single bytes are JIS X 0201, which is all that the format allows.
Values = Mapping[str, str | int]


class Field(NamedTuple):
    """N is digits, zero-filled on the left. C is letters, space-filled on the right."""

    name: str
    mode: Literal["N", "C"]
    width: int


class Layout:
    def __init__(self, mark: str, fields: str) -> None:
        self.mark = mark
        self.fields: list[tuple[Field, slice]] = []
        at = len(mark)
        for word in fields.split():
            name, _, shape = word.partition(":")
            field = Field(name, "N" if shape[0] == "N" else "C", int(shape[1:]))
            self.fields.append((field, slice(at, at + field.width)))
            at += field.width
        self.size = at
        self._named = {field.name: place for field, place in self.fields}

    def write(self, values: Values) -> bytes:
        """A name is cut to its field, as banks do. A figure never is."""
        text = self.mark + "".join(
            str(values.get(name, 0)).zfill(width)
            if mode == "N"
            else str(values.get(name, ""))[:width].ljust(width)
            for (name, mode, width), _ in self.fields
        )
        record = text.encode(ENCODING)
        assert len(record) == self.size
        return record + b"\r\n"

    def marks(self, record: bytes) -> bool:
        return record.startswith(self.mark.encode())

    def figures(self, record: bytes, names: Iterable[str] | None = None) -> dict[str, int]:
        """The fields named, or every N field. The ValueError names one that is not digits."""
        if names is None:
            names = (field.name for field, _ in self.fields if field.mode == "N")
        found: dict[str, int] = {}
        for name in names:
            if not (digits := record[self._named[name]]).isdigit():
                raise ValueError(name)
            found[name] = int(digits)
        return found

    def letters(self, record: bytes, name: str) -> str:
        """A field as text, without its filling. A byte that is no letter becomes U+FFFD."""
        return record[self._named[name]].decode(ENCODING, "replace").strip()

    def could_be_trimmed_to(self, length: int) -> bool:
        """Whether all that a record of this length lacks is letters, and the blanks at its end."""
        figures = [place.stop for field, place in self.fields if field.mode == "N"]
        return max(figures, default=len(self.mark)) <= length <= self.fields[-1][1].start


_BANK = "bank_code:N4 bank_name:C15 branch_code:N3 branch_name:C15"
_ACCOUNT = "account_type:N1 account_number:N7"

HEADER = Layout(
    "1", f"kind:N2 code_set:N1 consignor:N10 holder:C40 debit_day:N4 {_BANK} {_ACCOUNT} _:C17"
)
DATA = Layout(
    "2",
    f"{_BANK} _:C4 {_ACCOUNT} holder:C30 amount:N10 new_code:N1 customer_number:N20 result:N1 _:C8",
)
TRAILER = Layout(
    "8", "count:N6 total:N12 collected:N6 collected_total:N12 failed:N6 failed_total:N12 _:C65"
)
END = Layout("9", "_:C119")

DIRECT_DEBIT = 91
ACCOUNT_TYPES = {"ordinary": 1, "current": 2}
NEW_CODES = {"other": 0, "first": 1, "changed": 2}
