"""Direct debit and refunds by Zengin (全銀) files. What `__all__` lists is public.

Changing anything, or seeing a file, needs a supervisor.
"""

from ...application.debit import (
    cancel_request,
    list_refund_files,
    list_requests,
    pending_refunds,
    preview_request,
    request_debit,
    show_refund_file,
)
from .matching import apply_result
from .writing import refund_file, request_file

__all__ = [
    "apply_result",
    "cancel_request",
    "list_refund_files",
    "list_requests",
    "pending_refunds",
    "preview_request",
    "refund_file",
    "request_debit",
    "request_file",
    "show_refund_file",
]
