"""The rows of a CSV or TSV file."""

import csv
from collections.abc import Iterator

from ...words import say
from . import limits
from .decoding import opened
from .text import unreadable

DELIMITERS = ",\t;"


def rows_of(data: bytes, encoding: str, delimiter: str) -> Iterator[list[str]]:
    """Blank rows too, so that a row's number is the one that a spreadsheet shows."""
    text, number, length = opened(data, encoding), 1, 0

    def lines() -> Iterator[str]:
        nonlocal length
        while line := text.readline(limits.ROW_CHARACTERS + 1):
            length += len(line)
            if length > limits.ROW_CHARACTERS:
                raise limits.exceeded(say("files.size.row", number=number), limits.ROW_CHARACTERS)
            yield line

    try:
        for row in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True):
            yield row
            number, length = number + 1, 0
    except csv.Error as error:
        raise unreadable(say("files.open_quote", number=number)) from error
