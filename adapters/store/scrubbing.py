"""Takes deleted personal data out of PostgreSQL's files, and proves that it went.

VACUUM succeeds even when it skips a table or keeps deleted rows, so its work is checked.
"""

import time

from sqlalchemy import Connection

from ...application.unit_of_work.errors import StorageError
from ...words import say
from . import bulk, database

RETRY_SECONDS = 0.05
# ANALYZE copies whole values into pg_statistic. The comment says that no such copy is on disk.
_STOP_SAMPLING = (
    "alter table personal_data alter data set statistics 0, alter search set statistics 0"
)
_UNSAMPLED = "The statistics hold none of this data."
_MARK_UNSAMPLED = f"comment on table personal_data is '{_UNSAMPLED}'"
_IS_UNSAMPLED = (
    "select obj_description(attrelid, 'pg_class') = ? and attstattarget = 0 from pg_attribute "
    "where attrelid = 'personal_data'::regclass and attname in ('data', 'search')"
)
# A snapshot holds back its own database, and a transaction that has written holds back them all.
_OLDER_SESSIONS = (
    "select pid from pg_stat_activity, age(?::text::xid) a where pid <> pg_backend_pid() "
    "and usesysid is not null and (age(backend_xid) > a or age(backend_xmin) > a "
    "and coalesce(datname = current_database(), true)) order by pid"
)


def never_sample(connection: Connection) -> None:
    """For a new ledger."""
    connection.exec_driver_sql(f"{_STOP_SAMPLING}; {_MARK_UNSAMPLED}")


def scrub(connection: Connection, label: str) -> None:
    """`connection` commits each statement."""
    _rewrite(connection, "personal_data", label)
    if not all(is_so for (is_so,) in bulk.fetch(connection, _IS_UNSAMPLED, _UNSAMPLED)):
        # Naming a column's type again drops its statistics, as ANALYZE of an empty table would not.
        connection.exec_driver_sql(
            f"{_STOP_SAMPLING}, alter data type text, alter search type text"
        )
        _rewrite(connection, "pg_statistic", label)
        connection.exec_driver_sql(_MARK_UNSAMPLED)


def _rewrite(connection: Connection, table: str, label: str) -> None:
    """New files for the table, its TOAST and its indexes, without what was deleted before now."""
    next_id = "select mod(txid_snapshot_xmax(txid_current_snapshot()), 4294967296)"
    [(now,)] = bulk.fetch(connection, next_id)
    deadline = time.monotonic() + database.LOCK_SECONDS
    while older := [str(pid) for (pid,) in bulk.fetch(connection, _OLDER_SESSIONS, now)]:
        if time.monotonic() > deadline:
            raise StorageError(say("storage.rows_in_use", label=label, sessions=", ".join(older)))
        time.sleep(RETRY_SECONDS)

    # A rewrite sets relfrozenxid to the oldest transaction whose deleted rows it had to keep.
    state = (
        "select pg_relation_filenode(oid), age(relfrozenxid) > age(?::text::xid) "
        "from pg_class where oid = ?::regclass"
    )
    [(old_file, _)] = bulk.fetch(connection, state, now, table)
    connection.exec_driver_sql(f"vacuum full {table}")
    [(new_file, kept_rows)] = bulk.fetch(connection, state, now, table)
    if new_file == old_file:
        raise StorageError(say("storage.not_owner", label=label, table=table))
    if kept_rows:
        raise StorageError(say("storage.rows_kept", label=label))
