"""The searchable text of every customer and address, in memory.

No database index helps with part of a Japanese name, and a scan here is several times quicker.
Variant spellings are joined here, and not in what is stored, so a better table needs no migration.
"""

import threading
import unicodedata
from collections.abc import Iterable, Sequence

from ...domain.account.events import CustomerErased
from ..unit_of_work.reader import Reader
from ..unit_of_work.records import personal
from ..unit_of_work.records.personal import Kind
from . import spelling


def term_of(word: str) -> str:
    """What to look for in the index."""
    return _folded(spelling.numbered(word) if spelling.names_a_block(word) else word)


def _folded(text: str) -> str:
    return spelling.loose(personal.searchable(text))


class SearchIndex:
    """For one ledger, and safe to share between threads. It holds every company's."""

    def __init__(self) -> None:
        self._texts: dict[Kind, dict[str, str]] = {"customer": {}, "supply_point": {}}
        self._position, self._has_blocks = 0, False
        self._lock = threading.Lock()

    def catch_up(self, reader: Reader, *, blocks: bool = False) -> None:
        """Takes in what any process has changed or erased since the last call.

        Block numbers are slow to load, so they wait for the first search that has one.
        """
        with self._lock:
            afresh = blocks and not self._has_blocks
            if (last := reader.last_position()) <= self._position and not afresh:
                return
            if self._position:
                for _, erased in reader.events_of(CustomerErased, self._position):
                    self._texts["customer"].pop(erased.customer, None)
            after = 0 if afresh else self._position
            for kind, subject, text in personal.search_texts(reader.tx, after):
                if kind in self._texts:
                    self._texts[kind][subject] = spelling.loose(text)
            if blocks or self._has_blocks:
                self._add_blocks(reader, after)
            self._position = last

    def _add_blocks(self, reader: Reader, after: int) -> None:
        """From the address as it was written, since the stored text has lost its hyphens."""
        for kind, subject, address in personal.addresses(reader.tx, after):
            if address and kind in self._texts:
                numbered = spelling.numbered(unicodedata.normalize("NFKC", address))
                self._texts[kind][subject] += "\n" + _folded(numbered)
        self._has_blocks = True

    def holding(self, kind: Kind, term: str) -> list[str]:
        with self._lock:
            return [subject for subject, text in self._texts[kind].items() if term in text]

    def holding_among(self, kind: Kind, subjects: Iterable[str], term: str) -> list[str]:
        texts = self._texts[kind]
        return [subject for subject in subjects if term in texts.get(subject, "")]

    def lacking(self, kind: Kind, subject: str, terms: Sequence[str]) -> list[str]:
        """Those of the terms that the subject's text does not hold."""
        text = self._texts[kind].get(subject, "")
        return [term for term in terms if term not in text]
