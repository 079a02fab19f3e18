"""Who a paper is from, and who it is to."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from ...domain.refusal import Refusal
from ...domain.site import Site
from ...domain.tariff.rulebook import Rulebook
from ..fieldwork.contacts import Forwarding, forwarding, may_forward
from ..unit_of_work.keys import site_key
from ..unit_of_work.reader import Reader
from ..unit_of_work.records import personal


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


class Particulars:
    """Every version of some customers' details and supply points' addresses, read at once."""

    def __init__(self, reader: Reader, company: str, served: Sequence[tuple[str, str]]) -> None:
        """`served` are customers, each with a supply point."""
        self._company, self._versions = company, dict[tuple[str, str], list[personal.Version]]()
        subjects: dict[personal.Kind, set[str]] = {
            "customer": {customer for customer, _ in served},
            "booking": {customer for customer, _ in served},
            "supply_point": {point for _, point in served},
            "mandate": {personal.mandate_subject(customer, company) for customer, _ in served},
        }
        for kind, names in subjects.items():
            for version in personal.versions(reader.tx, kind, sorted(names)):
                self._versions.setdefault((kind, version.subject), []).append(version)
        # Only the few who left a forwarding address cost the reading of a history.
        left = {p for c, p in served if may_forward(self._versions.get(("booking", c), ()))}
        reader.load(map(site_key, left))
        self._sites: dict[str, Site | None] = {}
        for point in left:
            with suppress(Refusal):  # It is reported when its paper is printed.
                self._sites[point] = reader.site_at(site_key(point))

    def _at(self, kind: personal.Kind, subject: str, upto: int) -> Mapping[str, str]:
        versions = reversed(self._versions.get((kind, subject), []))
        return next((one.details for one in versions if one.position <= upto), personal.Details())

    def has_mandate(self, customer: str, upto: int) -> bool:
        return bool(self._at("mandate", personal.mandate_subject(customer, self._company), upto))

    def _forwarding(self, customer: str, supply_point: str, upto: int) -> Forwarding | None:
        """It gives way to an address that the customer has given since."""
        site, versions = (
            self._sites.get(supply_point),
            self._versions.get(("booking", customer), []),
        )
        if not site or not (found := forwarding(site.up_to(upto), customer, versions)):
            return None
        then, now = (self._at("customer", customer, at) for at in (found.position, upto))
        return found if now.get("address") in (None, then.get("address")) else None

    def recipient(self, customer: str, supply_point: str, upto: int) -> Recipient:
        details = self._at("customer", customer, upto)
        place = self._at("supply_point", supply_point, upto).get("address")
        postal_code = details.get("postal_code")
        address = details.get("address", place) if details else None
        if forwarded := self._forwarding(customer, supply_point, upto):
            _, postal_code, address = forwarded
        return Recipient(customer, details.get("name"), postal_code, address, supply_point, place)


def recipient(reader: Reader, site: Site, customer: str) -> Recipient:
    known = Particulars(reader, site.point.company, [(customer, site.point.id)])
    return known.recipient(customer, site.point.id, reader.last_position())
