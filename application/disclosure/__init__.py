"""The Gas Business Act's explanation before a contract, and its document after."""

from typing import TYPE_CHECKING

from ..unit_of_work.exports import on_first_use

if TYPE_CHECKING:
    from .owing import (
        DisclosureFile,
        OwedDisclosure,
        disclosures_of,
        owed_disclosures,
        print_owed,
        record_owed,
    )
    from .papers import Disclosure, Wanted, disclosure_for

__getattr__ = on_first_use(__name__)
