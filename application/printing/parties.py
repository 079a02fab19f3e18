"""Who a paper is from, and who it is to."""

from dataclasses import dataclass
from datetime import date

from ...domain.site import Site
from ...domain.tariff.rulebook import Rulebook
from ..unit_of_work.reader import Reader


@dataclass(frozen=True)
class Issuer:
    name: str
    address: str | None
    telephone: str | None
    registration_number: str | None
    number_is_sample: bool


@dataclass(frozen=True)
class Recipient:
    """`name` is None once it has been erased."""

    customer: str
    name: str | None
    postal_code: str | None
    address: str | None
    supply_point: str
    place: str | None


def issuer(now: Reader, then: Rulebook, company: str, day: date) -> Issuer:
    """As it was known then. Only what was missing is filled in from what is known now.

    A registration number must have been in force on `day`, even if it was entered later.
    """
    known, present = then.settings(company, day), now.book.settings(company, now.today)
    field = "registration_number"
    book = (
        then if known.registration_number and not then.is_sample(company, field, day) else now.book
    )
    return Issuer(
        known.name,
        known.address or present.address,
        known.telephone or present.telephone,
        book.settings(company, day).registration_number,
        book.is_sample(company, field, day),
    )


def recipient(reader: Reader, site: Site, customer: str) -> Recipient:
    details = reader.details("customer", customer)
    place = reader.details("supply_point", site.point.id).get("address")
    return Recipient(
        customer,
        details.get("name"),
        details.get("postal_code"),
        details.get("address", place) if details else None,
        site.point.id,
        place,
    )
