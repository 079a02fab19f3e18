"""An open store, and who is using it."""

from collections.abc import Callable, Generator
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

from ...domain.days import JAPAN
from ...domain.refusal import checked
from ...domain.values import Instant, Model
from .command import Command
from .jobs import Jobs
from .reader import Reader
from .roles import Role, may, require_role
from .store import Signature, Store
from .witness import Witness, customers_seen
from .work import Work

Clock = Callable[[], datetime]


def system_clock() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True)
class Runtime:
    """With a `role`, the actor is an authenticated user, and a command cannot name another."""

    store: Store
    actor: str
    clock: Clock = system_clock
    executor: Executor | None = None
    role: Role | None = None
    companies: frozenset[str] | None = None
    witness: Witness | None = None

    def now(self) -> datetime:
        return self.clock().astimezone(UTC)

    def today(self) -> date:
        return self.clock().astimezone(JAPAN).date()

    def may(self, role: Role) -> bool:
        return may(self.role, role)

    def require(self, role: Role) -> None:
        require_role(self.role, role)

    @contextmanager
    def reading(self, known_at: datetime | None = None) -> Generator[Reader]:
        left: GeneratorExit | None = None
        with self.store.read() as tx:
            try:
                yield Reader(tx, self.today(), companies=self.companies).known_at(known_at)
            except GeneratorExit as stop:  # A listing that is left unfinished has been seen too.
                left = stop
            seen = customers_seen(tx) if self.witness else ()
        if self.witness:  # Not before now, or it would hold two connections at once.
            self.witness.saw(seen)
        if left:
            raise left

    @contextmanager
    def working(self, command: str | None = None, *, keep: bool = True) -> Generator[Work]:
        """All that is recorded inside is stored together, or not at all."""
        with self.store.write(keep=keep) as tx:
            work = Work(tx, self.now(), Signature(self.actor, command), self.companies, self.role)
            yield work
            work.flush()

    def jobs(self) -> Jobs:
        return Jobs(self.store, self.today(), self.executor, witness=self.witness)


When = datetime | date | str | None


class _Known(Model):
    known_at: Instant | None


class Desk:
    """One area's share of `Ledger`.

    `as_of` is a day of effect, and `known_at` an instant of recording. With no zone, it is Japan's.
    """

    def __init__(self, runtime: Runtime) -> None:
        self.runtime = runtime  # For use cases, and never for an adapter.

    def _reading(self, known_at: When = None) -> AbstractContextManager[Reader]:
        return self.runtime.reading(checked(_Known, {"known_at": known_at}).known_at)

    def _require_whole(self, role: Role) -> None:
        self.runtime.require(role)
        if self.runtime.companies is not None:
            with self._reading() as reader:
                reader.require_every_company()

    def _runtime_for(self, command: Command) -> Runtime:
        runtime = self.runtime
        runtime.require(command.needs())
        return (
            replace(runtime, actor=command.actor) if command.actor and not runtime.role else runtime
        )
