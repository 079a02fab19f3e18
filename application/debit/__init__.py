"""Direct debit: requests to the bank, and its results."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from ...projections.debit_register import Request
    from .exchange import (
        Lines,
        bank_details,
        list_requests,
        match_result,
        requests_to_answer,
        write_request,
    )
    from .requests import cancel_request, request_debit
    from .results import Answer, Outcome, Source, apply_answers

__getattr__ = on_first_use(__name__)
