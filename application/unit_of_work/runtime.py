"""An open store, and who is using it. Adapters build on this; it is not part of the library."""

from collections.abc import Callable, Generator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

from ...domain.days import JAPAN
from .jobs import Jobs
from .reader import Reader, RulebookCache
from .roles import Role, may, require_role
from .store import Store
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
    books: RulebookCache = field(default_factory=RulebookCache)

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
        with self.store.read() as tx:
            reader = Reader(tx, self.books.load(tx), self.today(), companies=self.companies)
            yield reader.known_at(known_at)

    @contextmanager
    def working(self, command: str | None = None, *, keep: bool = True) -> Generator[Work]:
        """All that is recorded inside is stored together, or not at all."""
        with self.store.write(keep=keep) as tx:
            work = Work(
                tx, self.books.load(tx), self.now(), self.actor, self.companies, command, self.role
            )
            yield work
            work.flush()

    def jobs(self) -> Jobs:
        return Jobs(self.store, self.books, self.today(), self.executor)
