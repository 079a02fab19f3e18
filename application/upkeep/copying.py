"""Copies a ledger, row for row, from one snapshot. Backups and moves are both this."""

from ...projections import sql
from ...projections.tables import VIEWS
from ..unit_of_work.jobs import Progress
from ..unit_of_work.opening import create_store
from ..unit_of_work.records import RECORDS
from ..unit_of_work.store import Store, Transaction

ROWS = 10_000


def copy_ledger(source: Store, address: str, progress: Progress) -> int:
    """Positions and stored bytes are kept, so every seal still holds. Gives the event count."""
    with source.read() as old:
        head = old.head()
        events = head.position if head else 0

        def fill(new: Transaction) -> None:
            after = 0
            while rows := old.page(after, ROWS):
                new.append_copies(rows)
                after = rows[-1].position
                progress(after, events)
            for table in (*RECORDS.sorted_tables, *VIEWS.sorted_tables):
                found = old.connection.execute(table.select().execution_options(yield_per=1000))
                for batch in found.partitions():
                    sql.insert(new.connection, table, [tuple(row) for row in batch])

        create_store(address, fill).close()
    return events
