"""The log as an `eventsourcing` application, for other systems to read."""

from collections.abc import Callable, Generator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NoReturn
from uuid import UUID

from eventsourcing.application import AggregateNotFoundError, Application
from eventsourcing.persistence import Notification, ProgrammingError
from eventsourcing.utils import Environment, EnvType
from eventsourcing_sqlalchemy.datastore import SQLAlchemyDatastore
from eventsourcing_sqlalchemy.recorders import SQLAlchemyApplicationRecorder, SQLAlchemySubscription
from sqlalchemy import Engine
from sqlalchemy.orm import Session

from ...application.unit_of_work.store import Transaction
from ...projections import contracts
from ...words import say
from .database import Database
from .mapper import MAPPER, LogMapper

Read = Callable[[], AbstractContextManager[Transaction]]
STOP_SECONDS = 0.1  # How long a subscription may take to see that it was stopped.


def _refuse(*_: object, **__: object) -> NoReturn:
    raise ProgrammingError(say("following.read_only"))


class Recorder(SQLAlchemyApplicationRecorder):
    """The library's recorder, on the store's own reading transactions."""

    insert_events = create_table = _refuse

    def __init__(self, database: Database, read: Read) -> None:
        datastore = SQLAlchemyDatastore()
        datastore.engine = database.engine
        super().__init__(datastore, events_table_name="events")
        self._database, self._read = database, read

    @contextmanager
    def transaction(self, commit: bool = True) -> Generator[Session]:  # pyright: ignore[reportIncompatibleMethodOverride]
        """The library's own is shared by every application, whichever database each is on."""
        if commit:
            _refuse()
        with self._read() as tx, Session(tx.connection, join_transaction_mode="rollback_only") as s:
            yield s

    def select_events(  # pyright: ignore[reportIncompatibleMethodOverride]
        self,
        originator_id: UUID | str,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[Notification]:
        """With their positions, by which a reversal names the event that it takes back."""
        stream = UUID(str(originator_id))
        with self._read() as tx:
            rows = self._database.tails(tx.connection, [(stream.bytes, gt or 0)])
        found = [
            Notification(stream, version, topic, state, position)
            for position, _, version, topic, state in (rows[::-1] if desc else rows)
            if lte is None or version <= lte
        ]
        return found[:limit]

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> "Subscription":
        if self._database.engine.dialect.name != "postgresql":
            raise NotImplementedError(say("following.no_subscription"))
        return Subscription(self, gt, topics)


class Subscription(SQLAlchemySubscription):
    def _listen(self) -> None:
        """The library's would leave a listening connection in the ledger's pool."""
        engine = self._recorder.datastore.engine
        assert isinstance(engine, Engine)
        try:
            with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
                driver: Any = connection.connection.driver_connection
                connection.detach()
                connection.exec_driver_sql("listen events")
                self._has_been_notified.set()  # For what was written since the first pull.
                while not self._has_been_stopped:
                    for _ in driver.notifies(timeout=STOP_SECONDS):
                        self._has_been_notified.set()
        except Exception as error:
            self._thread_error = self._thread_error or error
            self.stop()


class LedgerApplication(Application[UUID]):
    """It uses the ledger's connections, and has none of its own to close."""

    name = "yakkan"
    log_section_size = 10_000
    mapper: LogMapper  # pyright: ignore[reportIncompatibleVariableOverride]
    save = take_snapshot = _refuse

    def __init__(self, database: Database, read: Read) -> None:
        self._database, self._read = database, read
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        """The process's variables are the follower's: its database, cipher and snapshots."""
        return Environment(name, {})

    def construct_mapper(self) -> LogMapper:
        return MAPPER

    def construct_recorder(self) -> Recorder:
        return Recorder(self._database, self._read)

    def contract_id(self, contract: str) -> UUID:
        with self._read() as tx:
            if row := contracts.find(tx, contract):
                return tx.log.contract_id(row.key, contract)
        raise AggregateNotFoundError(say("contract.unknown", contract=contract))
