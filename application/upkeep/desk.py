"""What a `Ledger` does to keep itself sound."""

import os
from collections.abc import Iterator

from ...domain.progress import Progress, no_progress
from ...words import Message
from ..arguments import checking
from ..unit_of_work.opening import Address
from ..unit_of_work.runtime import Desk
from . import upgrade, views


class UpkeepDesk(Desk):
    @checking
    def rebuild(
        self,
        *,
        despite_broken_seal: bool = False,
        reuse_numbers: bool = False,
        progress: Progress = no_progress,
    ) -> views.RebuildResult:
        """Works out every view again while others go on working, and replaces any that is wrong.

        It refuses a broken seal, and lowers no document serial, unless told otherwise.
        """
        self._require_whole("admin")
        return views.rebuild(
            self.runtime,
            progress,
            despite_broken_seal=despite_broken_seal,
            reuse_numbers=reuse_numbers,
        )

    @checking
    def copy_to(self, address: Address, *, progress: Progress = no_progress) -> int:
        """Copies the ledger to a new file or an empty database, while it stays in use."""
        self._require_whole("admin")
        return self.runtime.store.copy_to(os.fspath(address), progress)

    @checking
    def moved_balances(self, company: str | None = None) -> Iterator[upgrade.MovedBalance]:
        """Every balance that the upgrade from format 1 moved."""
        with self._reading() as reader:
            yield from upgrade.moved_balances(reader, company)


def database_warnings(ledger: Desk) -> list[Message]:
    return ledger.runtime.store.warnings()
