"""Records a step once, and only if the clerk has seen everything that came before it."""

from ...application.audit import history
from ...application.audit.history import HistoryEntry
from ...application.commands import Command
from ...application.ledger import Ledger
from ...application.unit_of_work import execution
from ...application.unit_of_work.keys import RULEBOOK_KEY
from ...application.unit_of_work.reader import Reader
from ...domain.refusal import refusal
from ...words import say
from .forms import About


def posted_since(reader: Reader, seen: int) -> list[HistoryEntry]:
    """Prices, tariffs and settings, any of which can change an amount that has been shown."""
    posted = [one for one in reader.history(RULEBOOK_KEY) if one.position > seen]
    entries = (history.entry_of(one, None) for one in posted)
    return [entry for entry in entries if not entry.company or reader.may_see(entry.company)]


def news(reader: Reader, about: About, seen: int) -> list[HistoryEntry]:
    """What was posted, or recorded about the step's subject, after the position `seen`."""
    everything, found = history.Filter(), posted_since(reader, seen)
    if about.customer:
        found += history.of_customer(reader, about.customer, everything)
    if about.site:
        found += history.of_site(reader, about.site.point.id, everything)
    fresh = {
        e.event: e for e in found if e.event > seen and (not e.company or reader.may_see(e.company))
    }
    return [fresh[position] for position in sorted(fresh, reverse=True)]


def confirm(ledger: Ledger, command: Command, about: About, seen: int) -> bool:
    """False if it had been recorded already. Checks and records under one write lock."""
    runtime = ledger.runtime
    runtime.require(command.needs())
    with runtime.working() as work:
        if execution.earlier_result(work, command):
            return False
        if news(work, about, seen):
            raise refusal("outdated", say("web.refused.page_outdated"))
        execution.perform(work, command, runtime.actor)
        return True
