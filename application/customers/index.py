"""The searchable text of every customer and address, in memory.

No database index helps with part of a Japanese name, and a scan here is several times quicker.
"""

import threading
from collections.abc import Iterable, Sequence

from ...domain.account.events import CustomerErased
from ...projections import log, sql
from ..unit_of_work.personal import Kind
from ..unit_of_work.reader import Reader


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
                for row in reader.tx.page(self._position, last, [CustomerErased.topic]):
                    self._texts["customer"].pop(vars(log.decode(row).event)["customer"], None)
            query = "select kind, subject, search from personal_data where position > ?"
            for kind, subject, text in sql.fetch(reader.connection, query, self._position):
                if text is not None and kind in self._texts:
                    self._texts[kind][subject] = text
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
