"""Price tables (料金表), and the seasons that hold them."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, model_validator

from ...words import say
from ..values import Model, Number, Text
from .contract_rules import Cited
from .lines import require_rising
from .rounding import DOWN, Rounded


class Block(Model):
    """The usage above the block before, and up to `up_to`, is priced at its own rate."""

    up_to: Number | None = None
    unit_price: Number


class Table(Cited):
    """It is chosen by the whole usage, and `up_to` is inclusive. `per_quantity` is by the fact."""

    name: str
    up_to: Number | None = None
    basic: Number
    per_capacity: Number | None = None
    unit_price: Number | None = None
    blocks: tuple[Block, ...] = ()
    equipment: Number | None = None
    minimum: Number | None = None
    per_quantity: dict[str, Number] = Field(default_factory=dict[str, Decimal])

    @model_validator(mode="after")
    def _prices_every_usage(self) -> Self:
        if (self.unit_price is None) != bool(self.blocks):
            raise ValueError(say("tariff.price_or_blocks"))
        require_rising([block.up_to for block in self.blocks])
        return self

    def as_blocks(self) -> tuple[Block, ...]:
        """One price for the whole usage is one block."""
        return self.blocks if self.unit_price is None else (Block(unit_price=self.unit_price),)


class LoadFactor(Cited):
    """`of` × `times` ÷ (`over` × `per`), from a contract's quantities. It chooses the table."""

    of: str
    over: str | None = None
    times: Number = Decimal(1)
    per: Annotated[Number, Field(gt=0)] = Decimal(1)
    rounding: Rounded = DOWN


class Season(Cited):
    """The tables for these months, or the general tariff's."""

    name: Text | None = None
    months: tuple[int, ...] = tuple(range(1, 13))
    tables: tuple[Table, ...] = ()
    use_general: bool = False
    tables_by: LoadFactor | None = None

    @model_validator(mode="after")
    def _prices_every_usage(self) -> Self:
        if self.use_general == bool(self.tables):
            raise ValueError(say("tariff.season_tables"))
        require_rising([table.up_to for table in self.tables])
        return self

    def quantities(self) -> set[str]:
        by = (self.tables_by.of, self.tables_by.over) if self.tables_by else ()
        return {*filter(None, by), *(name for table in self.tables for name in table.per_quantity)}
