"""Invoices and letters as PDF, in Japanese. What `__all__` lists is public."""

from .collection import print_collection_letter, write_collection_letters
from .day_list import print_day_list
from .disclosure import print_disclosure, write_disclosures
from .printing import (
    print_document,
    print_letter,
    print_notice,
    print_receipt,
    print_slip,
    write_documents,
    write_letters,
    write_notices,
    write_since,
)
from .volumes import write_volumes

__all__ = [
    "print_collection_letter",
    "print_day_list",
    "print_disclosure",
    "print_document",
    "print_letter",
    "print_notice",
    "print_receipt",
    "print_slip",
    "write_collection_letters",
    "write_disclosures",
    "write_documents",
    "write_letters",
    "write_notices",
    "write_since",
    "write_volumes",
]
