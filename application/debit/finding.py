"""Finding a debit request."""

from ...domain.refusal import not_found
from ...projections.debit_register import Request
from ..unit_of_work.reader import Reader


def find_request(reader: Reader, request: str) -> Request:
    company = request.rpartition("-")[0]
    if company in reader.visible_companies() and (
        found := reader.register(company).requests.get(request)
    ):
        return found
    raise not_found(
        f"request: there is no debit request {request!r}", f"振替依頼 {request} はありません"
    )
