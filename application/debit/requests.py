"""Making and cancelling a request, and the lines of its file."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date
from typing import NamedTuple, TypeVar

from ...domain.account.events import DebitAsked, DebitWithdrawn
from ...domain.batches import batches
from ...domain.debit import events as ev
from ...domain.debit.requesting import check_debit_day, is_late, was_promised
from ...domain.progress import Progress, no_progress
from ...domain.refusal import Refusal, checked, invalid_state
from ...domain.values import CompanyId, Day, Id, Model, Said, Words
from ...projections import accounts
from ...projections.debit_register import Register, Request, RequestView
from ...words import say
from ..arguments import checking
from ..ledger import Ledger
from ..unit_of_work.batches import Batches
from ..unit_of_work.keys import customer_key, register_key
from ..unit_of_work.reader import Reader
from ..unit_of_work.records import personal
from ..unit_of_work.work import Work
from .finding import find_request
from .mandates import Tenure, mandates, new_codes, tenures

T = TypeVar("T")
PAGE = 1000
# The widths of the file's fields.
MOST_DEBITS, MOST_YEN, MOST_YEN_IN_ALL = 10**6 - 1, 10**10 - 1, 10**12 - 1


class _Asked(Model):
    company: CompanyId
    debit_on: Day


class _Cancelled(Model):
    request: Id
    reason: Words


class _Order(NamedTuple):
    company: str
    request: str
    debit_on: date
    customers: list[str]


class _Line(NamedTuple):
    customer: str
    amount: int
    covers_to: date
    tenure: Tenure
    late_bills: int


@checking
def request_debit(
    ledger: Ledger, company: str, debit_on: date, *, progress: Progress = no_progress
) -> RequestView:
    """Asks for all that customers with a mandate owe, less what open requests already ask for."""
    ledger.runtime.require("supervisor")
    debit_on = checked(_Asked, {"company": company, "debit_on": debit_on}).debit_on
    while True:
        with closing(Batches(ledger.runtime, _ask, "request_debit")) as asking:
            if view := _request(ledger, asking, company, debit_on, progress):
                return view


def _request(
    ledger: Ledger,
    asking: Batches[_Order, list[_Line]],
    company: str,
    debit_on: date,
    progress: Progress,
) -> RequestView | None:
    """None if the register changed meanwhile, since the id and the new codes rest on it."""
    with ledger.runtime.reading() as reader:
        register = reader.register(company)
        _check_day(reader, register, debit_on)
        entries, name = len(reader.history(register_key(company))), register.next_id()
        owing = accounts.owing(reader.tx, company)
    orders = [_Order(company, name, debit_on, page) for page in batches(owing, PAGE)]
    decided = _shown(asking.decide_all(orders), len(orders), progress)
    held = {line.customer: line.tenure for page in decided for line in page}
    with ledger.runtime.reading() as reader:
        codes = dict(new_codes(reader, register, held))
    asking.bring_up_to_date()

    with ledger.runtime.working("request_debit") as work:
        if len(work.history(register_key(company))) != entries:
            return None
        check_debit_day(work.book, debit_on, work.today)
        newly_owing = sorted(set(accounts.owing(work.tx, company)).difference(owing))
        found = [line for page in asking.store_all(work) for line in page]
        for page in batches(newly_owing, PAGE):
            found += _ask(work, _Order(company, name, debit_on, page))
            work.flush()
        moved = {one.customer: one.tenure for one in found if held.get(one.customer) != one.tenure}
        codes |= new_codes(work, register, moved)
        debits = [ev.Debit(who, yen, day, codes[who]) for who, yen, day, _, _ in sorted(found)]
        made = ev.DebitRequested(
            on=work.today,
            company=company,
            request=name,
            debit_on=debit_on,
            count=len(debits),
            total=_checked_total(debits, company),
            late_bills=sum(line.late_bills for line in found),
        )
        for page in map(tuple, batches(debits, PAGE)):
            work.record(ev.DebitsListed(on=work.today, company=company, request=name, debits=page))
        work.record(made)
        view = find_request(work, name).view()
    return view.model_copy(update={"warnings": tuple(_warnings(made))})


def _ask(work: Work, order: _Order) -> list[_Line]:
    company, request, debit_on, customers = order
    work.subjects_read.update(map(customer_key, customers))  # Any of them may give a mandate.
    held, found = tenures(work, company, customers), list[_Line]()
    in_time = work.book.settings(company, debit_on).debit_is_in_time
    work.resume(customers=held)
    for customer, tenure in sorted(held.items()):
        if not (debts := work.standing(customer).account(company).to_debit(debit_on)):
            continue
        documents = [debt.demand.event for debt in debts if debt.demand]
        promised = [] if in_time else [debt for debt in debts if was_promised(work.book, debt)]
        late = sum(is_late(debt, debit_on, in_time or debt in promised) for debt in debts)
        line = _Line(customer, sum(d.unpaid for d in debts), max(d.on for d in debts), tenure, late)
        asked = DebitAsked(
            on=max(min(work.today, debit_on), line.covers_to),
            customer=customer,
            company=company,
            request=request,
            debit_on=debit_on,
            amount=line.amount,
            documents=tuple(dict.fromkeys(documents)),
            in_time=in_time,
            promised=tuple(sorted({debt.demand.event for debt in promised if debt.demand})),
        )
        work.record(asked)
        found.append(line)
    return found


def _shown(outcomes: Iterable[T], total: int, progress: Progress) -> Iterator[T]:
    for done, outcome in enumerate(outcomes, 1):
        yield outcome
        progress(done, total)


def _check_day(reader: Reader, register: Register, debit_on: date) -> None:
    if register.consignor is None:
        raise invalid_state(say("debit.no_consignor", company=register.company))
    check_debit_day(reader.book, debit_on, reader.today)
    # A result file names its request only by the day, so two on one day could be confused.
    for request in register.requests.values():
        if request.made.debit_on == debit_on and request.status != "cancelled":
            raise invalid_state(
                say("debit.day_taken", request=request.id, debit_on=debit_on), field="debit_on"
            )
    for request in register.outstanding():
        if request.status == "applying":
            raise invalid_state(say("debit.result_unfinished", request=request.id))


def _checked_total(debits: list[ev.Debit], company: str) -> int:
    if not debits:
        raise invalid_state(say("debit.nothing_to_request", company=company))
    largest, total = max(debits, key=lambda d: d.amount), sum(d.amount for d in debits)
    if largest.amount > MOST_YEN or total > MOST_YEN_IN_ALL or len(debits) > MOST_DEBITS:
        raise invalid_state(
            say(
                "debit.too_large",
                debits=len(debits),
                total=total,
                amount=largest.amount,
                customer=largest.customer,
            )
        )
    return total


def _warnings(made: ev.DebitRequested) -> Iterator[Said]:
    if made.debit_on <= made.on:
        yield Said.of(say("debit.day_passed", debit_on=made.debit_on))
    if made.late_bills:
        yield Said.of(say("debit.will_be_late", bills=made.late_bills, debit_on=made.debit_on))


@checking
def cancel_request(
    ledger: Ledger, request_id: str, reason: str, *, progress: Progress = no_progress
) -> RequestView:
    """For a request that the bank never took. Its bills can then be requested again."""
    runtime, command = ledger.runtime, "cancel_debit_request"
    runtime.require("supervisor")
    checked(_Cancelled, {"request": request_id, "reason": reason})
    with runtime.reading() as reader:
        made = _still_open(reader, request_id)
        pages = [(made, page) for page in batches(reader.debits(made.request), PAGE)]
    with closing(Batches(runtime, _withdraw, command)) as withdrawing:
        list(_shown(withdrawing.decide_all(pages), len(pages), progress))
        withdrawing.bring_up_to_date()
        with runtime.working(command) as work:
            _still_open(work, request_id)
            list(withdrawing.store_all(work))
            event = ev.RequestCancelled(
                on=work.today, company=made.company, request=made.request, reason=reason
            )
            work.record(event)
            return find_request(work, request_id).view()


def _still_open(reader: Reader, request_id: str) -> ev.DebitRequested:
    request = find_request(reader, request_id)
    if request.status != "open":
        raise not_open(request)
    return request.made


def _withdraw(work: Work, page: tuple[ev.DebitRequested, list[ev.Debit]]) -> None:
    made, debits = page
    for debit in debits:
        withdrawn = DebitWithdrawn(
            on=max(min(work.today, made.debit_on), debit.covers_to),
            customer=debit.customer,
            company=made.company,
            request=made.request,
        )
        work.record(withdrawn)


def not_open(request: Request) -> Refusal:
    if result := request.result:
        return invalid_state(
            say("debit.result_applied", request=request.id, on=result.on, name=result.name)
        )
    return invalid_state(say("debit.cancelled", request=request.id))


def lines(reader: Reader, request: Request) -> Iterator[tuple[ev.Debit, personal.Details]]:
    """Each debit, with the bank details that it had when the request was made."""
    for page in batches(reader.debits(request.id), PAGE):
        customers = [debit.customer for debit in page]
        found = mandates(reader, request.made.company, customers, request.position)
        for debit in page:
            if debit.customer not in found:
                raise invalid_state(
                    say("debit.details_erased", customer=debit.customer, request=request.id)
                )
            yield debit, found[debit.customer]
