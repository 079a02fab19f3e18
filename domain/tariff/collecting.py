"""The steps by which a company collects arrears. The notices' own days are terms of supply."""

from typing import Annotated, Literal

from pydantic import Field

from ..values import Model, Whole

_Wait = Annotated[Whole, Field(ge=1, le=365)]


class Collecting(Model):
    collection_goes_to: Literal["reminder", "notices", "stop"] = "stop"
    reminder_after_days: _Wait = 5
    reminder_has_slip: bool = True
    stop_notice_after_days: _Wait = 10
    stop_notice_lapses_days: _Wait = 30
    stop_from_yen: Whole = 0
    instalment_grace_days: Annotated[Whole, Field(le=60)] = 5
    time_bar_years: Annotated[Whole, Field(ge=1, le=20)] = 5
