"""The views. Each can be rebuilt from the log alone, and none holds personal data.

Dates are ISO text and usage is decimal text, so rows are the same on every database.
"""

from sqlalchemy import (
    BigInteger,
    Column,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

VIEWS = MetaData()
LAYOUT = 1  # Raise it when a view changes, and an older ledger's are rebuilt as it is opened.
Position = BigInteger().with_variant(Integer(), "sqlite")


def _view(name: str, *columns: Column[str] | Column[int] | Column[bytes] | Index) -> Table:
    return Table(name, VIEWS, *columns, sqlite_with_rowid=False)


supply_points = _view(
    "supply_points",
    Column("key", LargeBinary, primary_key=True),
    Column("supply_point", Text, nullable=False),
    Column("company", Text, nullable=False),
    Column("reading_day", Integer, nullable=False),
    Column("customer", Text),  # Null while nobody is supplied.
    Column("next_month", Text),  # The month of the next regular reading.
    Column("vacant_usage", Text),  # Gas that passed the meter while nobody was supplied.
    Column("vacant_read_on", Text),  # The last reading that no supply accounts for.
    Column("read_on", Text),  # The last day of the last finished period.
    Column("read_before", Text),  # And of the one before it.
    Column("estimates", Integer, nullable=False),  # How many in a row the supply has just had.
)

# What a run looks at. `changed` is the site's last position, for compare-and-set.
billing_queue = _view(
    "billing_queue",
    Column("key", LargeBinary, primary_key=True),
    Column("company", Text, nullable=False),
    Column("changed", BigInteger, nullable=False),
    Column("due", Integer, nullable=False),
    Column("meter_version", Integer),  # The last meter event that the checkpoint covers.
    Column("checkpoint", LargeBinary),
    Column("events", Integer, nullable=False),  # Shows when a stream has lost its last event.
)

# Every customer who was ever supplied at a site, or applied there.
occupants = _view(
    "occupants",
    Column("key", LargeBinary, primary_key=True),
    Column("customer", Text, primary_key=True),
    Column("company", Text, nullable=False),
    Index("occupants_by_customer", "customer"),
)

contracts = _view(
    "contracts",
    Column("key", LargeBinary, primary_key=True),
    Column("contract", Text, primary_key=True),
    Column("supply_point", Text, nullable=False),
    Column("company", Text, nullable=False),
    Column("customer", Text, nullable=False),
    Column("plan", Text, nullable=False),  # The latest, which may not have started.
    Column("decision", Text, nullable=False),  # applied, rejected, withdrawn or approved.
    Column("applied_on", Text, nullable=False),
    Column("plan_starts_on", Text),
    Column("term_month", Text),  # When the last recorded term ends; null if nothing renews.
    Column("last_day", Text),
    Column("review", Text),  # What staff must look at.
    Index("contracts_by_id", "contract", unique=True),
)

documents = Table(
    "documents",
    VIEWS,
    Column("position", Position, primary_key=True, autoincrement=False),
    Column("company", Text, nullable=False),
    Column("serial", BigInteger, nullable=False),
    Column("key", LargeBinary, nullable=False),
    Column("supply_point", Text, nullable=False),
    Column("customer", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("period_end", Text, nullable=False),
    Index("documents_by_number", "company", "serial", unique=True),
    Index("documents_by_period", "period_end"),
)

holds = _view(
    "holds",
    Column("key", LargeBinary, primary_key=True),
    Column("period_end", Text, primary_key=True),  # Empty where the history cannot be read.
    Column("period_start", Text, nullable=False),
    Column("supply_point", Text, nullable=False),
    Column("company", Text, nullable=False),
    Column("usage", Text, nullable=False),
    Column("code", Text, nullable=False),
    Column("message", Text, nullable=False),
    Column("message_ja", Text, nullable=False),
    Column("clause", Text),
)

# `items` holds the open debts and the credit, as JSON. The other columns are for finding accounts.
accounts = _view(
    "accounts",
    Column("customer", Text, primary_key=True),
    Column("company", Text, primary_key=True),
    Column("day", Text, nullable=False),  # Of the latest thing that happened to it.
    Column("unpaid", BigInteger, nullable=False),
    Column("credit", BigInteger, nullable=False),
    Column("due_on", Text),  # The first day after which something is in arrears.
    Column("to_carry", Integer, nullable=False),  # A late charge waits to be shown.
    Column("failed_debit", Integer, nullable=False),
    Column("items", Text),
)
