"""Customers' mandates. An ended one is a version with no details, and an erased one is gone."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...domain.debit.events import NewCode
from ...projections import sql
from ..unit_of_work import personal
from ..unit_of_work.reader import Reader
from .register import Register


class Tenure(NamedTuple):
    """Positions in the log: where an unbroken mandate began, and where its account last changed."""

    began: int
    changed: int


def mandates(
    reader: Reader, company: str, customers: Iterable[str], upto: int | None = None
) -> dict[str, personal.Details]:
    """Those in force when the log ended at `upto`. They are personal data: never store them."""
    subjects = {personal.mandate_subject(customer, company): customer for customer in customers}
    found = personal.read(reader.connection, "mandate", subjects, upto or reader.upto)
    return {subjects[subject]: details for subject, details in found.items() if details}


def tenures(reader: Reader, company: str, customers: Iterable[str]) -> dict[str, Tenure]:
    """Of the customers whose mandate is in force."""
    subjects = {personal.mandate_subject(customer, company): customer for customer in customers}
    query = (
        "select subject, position, data from personal_data where kind = 'mandate' and subject in"
    )
    found: dict[str, Tenure] = {}
    for subject, position, data in sorted(sql.fetch_in(reader.connection, query, subjects)):
        before = found.pop(subjects[subject], None)
        if json.loads(data):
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
        for debit in request.debits(reader) if request.status != "cancelled" else ():
            tenure = waiting.get(debit.customer)
            if tenure and tenure.began < request.position:
                del waiting[debit.customer]
                yield debit.customer, "other" if tenure.changed < request.position else "changed"
        reader.forget()
    for customer in waiting:
        yield customer, "first"
