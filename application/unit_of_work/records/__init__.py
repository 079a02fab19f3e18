"""Tables that are kept beside the log and cannot be rebuilt from it. A module owns each."""

from . import looks, personal, receipts, seals, serials, users
from .metadata import RECORDS

__all__ = ["RECORDS", "looks", "personal", "receipts", "seals", "serials", "users"]
