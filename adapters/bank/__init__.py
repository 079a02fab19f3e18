"""Direct debit by Zengin (全銀) files. What `__all__` lists is public.

Changing anything, or seeing a file, needs a supervisor.
"""

from ...application.debit import cancel_request, list_requests, request_debit
from .matching import apply_result
from .writing import request_file

__all__ = ["apply_result", "cancel_request", "list_requests", "request_debit", "request_file"]
