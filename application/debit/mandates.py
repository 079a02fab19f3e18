"""Customers' mandates. An ended one is a version with no details, and an erased one is gone."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...domain.debit.events import NewCode
from ...projections.debit_register import Register
from ..unit_of_work.reader import Reader
from ..unit_of_work.records import personal


class Tenure(NamedTuple):
    """Positions in the log: where an unbroken mandate began, and where its account last changed."""

    began: int
    changed: int


def mandates(
    reader: Reader, company: str, customers: Iterable[str], upto: int | None = None
) -> dict[str, personal.Details]:
    """Those in force when the log ended at `upto`. They are personal data: never store them."""
    subjects = {personal.mandate_subject(customer, company): customer for customer in customers}
    found = personal.read(reader.tx, "mandate", subjects, upto or reader.upto)
    return {subjects[subject]: details for subject, details in found.items() if details}


def tenures(reader: Reader, company: str, customers: Iterable[str]) -> dict[str, Tenure]:
    """Of the customers whose mandate is in force."""
    subjects = {personal.mandate_subject(customer, company): customer for customer in customers}
    found: dict[str, Tenure] = {}
    for _, subject, position, details in personal.versions(reader.tx, "mandate", subjects):
        before = found.pop(subjects[subject], None)
        if details:
            found[subjects[subject]] = Tenure(before.began if before else position, position)
    return found


def new_codes(
    reader: Reader, register: Register, held: dict[str, Tenure]
) -> Iterator[tuple[str, NewCode]]:
    """新規コード. Requests are read newest first, and only as far back as someone needs."""
    waiting = dict(held)
    for request in reversed(register.requests.values()):
        if not any(tenure.began < request.position for tenure in waiting.values()):
            break
        for debit in reader.debits(request.id) if request.status != "cancelled" else ():
            tenure = waiting.get(debit.customer)
            if tenure and tenure.began < request.position:
                del waiting[debit.customer]
                yield debit.customer, "other" if tenure.changed < request.position else "changed"
        reader.forget()
    for customer in waiting:
        yield customer, "first"
