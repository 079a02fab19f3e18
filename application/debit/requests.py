"""Making and cancelling a request, and the lines of its file."""

from collections.abc import Iterator
from datetime import date

from ...domain.account.debts import Debt
from ...domain.account.events import DebitAsked, DebitWithdrawn
from ...domain.batches import batches
from ...domain.debit import events as ev
from ...domain.debit.requesting import check_debit_day, is_late, was_promised
from ...domain.refusal import Refusal, checked, invalid_state
from ...domain.values import CompanyId, Day, Id, Model, Said, Words
from ...projections import accounts
from ...projections.debit_register import Register, Request, RequestView
from ...words import say
from ..ledger import Ledger
from ..unit_of_work.reader import Reader
from ..unit_of_work.records import personal
from ..unit_of_work.work import Work
from .finding import find_request
from .mandates import mandates, new_codes, tenures

PAGE = 1000
# The widths of the file's fields.
MOST_DEBITS, MOST_YEN, MOST_YEN_IN_ALL = 10**6 - 1, 10**10 - 1, 10**12 - 1


class _Asked(Model):
    company: CompanyId
    debit_on: Day


class _Cancelled(Model):
    request: Id
    reason: Words


def request_debit(ledger: Ledger, company: str, debit_on: date) -> RequestView:
    """Asks for all that customers with a mandate owe, less what open requests already ask for."""
    ledger.runtime.require("supervisor")
    debit_on = checked(_Asked, {"company": company, "debit_on": debit_on}).debit_on
    with ledger.runtime.working("request_debit") as work:
        register = work.register(company)
        _check_day(work, register, debit_on)
        name = register.next_id()
        in_time = work.book.settings(company, debit_on).debit_is_in_time
        wanted = _to_debit(work, register, debit_on)
        promised = {
            debt.demand.event
            for debts in (() if in_time else wanted.values())
            for debt in debts
            if debt.demand and was_promised(work.book, debt)
        }
        held = tenures(work, company, wanted)
        debits = [
            ev.Debit(who, sum(d.unpaid for d in wanted[who]), max(d.on for d in wanted[who]), code)
            for who, code in sorted(new_codes(work, register, held))
        ]
        total = _checked_total(debits, company)
        for page in batches(debits, PAGE):
            listed = ev.DebitsListed(
                on=work.today, company=company, request=name, debits=tuple(page)
            )
            work.record(listed)
            for debit in page:
                documents = [debt.demand.event for debt in wanted[debit.customer] if debt.demand]
                asked = DebitAsked(
                    on=max(min(work.today, debit_on), debit.covers_to),
                    customer=debit.customer,
                    company=company,
                    request=name,
                    debit_on=debit_on,
                    amount=debit.amount,
                    documents=tuple(dict.fromkeys(documents)),
                    in_time=in_time,
                    promised=tuple(sorted(promised.intersection(documents))),
                )
                work.record(asked)
            work.flush()
        late_bills = sum(
            is_late(debt, debit_on, in_time or was_promised(work.book, debt))
            for who in held
            for debt in wanted[who]
        )
        made = ev.DebitRequested(
            on=work.today,
            company=company,
            request=name,
            debit_on=debit_on,
            count=len(debits),
            total=total,
            late_bills=late_bills,
        )
        work.record(made)
        view = find_request(work, name).view()
    return view.model_copy(update={"warnings": tuple(_warnings(made))})


def _check_day(work: Work, register: Register, debit_on: date) -> None:
    if register.consignor is None:
        raise invalid_state(say("debit.no_consignor", company=register.company))
    check_debit_day(work.book, debit_on, work.today)
    # A result file names its request only by the day, so two on one day could be confused.
    for request in register.requests.values():
        if request.made.debit_on == debit_on and request.status != "cancelled":
            raise invalid_state(
                say("debit.day_taken", request=request.id, debit_on=debit_on), field="debit_on"
            )


def _to_debit(work: Work, register: Register, debit_on: date) -> dict[str, list[Debt]]:
    for request in register.outstanding():
        if request.status == "applying":
            raise invalid_state(say("debit.result_unfinished", request=request.id))
    owing = accounts.owing(work.tx, work.book, register.company)
    return {name: debts for name, account in owing if (debts := account.to_debit(debit_on))}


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


def cancel_request(ledger: Ledger, request_id: str, reason: str) -> RequestView:
    """For a request that the bank never took. Its bills can then be requested again."""
    ledger.runtime.require("supervisor")
    checked(_Cancelled, {"request": request_id, "reason": reason})
    with ledger.runtime.working("cancel_debit_request") as work:
        request = find_request(work, request_id)
        if request.status != "open":
            raise not_open(request)
        company = request.made.company
        event = ev.RequestCancelled(
            on=work.today, company=company, request=request.id, reason=reason
        )
        work.record(event)
        day = min(work.today, request.made.debit_on)
        for page in batches(list(work.debits(request.id)), PAGE):
            for debit in page:
                withdrawn = DebitWithdrawn(
                    on=max(day, debit.covers_to),
                    customer=debit.customer,
                    company=company,
                    request=request.id,
                )
                work.record(withdrawn)
            work.flush()
        return find_request(work, request_id).view()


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
