"""Finding a debit request, or a file of refunds."""

from ...domain.debit.refunding import RefundFile
from ...domain.refusal import not_found
from ...projections.debit_register import Request
from ...words import say
from ..unit_of_work.reader import Reader


def find_request(reader: Reader, request: str) -> Request:
    company = request.rpartition("-")[0]
    if company in reader.visible_companies() and (
        found := reader.register(company).requests.get(request)
    ):
        return found
    raise not_found(say("debit.unknown_request", request=request), field="request")


def find_refund_file(reader: Reader, file: str) -> RefundFile:
    company = file.rpartition("-")[0]
    if company in reader.visible_companies() and (found := reader.refunds(company).files.get(file)):
        return found
    raise not_found(say("refund.unknown_file", file=file), field="refund_file")
