"""Invoices and letters as PDF, in Japanese. What `__all__` lists is public."""

from .printing import (
    print_document,
    print_letter,
    print_notice,
    write_documents,
    write_letters,
    write_notices,
    write_since,
)

__all__ = [
    "print_document",
    "print_letter",
    "print_notice",
    "write_documents",
    "write_letters",
    "write_notices",
    "write_since",
]
