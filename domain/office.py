"""Events of a company's own books."""

from .events import Event


class MonthClosed(Event):
    """The close is the month as the log stood at `known_to`, and can be worked out again."""

    topic = "office.month_closed"
    company: str
    month: str
    known_to: int
    closing: int


class FileImported(Event):
    """`stored` counts the company's rows, and `rejected` the file's. Their events come just before.

    National figures have no company.
    """

    topic = "office.file_imported"
    company: str | None = None
    kind: str
    name: str
    sha256: str
    stored: int
    rejected: int
