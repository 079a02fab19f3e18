"""The fixed-length records of Zengin (全銀) files. One layout both writes and reads."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

ENCODING = "cp932"  # Its single bytes are JIS X 0201, which is all that the format allows.
Values = Mapping[str, str | int]


class Field(NamedTuple):
    """N is digits, zero-filled on the left. C is letters, space-filled on the right.

    O is digits that a bank may omit: some fill such a field with blanks, which count as zero.
    """

    name: str
    mode: Literal["N", "O", "C"]
    width: int


_MODES: dict[str, Literal["N", "O", "C"]] = {"N": "N", "O": "O", "C": "C"}


class Layout:
    def __init__(self, mark: str, fields: str) -> None:
        self.mark = mark
        self.fields: list[tuple[Field, slice]] = []
        at = len(mark)
        for word in fields.split():
            name, _, shape = word.partition(":")
            field = Field(name, _MODES[shape[0]], int(shape[1:]))
            self.fields.append((field, slice(at, at + field.width)))
            at += field.width
        self.size = at
        self._named = {field.name: (field, place) for field, place in self.fields}

    def write(self, values: Values) -> bytes:
        """A name is cut to its field, as banks do. A figure never is."""
        text = self.mark + "".join(
            str(values.get(name, 0)).zfill(width)
            if mode != "C"
            else str(values.get(name, ""))[:width].ljust(width)
            for (name, mode, width), _ in self.fields
        )
        record = text.encode(ENCODING)
        assert len(record) == self.size
        return record + b"\r\n"

    def marks(self, record: bytes) -> bool:
        return record.startswith(self.mark.encode())

    def figures(self, record: bytes, names: Iterable[str] | None = None) -> dict[str, int]:
        """The fields named, or every N and O field. The ValueError names one that is not digits."""
        if names is None:
            names = (field.name for field, _ in self.fields if field.mode != "C")
        found: dict[str, int] = {}
        for name in names:
            field, place = self._named[name]
            if record[place].isdigit():
                found[name] = int(record[place])
            elif field.mode == "O" and not record[place].strip(b" "):
                found[name] = 0
            else:
                raise ValueError(name)
        return found

    def letters(self, record: bytes, name: str) -> str:
        """A field as text, without its filling. A byte that is no letter becomes U+FFFD."""
        return record[self._named[name][1]].decode(ENCODING, "replace").strip()

    def could_be_trimmed_to(self, length: int) -> bool:
        """Whether all that a record of this length lacks is fields that may be blank."""
        figures = [place.stop for field, place in self.fields if field.mode == "N"]
        return max(figures, default=len(self.mark)) <= length <= self.fields[-1][1].start


def _account(mode: str, between: str = "") -> str:
    return (
        f"bank_code:{mode}4 bank_name:C15 branch_code:{mode}3 branch_name:C15 {between} "
        f"account_type:O1 account_number:{mode}7"
    )


# `day` is that of the debit, or of the transfer.
HEADER = Layout("1", f"kind:N2 code_set:O1 consignor:N10 holder:C40 day:N4 {_account('O')} _:C17")
DATA = Layout(
    "2",
    f"{_account('N', '_:C4')} holder:C30 amount:N10 new_code:O1 customer_number:N20 result:N1 _:C8",
)
TRAILER = Layout(
    "8", "count:N6 total:N12 collected:O6 collected_total:O12 failed:O6 failed_total:O12 _:C65"
)
END = Layout("9", "_:C119")

# A file of transfers (総合振込) has the same header and end.
TRANSFER = Layout(
    "2",
    f"{_account('N', 'clearing_house:O4')} holder:C30 amount:N10 new_code:O1 customer_number:O20 "
    "route:O1 _:C8",
)
TRANSFER_TRAILER = Layout("8", "count:N6 total:N12 _:C101")

DIRECT_DEBIT, TRANSFERS = 91, 21
BY_WIRE = 7
ACCOUNT_TYPES = {"ordinary": 1, "current": 2, "tax_reserve": 3, "savings": 4, "other": 9}
NEW_CODES = {"other": 0, "first": 1, "changed": 2}
