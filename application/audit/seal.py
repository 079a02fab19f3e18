"""A SHA-256 chain over the log, and the check of the log against it. docs/audit.md has the format."""

from collections.abc import Iterator
from datetime import datetime
from hashlib import sha256
from typing import Literal

from ...domain.values import Model
from ...projections import sql
from ...projections.log import Row
from ..jobs import Progress
from ..records import seals
from ..store import Store, Transaction

EVENTS_PER_SEAL = 10_000
FINGERPRINT = 8
GENESIS = bytes(32)


class Seal(Model):
    """`digest` vouches for the first `events` events. Keep it somewhere else."""

    digest: str
    events: int


class Fault(Model):
    kind: Literal["edited", "removed", "reordered", "cut_off", "seal", "unreadable", "view"]
    event: int | None = None
    message: str


def _leaf(row: Row) -> bytes:
    return sha256(b"%b%d:%b:%b" % (row.stream, row.version, row.topic.encode(), row.state)).digest()


def _link(chain: bytes, position: int, leaf: bytes) -> bytes:
    return sha256(b"%b%d:%b" % (chain, position, leaf)).digest()


def last_seal(tx: Transaction) -> Seal:
    rows = sql.fetch(tx.connection, "select digest, last from seals order by last desc limit 1")
    digest, events = rows[0] if rows else (GENESIS.hex(), 0)
    return Seal(digest=digest, events=events)


def next_block(tx: Transaction, after: Seal, now: datetime) -> sql.Values | None:
    """The row that seals the next stretch of the log."""
    rows = tx.page(after.events, EVENTS_PER_SEAL)
    if not rows:
        return None
    chain, prints = bytes.fromhex(after.digest), bytearray()
    for row in rows:
        leaf = _leaf(row)
        chain = _link(chain, row.position, leaf)
        # An event removed before it was sealed leaves a blank, which `verify` reports.
        prints += bytes((row.position - after.events - 1) * FINGERPRINT - len(prints))
        prints += leaf[:FINGERPRINT]
    return rows[-1].position, after.events + 1, chain.hex(), now.isoformat(), bytes(prints)


def extend_seal(tx: Transaction, now: datetime) -> Seal:
    """Within the caller's transaction."""
    while block := next_block(tx, seal := last_seal(tx), now):
        sql.insert(tx.connection, seals, [block])
    return seal


def seal_in_steps(store: Store, now: datetime) -> Seal:
    """Hashes outside the write lock, so a long backlog keeps nobody waiting."""
    while True:
        with store.read() as tx:
            block = next_block(tx, seal := last_seal(tx), now)
        if block is None:
            return seal
        with store.write() as tx:
            if last_seal(tx) == seal:
                sql.insert(tx.connection, seals, [block])


class ChainCheck:
    """Walks the log once. `digests` are those of the seals that the log still bears out."""

    def __init__(self, tx: Transaction, progress: Progress) -> None:
        self._tx, self._progress = tx, progress
        head = tx.head()
        self.events = head.position if head else 0
        self.sealed = 0
        self.digests: dict[str, int] = {}

    def faults(self) -> Iterator[Fault]:
        chain, intact = GENESIS, True
        changed: dict[int, bytes] = {}
        expected: dict[bytes, int] = {}
        lasts = sql.fetch(self._tx.connection, "select last from seals order by last")
        for (last,) in lasts:
            query = "select first, digest, fingerprints from seals where last = ?"
            first, digest, prints = sql.fetch(self._tx.connection, query, last)[0]
            if first != self.sealed + 1:
                intact = False
                message = f"the seal over events {self.sealed + 1} to {first - 1} is missing"
                yield Fault(kind="seal", event=self.sealed + 1, message=message)
            rows = [r for r in self._tx.page(first - 1, last - first + 1) if r.position <= last]
            for fault in self._gaps(first, rows, min(last, self.events)):
                intact = False
                yield fault
            for row in rows:
                leaf, at = _leaf(row), (row.position - first) * FINGERPRINT
                chain = _link(chain, row.position, leaf)
                if leaf[:FINGERPRINT] != (held := prints[at : at + FINGERPRINT]):
                    changed[row.position], expected[held] = leaf[:FINGERPRINT], row.position
            if chain.hex() == digest:
                self.digests[digest] = last
            elif intact and not changed and last <= self.events:
                intact = False
                message = f"the seal over events {first} to {last} does not match them"
                yield Fault(kind="seal", event=first, message=message)
            self.sealed = last
            self._progress(min(last, self.events), self.events)

        for position, found in changed.items():
            if was := expected.get(found):
                message = f"event {position} was sealed at position {was}"
                yield Fault(kind="reordered", event=position, message=message)
            else:
                message = f"event {position} differs from what was sealed"
                yield Fault(kind="edited", event=position, message=message)
        if self.sealed > self.events:
            message = f"the log ends at event {self.events}, but {self.sealed} were sealed"
            yield Fault(kind="cut_off", event=self.events + 1, message=message)
        after = self.sealed
        while rows := self._tx.page(after, EVENTS_PER_SEAL):
            yield from self._gaps(after + 1, rows, rows[-1].position)
            after = rows[-1].position

    @staticmethod
    def _gaps(first: int, rows: list[Row], last: int) -> Iterator[Fault]:
        for position in [*(row.position for row in rows), last + 1]:
            if position > first:
                which = f"event {first} is"
                if position > first + 1:
                    which = f"events {first} to {position - 1} are"
                yield Fault(kind="removed", event=first, message=f"{which} missing")
            first = position + 1
