"""Finds the request that a result file answers, and pairs their lines."""

from collections import defaultdict, deque

from ...application.debit.requests import lines, not_open
from ...application.debit.results import Answer
from ...application.unit_of_work.reader import Reader
from ...domain.refusal import Refusal, invalid_state, not_found
from ...projections.debit_register import Request
from ...words import say
from .reading import Identity, Line, ResultFile
from .writing import data_values, debit_day


def match(reader: Reader, result: ResultFile) -> tuple[Request, list[Answer]]:
    """Companies may share a consignor code, and years share a day, so several may fit."""
    candidates = [
        request
        for company in reader.visible_companies()
        for request in reversed(reader.register(company).requests.values())
        if (int(request.consignor.code), debit_day(request)) == (result.consignor, result.debit_day)
    ]
    # Last year's result must not be taken for one whose day has not come.
    candidates.sort(key=lambda r: (r.status == "cancelled", r.made.debit_on > reader.today))
    obstacles: list[Refusal] = []
    for request in candidates:
        try:
            answers = _paired(reader, request, result)
        except Refusal as mismatch:
            obstacles.append(mismatch)
            continue
        if not request.is_outstanding:
            raise not_open(request)
        return request, answers
    code, day = f"{result.consignor:010}", f"{result.debit_day // 100}/{result.debit_day % 100}"
    raise next(iter(obstacles), None) or not_found(say("bank.no_request", code=code, day=day))


def _paired(reader: Reader, request: Request, result: ResultFile) -> list[Answer]:
    """Banks may return the records in another order."""
    unpaired: dict[Identity, deque[Line]] = defaultdict(deque)
    for line in result.lines:
        unpaired[line.identity].append(line)
    answers: list[Answer] = []
    for debit, details in lines(reader, request):
        values = data_values(debit, details)
        found = unpaired.get(Identity(*(int(values[name]) for name in Identity._fields)))
        if not found:
            raise invalid_state(
                say(
                    "bank.debit_missing",
                    request=request.id,
                    amount=debit.amount,
                    customer=debit.customer,
                )
            )
        answers.append(Answer(debit, found.popleft().failed))
    if extra := min((left[0].record for left in unpaired.values() if left), default=None):
        raise invalid_state(say("bank.extra_record", request=request.id, extra=extra))
    return answers
