"""The Act's papers, as the demo's office and the simulator's households get them."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from ..application.disclosure.owing import owed_disclosures, record_owed
from ..domain.contract.events import Approved, Renewed
from ..domain.disclosure import items
from ..domain.disclosure.events import DisclosureGiven
from ..domain.disclosure.record import PAPERS
from ..domain.events import Event
from ..domain.metering.events import SupplyStarted
from ..domain.tariff.plan import general_plan
from ..domain.tariff.rulebook import Rulebook
from ..words import say
from .demo_homes import CLERK, Home
from .demo_office import MONTHS, Office
from .households import Household

FORGOTTEN = 97  # One household in so many gets no papers.


def plan_disclosures(o: Office, home: Home) -> None:
    """Papers go out on the day at first, and then monthly. `home` renews in month 12."""
    for day in range(1, 29):
        o.plan(o.day(0, day), CLERK, partial(_post_what_is_owed, o))
    for month in range(MONTHS):
        o.plan(o.day(month, 28), CLERK, partial(_post_what_is_owed, o))

    day = o.day(11, 10)
    for form in ("short", "electronic"):
        o.enter(day, CLERK, "record_consent", supply_point=home.point, form=form)
    renewal = {"supply_point": home.point, "contract": home.contract, "purpose": "renewal"}
    for on, paper in (day, "explanation"), (o.day(12, home.reading_day + 2), "document"):
        o.enter(on, CLERK, "record_disclosure", paper=paper, method="email", short=True, **renewal)
    o.tell(day, home.company, say("demo.disclosure"), f"disclosure show {home.point}")


def _post_what_is_owed(o: Office) -> None:
    refused = record_owed(o.acting(), owed_disclosures(o.ledger), "post")
    assert not refused, refused


def papers_for(home: Household, book: Rulebook, events: Sequence[Event]) -> Iterator[Event]:
    """For the move-in, approval and renewals among `events`, without reading the site."""
    on_a_plan = any(type(one) is Approved and one.start.after == "approval" for one in events)
    for event in events if home.number % FORGOTTEN else ():
        if type(event) is SupplyStarted and not on_a_plan:
            yield from _both(home, book, event.on, general_plan(home.company), None, None)
        elif type(event) is Approved:
            yield from _both(home, book, event.on, event.plan, event.contract, None)
        elif type(event) is Renewed and home.plan:
            yield from _both(home, book, event.on, home.plan, event.contract, event.term_month)


def _both(
    home: Household, book: Rulebook, on: date, plan: str, contract: str | None, renewed: str | None
) -> Iterator[DisclosureGiven]:
    purpose = "renewal" if renewed else "new"
    for paper in PAPERS:
        key = "lacking", plan, on, paper
        if (lacking := book.memo.get(key)) is None:
            numbers = items.numbers(paper, purpose, False)
            book.remember(key, lacking := tuple(items.lacking(book, plan, on, paper, numbers)))
        yield DisclosureGiven(
            on=on,
            paper=paper,
            customer=home.customer,
            plan=plan,
            method="hand",
            contract=contract,
            purpose=purpose,
            term_month=renewed,
            lacking=lacking,
        )
