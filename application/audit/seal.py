"""A SHA-256 chain over the log, and the check of the log against it. docs/audit.md has the format."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from hashlib import sha256
from typing import Literal

from ...domain.progress import Progress
from ...domain.values import Language, Model, Said
from ...words import Worded, say
from ..unit_of_work.jobs import Jobs
from ..unit_of_work.reader import Reader
from ..unit_of_work.records import seals
from ..unit_of_work.store import Transaction

EVENTS_PER_SEAL = 10_000
FINGERPRINT = 8
GENESIS = bytes(32)

Leaf = tuple[int, bytes]  # An event's position and hash.


class Seal(Model):
    """`digest` vouches for the first `events` events. Keep it somewhere else."""

    digest: str
    events: int


FaultKind = Literal["edited", "removed", "reordered", "cut_off", "seal", "unreadable", "view"]


class Fault(Model):
    kind: FaultKind
    event: int | None = None
    message: str
    message_ja: str
    sentence: str | None
    values: dict[str, str]

    @staticmethod
    def of(kind: FaultKind, why: Worded, event: int | None = None) -> "Fault":
        said = Said.of(why)
        return Fault(
            kind=kind,
            event=event,
            message=said.en,
            message_ja=said.ja,
            sentence=said.sentence,
            values=said.values,
        )

    def to(self, language: Language) -> str:
        return self.message_ja if language == "ja" else self.message


def _link(chain: bytes, position: int, leaf: bytes) -> bytes:
    return sha256(b"%b%d:%b" % (chain, position, leaf)).digest()


def last_seal(tx: Transaction) -> Seal:
    digest, events = seals.latest(tx) or (GENESIS.hex(), 0)
    return Seal(digest=digest, events=events)


def _leaves(reader: Reader, after: int) -> list[Leaf]:
    return reader.tx.log.hashes(after, EVENTS_PER_SEAL)


def _seal_over(tx: Transaction, leaves: Sequence[Leaf], now: datetime) -> Seal:
    """Leaves out those that someone else has sealed meanwhile."""
    before = last_seal(tx)
    chain, prints, last = bytes.fromhex(before.digest), bytearray(), before.events
    for position, leaf in leaves:
        if position > last:
            chain = _link(chain, position, leaf)
            # An event removed before it was sealed leaves a blank, which `verify` reports.
            prints += bytes((position - last - 1) * FINGERPRINT) + leaf[:FINGERPRINT]
            last = position
    if prints:
        seals.add(
            tx, seals.Block(last, before.events + 1, chain.hex(), now.isoformat(), bytes(prints))
        )
    return Seal(digest=chain.hex(), events=last)


def extend_seal(writer: Reader, now: datetime) -> Seal:
    """Within the caller's transaction."""
    seal = last_seal(writer.tx)
    while leaves := _leaves(writer, seal.events):
        seal = _seal_over(writer.tx, leaves, now)
    return seal


def seal_in_steps(jobs: Jobs, now: datetime) -> Seal:
    """Hashes events outside the write lock, so a long backlog keeps nobody waiting."""
    with jobs.store.read() as tx:
        seal, end = last_seal(tx), tx.log.end()
    starts = range(seal.events, end, EVENTS_PER_SEAL)
    for leaves in jobs.map(_leaves, starts):
        with jobs.store.write() as tx:
            seal = _seal_over(tx, leaves, now)
    return seal


class ChainCheck:
    """Walks the log once. `digests` are those of the seals that the log still bears out."""

    def __init__(self, tx: Transaction, progress: Progress) -> None:
        self._tx, self._progress = tx, progress
        self.events = tx.log.end()
        self.sealed = 0
        self.digests: dict[str, int] = {}

    def faults(self) -> Iterator[Fault]:
        yield from self.breaks()
        after = self.sealed
        while rows := self._tx.log.hashes(after, EVENTS_PER_SEAL):
            yield from self._gaps(after + 1, rows, rows[-1][0])
            after = rows[-1][0]

    def breaks(self) -> Iterator[Fault]:
        """The faults in what is sealed."""
        chain, intact = GENESIS, True
        changed: dict[int, bytes] = {}
        expected: dict[bytes, int] = {}
        for last, first, digest, _, prints in seals.each(self._tx):
            if first != self.sealed + 1:
                intact = False
                why = say("seal.missing", first=self.sealed + 1, last=first - 1)
                yield Fault.of("seal", why, self.sealed + 1)
            rows = [r for r in self._tx.log.hashes(first - 1, last - first + 1) if r[0] <= last]
            for fault in self._gaps(first, rows, min(last, self.events)):
                intact = False
                yield fault
            for position, leaf in rows:
                at = (position - first) * FINGERPRINT
                chain = _link(chain, position, leaf)
                if leaf[:FINGERPRINT] != (held := prints[at : at + FINGERPRINT]):
                    changed[position], expected[held] = leaf[:FINGERPRINT], position
            if chain.hex() == digest:
                self.digests[digest] = last
            elif intact and not changed and last <= self.events:
                intact = False
                yield Fault.of("seal", say("seal.mismatch", first=first, last=last), first)
            self.sealed = last
            self._progress(min(last, self.events), self.events)

        for position, found in changed.items():
            if was := expected.get(found):
                why = say("seal.reordered", event=position, was=was)
                yield Fault.of("reordered", why, position)
            else:
                yield Fault.of("edited", say("seal.edited", event=position), position)
        if self.sealed > self.events:
            why = say("seal.cut_off", events=self.events, sealed=self.sealed)
            yield Fault.of("cut_off", why, self.events + 1)

    @staticmethod
    def _gaps(first: int, rows: list[Leaf], last: int) -> Iterator[Fault]:
        for position in [*(position for position, _ in rows), last + 1]:
            if position > first:
                why = say("seal.removed", first=first, last=position - 1, count=position - first)
                yield Fault.of("removed", why, first)
            first = position + 1
