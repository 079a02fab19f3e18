"""The demo ledger: two made-up years at five companies, the same every time for a given day."""

from datetime import date
from decimal import Decimal
from functools import partial

from ..application.ledger import Address, Ledger
from ..application.unit_of_work.errors import StorageError
from ..application.unit_of_work.keys import RULEBOOK_KEY
from ..domain.progress import Progress, no_progress
from ..domain.tariff.events import FuelPricesPosted
from ..domain.values import Model
from ..words import say
from .demo_collection import plan_collection
from .demo_fieldwork import plan_fieldwork
from .demo_homes import BILLING, SUPERVISOR, homes, plan_routine
from .demo_money import plan_money
from .demo_office import MONTHS, RUN_DAY, Office, Scene
from .demo_stories import STORIES
from .demo_supplies import plan_supplies
from .disclosures import plan_disclosures

MARK = "demo"  # Stamped on one event as its command. No command has that name.
MADE_UP = "made up"
FIRST_TODAY = date(2026, 10, 1)  # The newest tariff came into force 25 months before.
INVENTED = (
    say("demo.made_up.figures"),
    say("demo.made_up.tariffs"),
    say("demo.made_up.subsidy"),
)
_MISTYPED = 14  # This month's window prices the bills of three months later.


class Story(Model):
    """`invoice` is the number of one worth explaining."""

    first_month: str
    last_month: str
    made_up: tuple[str, ...]
    scenes: tuple[Scene, ...]
    invoices: int
    corrections: int
    events: int
    seal: str
    invoice: str


def build_demo(address: Address, today: date, progress: Progress = no_progress) -> Story:
    """Creates a ledger at `address`. This month's readings so far are left for a bill run."""
    office, people = Office(today), homes()
    with Ledger.create(address, samples=True, actor=SUPERVISOR, clock=office.clock) as ledger:
        office.ledger = ledger
        with ledger.runtime.working(MARK) as work:
            for month in (-2, -1):
                fields = {"window_end": office.month(month), "prices": _fuel(month)}
                posted = {"on": office.day(month, 31), "reason": MADE_UP} | fields
                work.record(FuelPricesPosted.model_validate(posted))
        _plan_the_months(office)
        for home, story in zip(people, STORIES, strict=True):
            story(office, home)
            plan_routine(office, home)
        plan_supplies(office)
        plan_disclosures(office, people[0])
        plan_fieldwork(office)
        plan_collection(office)
        plan_money(office)
        office.work_through(progress)
        seal, documents = ledger.seal(), list(ledger.invoices())
    invoices = [one for one in documents if one.kind == "invoice"]
    return Story(
        first_month=office.month(1),
        last_month=office.month(MONTHS),
        made_up=tuple(one.en for one in INVENTED),
        scenes=tuple(sorted(office.scenes, key=lambda scene: scene.on)),
        invoices=len(invoices),
        corrections=len(documents) - len(invoices),
        events=seal.events,
        seal=seal.digest,
        invoice=[one.number or "" for one in invoices if one.customer == people[0].customer][-1],
    )


def is_demo(address: Address) -> bool:
    """Whether `build_demo` made it. Anything that cannot be read is taken to be somebody's own."""
    try:
        with Ledger.open(address) as ledger, ledger.runtime.reading() as reader:
            return any(entry.stamp.command == MARK for entry in reader.history(RULEBOOK_KEY))
    except StorageError:
        return False


def _fuel(month: int) -> dict[str, Decimal]:
    lng = 88_000 + 730 * abs((month + 4) % 18 - 9)
    return {"lng": Decimal(lng), "lpg": Decimal(lng + 4200), "propane": Decimal(lng + 1500)}


def _plan_the_months(office: Office) -> None:
    for month in range(1, MONTHS + 2):
        office.plan(office.day(month, 1), SUPERVISOR, partial(_post_figures, office, month))
    for month in range(1, MONTHS + 1):
        office.plan(office.day(month, RUN_DAY), BILLING, partial(_run, office))

    day, window = office.day(_MISTYPED + 4, 10), office.month(_MISTYPED)
    right = {"window_end": window, "lng": _fuel(_MISTYPED)["lng"], "reason": "mistyped"}
    office.plan(day, SUPERVISOR, lambda: office.do("post_fuel_prices", **right))
    text = say("demo.fuel_mistyped", window=window)
    office.tell(day, None, text, "history --kind correction_issued")

    day, month = office.day(MONTHS, 5), office.month(MONTHS - 1)
    office.plan(day, SUPERVISOR, partial(_close, office, month))
    office.tell(day, None, say("demo.close", month=month), f"close chuen {month}")


def _post_figures(office: Office, month: int) -> None:
    prices = _fuel(month - 1)
    prices["lng"] += 9000 * (month - 1 == _MISTYPED)
    office.do("post_fuel_prices", window_end=office.month(month - 1), reason=MADE_UP, **prices)
    with office.ledger.runtime.reading() as reader:
        unposted = reader.book.subsidy_is_unposted(office.month(month))
    if unposted:
        office.do("post_subsidy", month=office.month(month), amount=0, reason=MADE_UP)


def _run(office: Office) -> None:
    office.do("renew")
    office.do("run_bills")


def _close(office: Office, month: str) -> None:
    for company in office.ledger.companies():
        office.ledger.close_month(company, month)
