"""What a `Ledger` does about arrears."""

from collections.abc import Sequence

from ...domain.progress import Progress, no_progress
from ...domain.values import Id
from ..arguments import checking
from ..unit_of_work.runtime import Desk
from .run import CollectionRun, run
from .views import CollectionView, OldDebtView, collection_of, time_barred


class CollectionDesk(Desk):
    @checking
    def collect(
        self,
        company: str,
        *,
        customers: Sequence[Id] | None = None,
        dry_run: bool = False,
        progress: Progress = no_progress,
    ) -> CollectionRun:
        """Takes each step that is due today. A dry run stores nothing, and takes no lock."""
        self.runtime.require("auditor" if dry_run else "supervisor")
        return run(self.runtime, company, customers, dry_run, progress)

    @checking
    def collection(self, customer: Id) -> list[CollectionView]:
        """How it stands today, with each of the customer's companies."""
        with self._reading() as reader:
            found = reader.customer(customer)
            return [collection_of(found, company, reader.today) for company in found.companies()]

    @checking
    def time_barred(self, company: str | None = None) -> list[OldDebtView]:
        """Debts old enough for the customer to plead the time bar, the oldest first."""
        with self._reading() as reader:
            names = reader.visible_companies(company)
            found = [one for name in names for one in time_barred(reader, name)]
        return sorted(found, key=lambda one: (one.barred_from, one.company, one.customer))
