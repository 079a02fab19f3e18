"""What the Gas Business Act has a retailer tell its customers, and only the company can state."""

from typing import Annotated

from pydantic import Field

from ..values import Model, Number, Words

_Figure = Annotated[Number, Field(gt=0)]


class Statements(Model):
    """None has a default. Where an item does not apply, the company says so in its own words."""

    retailer_number: Words | None = None  # From the register of retailers; not the T-number.
    contact_hours: Words | None = None
    contact_email: Words | None = None
    agent: Words | None = None
    agent_contact: Words | None = None
    how_to_apply: Words | None = None
    equipment_costs: Words | None = None
    other_costs: Words | None = None
    limited_discounts: Words | None = None
    how_to_pay: Words | None = None
    lowest_heat_mj: _Figure | None = None
    gas_composition: Words | None = None
    highest_pressure_kpa: _Figure | None = None
    lowest_pressure_kpa: _Figure | None = None
    gas_group: Words | None = None
    wheeling_duties: Words | None = None
    how_to_cancel: Words | None = None
    cancellation_limits: Words | None = None
    cancellation_fees: Words | None = None
    cancellation_terms: Words | None = None
    company_cancellation: Words | None = None
    emergency_limits: Words | None = None
    safety_duties: Words | None = None
    usage_limits: Words | None = None
    other_terms: Words | None = None


PROSE = tuple(name for name in Statements.model_fields if not name.endswith(("_mj", "_kpa")))
