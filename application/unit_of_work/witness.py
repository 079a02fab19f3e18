"""Records whose details were read, as each reading ends. No use case has to remember to."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from datetime import datetime

from ...domain.days import JAPAN
from ...projections import supply_points
from .errors import StorageError
from .keys import site_key
from .records import looks
from .store import Store, Transaction


def customers_seen(tx: Transaction) -> set[str]:
    """An address that was read alone counts for whoever is supplied there."""
    if tx.seen.customers or not tx.seen.supply_points:
        return tx.seen.customers
    places = supply_points.by_key(tx, {site_key(point) for point in tx.seen.supply_points})
    return {place.customer for place in places.values() if place.customer}


@dataclass
class Witness:
    """Of one request or command. Without `unrecorded`, a look that cannot be recorded fails."""

    store: Store
    actor: str
    way: str
    clock: Callable[[], datetime]
    unrecorded: Callable[[StorageError], None] | None = None
    _recorded: set[str] = field(default_factory=set[str])
    _gave_up: bool = False

    def saw(self, customers: Collection[str]) -> None:
        if self._gave_up or not (new := set(customers) - self._recorded):
            return
        now = self.clock()
        day, at = now.astimezone(JAPAN).date(), int(now.timestamp())
        try:
            self.store.note_looks(
                [looks.Row(day, self.actor, self.way, one, at, at) for one in new]
            )
        except StorageError as error:
            if self.unrecorded is None:
                raise
            self.unrecorded(error)
            self._gave_up = True
        self._recorded |= new
