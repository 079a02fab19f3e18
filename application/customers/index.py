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
        self._position = 0
        self._lock = threading.Lock()

    def catch_up(self, reader: Reader) -> None:
        """Takes in what any process has changed or erased since the last call."""
        with self._lock:
            if (last := reader.last_position()) <= self._position:
                return
            if self._position:
                for _, erased in reader.events_of(CustomerErased, self._position):
                    self._texts["customer"].pop(erased.customer, None)
            for kind, subject, text in personal.search_texts(reader.tx, self._position):
                if kind in self._texts:
                    self._texts[kind][subject] = spelling.loose(text)
            for kind, subject, address in personal.addresses(reader.tx, self._position):
                if address and kind in self._texts:  # The stored text has lost its hyphens.
                    numbered = spelling.numbered(unicodedata.normalize("NFKC", address))
                    self._texts[kind][subject] += "\n" + _folded(numbered)
            self._position = last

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
