"""How far a new ledger has come. It is worked out from what is there, so nothing is ticked off."""

from typing import Literal

from ...domain.tariff.plan import general_plan
from ...domain.tariff.rulebook import Rulebook
from ...projections import supply_points
from ..ledger import Ledger
from ..unit_of_work.records import users

Stage = Literal["company", "tariffs", "users", "password", "book"]


def is_empty(ledger: Ledger, company: str | None = None) -> bool:
    """Whether the user's companies have no supply point yet."""
    with ledger.runtime.reading() as reader:
        return not supply_points.any_of(reader.tx, reader.visible_companies(company))


def _is_stated(book: Rulebook, company: str, ledger: Ledger) -> bool:
    """An invoice must bear a real registration number, and say where to ask."""
    day = ledger.today()
    own = book.settings(company, day)
    made_up = book.is_sample(company, "registration_number", day)
    return bool(own.address and own.telephone and own.registration_number and not made_up)


def stages_done(ledger: Ledger) -> dict[Stage, bool]:
    """In the order in which they are done. A ledger ships with companies that are not the user's."""
    with ledger.runtime.reading() as reader:
        book, companies = reader.book, reader.visible_companies()
        stated = [company for company in companies if _is_stated(book, company, ledger)]
        priced = [
            any(not one.value.sample for one in book.versions(general_plan(company)))
            for company in stated
        ]
        return {
            "company": bool(stated),
            "tariffs": bool(priced) and all(priced),
            "users": len(users.every_user(reader.tx)) > 1,
            "password": bool(users.factors_of(reader.tx, ledger.runtime.actor).own_password),
            "book": supply_points.any_of(reader.tx, companies),
        }
