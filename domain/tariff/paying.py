"""Where a company takes payments. A paper offers only the ways that are set here."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from ..values import Model, Whole, Words


def _as_typed(value: object) -> object:
    """A shell or a TOML file may give digits as a number."""
    return str(value) if type(value) is int else value


_Digits = Annotated[str, BeforeValidator(_as_typed)]
_AccountNumber = Annotated[_Digits, Field(pattern=r"^[0-9]{1,10}$")]


class WaysToPay(Model):
    slip_issuer: Annotated[_Digits, Field(pattern=r"^[0-9]{6}$")] | None = None
    slip_prefix: Annotated[_Digits, Field(pattern=r"^[0-9]{0,7}$")] = ""

    debit_day: Annotated[Whole, Field(ge=1, le=31)] | None = None  # Of the month.
    debit_lead_days: Annotated[Whole, Field(le=60)] = 7  # A later invoice waits for next month's.

    bank_name: Words | None = None
    bank_branch: Words | None = None
    bank_account_type: Literal["ordinary", "current"] = "ordinary"
    bank_account_number: _AccountNumber | None = None
    bank_holder: Words | None = None
    other_account_numbers: tuple[_AccountNumber, ...] = ()  # Whose files are read too.
