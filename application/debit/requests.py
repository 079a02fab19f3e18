"""Making and cancelling a request, and the lines of its file."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from pydantic_core import from_json

from ...domain.account.account import LATE
from ...domain.debit import events as ev
from ...domain.debit.requesting import Owed, check_debit_day, is_late, to_collect
from ...domain.refusal import Refusal, checked, invalid_state
from ...domain.values import CompanyId, Day, Id, Model, Text, Words
from ...projections import sql
from .. import personal
from ..reader import Reader
from ..runtime import Runtime
from ..work import Work
from .mandates import mandates, new_codes, tenures
from .register import (
    Register,
    Request,
    RequestView,
    debits_key,
    failures_key,
    find_request,
    register_key,
)

PAGE = 1000
# The widths of the file's fields.
MOST_DEBITS, MOST_YEN, MOST_YEN_IN_ALL = 10**6 - 1, 10**10 - 1, 10**12 - 1


class _Asked(Model):
    company: CompanyId
    debit_on: Day


class _Cancelled(Model):
    request: Id
    reason: Words


def request_debit(runtime: Runtime, company: str, debit_on: date) -> RequestView:
    runtime.require("supervisor")
    debit_on = checked(_Asked, {"company": company, "debit_on": debit_on}).debit_on
    with runtime.working("request_debit") as work:
        register = Register(work, company)
        _check_day(work, register, debit_on)
        debits, late_bills = _debits(work, register, debit_on)
        total = _checked_total(debits, company)

        name = register.next_id()
        for page in sql.batches(debits, PAGE):
            listed = ev.DebitsListed(
                on=work.today, company=company, request=name, debits=tuple(page)
            )
            work.record(debits_key(name), listed)
        asked = {debit.customer for debit in debits}
        waiting = register.waiting_failures()
        if failures := tuple(f for f in waiting if f.customer in asked and f.covers_to <= debit_on):
            retried = ev.FailuresRetried(
                on=work.today, company=company, request=name, failures=failures
            )
            work.record(failures_key(name), retried)
        made = ev.DebitRequested(
            on=work.today,
            company=company,
            request=name,
            debit_on=debit_on,
            count=len(debits),
            total=total,
            late_bills=late_bills,
        )
        work.record(register_key(company), made)
        view = find_request(work, name).view()
    return view.model_copy(update={"warnings": tuple(_warnings(made))})


def _check_day(work: Work, register: Register, debit_on: date) -> None:
    if register.consignor is None:
        raise invalid_state(
            f"{register.company} has no consignor code; set it with `yakkan debit set-consignor`",
            "委託者コードと入金口座が未登録です",
        )
    check_debit_day(work.book, debit_on, work.today)
    # A result file names its request only by the day, so two on one day could be confused.
    for request in register.requests.values():
        if request.made.debit_on == debit_on and request.status != "cancelled":
            raise invalid_state(
                f"debit_on: {request.id} is for {debit_on} already; "
                "choose another day, or cancel it if it was never sent",
                f"{debit_on} の振替依頼 {request.id} は作成済みです",
            )


def _debits(work: Work, register: Register, debit_on: date) -> tuple[list[ev.Debit], int]:
    company = register.company
    requested = Counter[str]()
    for request in register.outstanding():
        if request.status == "applying":
            raise invalid_state(
                f"the result of {request.id} was only partly applied; apply its file again first",
                f"{request.id} の振替結果の取込が途中です。同じファイルをもう一度取り込んでください",
            )
        for debit in request.debits(work):
            requested[debit.customer] += debit.amount
    owed = _owed(work, company, debit_on)
    held = tenures(work, company, owed)
    wanted = {name: debts for name in held if (debts := to_collect(owed[name], requested[name]))}
    debits = [
        ev.Debit(name, sum(debt.unpaid for debt in wanted[name]), wanted[name][-1].on, code)
        for name, code in sorted(new_codes(work, register, {name: held[name] for name in wanted}))
    ]
    bills = Counter(debt._replace(unpaid=0) for debts in wanted.values() for debt in debts)
    late = sum(n for debt, n in bills.items() if is_late(work.book, company, debt, debit_on))
    return debits, late


def _owed(reader: Reader, company: str, day: date) -> dict[str, list[Owed]]:
    """Credit is already set against these."""
    query = "select customer, to_carry from accounts where company = ? and to_carry is not null"
    unshown = {
        (customer, carried["invoice"])
        for customer, listed in sql.fetch(reader.connection, query, company)
        for carried in from_json(listed)
    }
    query = (
        "select customer, ref, kind, owed_on, unpaid from debts where company = ? and owed_on <= ?"
    )
    found: dict[str, list[Owed]] = defaultdict(list)
    for customer, ref, kind, on, yen in sql.fetch(
        reader.connection, query, company, day.isoformat()
    ):
        shown = kind not in LATE or (customer, ref.split(":")[1]) not in unshown
        found[customer].append(Owed(date.fromisoformat(on), yen, shown, kind == "invoice"))
    return found


def _checked_total(debits: list[ev.Debit], company: str) -> int:
    if not debits:
        raise invalid_state(
            f"no customer of {company} with a mandate owes anything that is not already requested",
            "口座振替で請求できる料金はありません",
        )
    largest, total = max(debits, key=lambda d: d.amount), sum(d.amount for d in debits)
    if largest.amount > MOST_YEN or total > MOST_YEN_IN_ALL or len(debits) > MOST_DEBITS:
        raise invalid_state(
            f"{len(debits):,} debits for {total:,} yen do not fit a Zengin file; "
            f"the largest is {largest.amount:,} yen, from {largest.customer}",
            f"件数または金額が全銀ファイルの桁数を超えます（最大は {largest.customer}）",
        )
    return total


def _warnings(made: ev.DebitRequested) -> Iterator[Text]:
    if made.debit_on <= made.on:
        yield Text(
            en=f"{made.debit_on} is not in the future, so a bank will not take this file now",
            ja=f"振替日 {made.debit_on} は本日以前のため、銀行は受け付けません",
        )
    if made.late_bills:
        yield Text(
            en=f"{made.late_bills:,} bill(s) will count as paid late on {made.debit_on}, "
            "and the next bill will carry the late charge",
            ja=f"{made.debit_on} の振替では {made.late_bills:,} 件が遅収となり、"
            "加算額は次回の請求に繰り越されます",
        )


def cancel_request(runtime: Runtime, request_id: str, reason: str) -> RequestView:
    runtime.require("supervisor")
    checked(_Cancelled, {"request": request_id, "reason": reason})
    with runtime.working("cancel_debit_request") as work:
        request = find_request(work, request_id)
        if request.status != "open":
            raise not_open(request)
        company = request.made.company
        event = ev.RequestCancelled(
            on=work.today, company=company, request=request.id, reason=reason
        )
        work.record(register_key(company), event)
        return find_request(work, request_id).view()


def not_open(request: Request) -> Refusal:
    if result := request.result:
        return invalid_state(
            f"the result of {request.id} was applied already, on {result.on} from {result.name}",
            f"{request.id} の振替結果は {result.on} に取込済みです（{result.name}）",
        )
    return invalid_state(f"{request.id} was cancelled", f"振替依頼 {request.id} は取消済みです")


def lines(reader: Reader, request: Request) -> Iterator[tuple[ev.Debit, personal.Details]]:
    """Each debit, with the bank details that it had when the request was made."""
    for page in sql.batches(request.debits(reader), PAGE):
        customers = [debit.customer for debit in page]
        found = mandates(reader, request.made.company, customers, request.position)
        for debit in page:
            if debit.customer not in found:
                raise invalid_state(
                    f"the bank details of {debit.customer}, in {request.id}, have been erased",
                    f"{request.id} に含まれる {debit.customer} の口座情報は消去済みです",
                )
            yield debit, found[debit.customer]
