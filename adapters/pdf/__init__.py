"""Invoices and letters as PDF, in Japanese. What `__all__` lists is public."""

from .day_list import print_day_list
from .printing import (
    print_document,
    print_letter,
    print_notice,
    write_documents,
    write_letters,
    write_notices,
    write_since,
)
from .volumes import write_volumes

__all__ = [
    "print_day_list",
    "print_document",
    "print_letter",
    "print_notice",
    "write_documents",
    "write_letters",
    "write_notices",
    "write_since",
    "write_volumes",
]
