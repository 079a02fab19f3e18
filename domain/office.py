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
    """`stored` and `rejected` count rows. The rows' own events come just before this one."""

    topic = "office.file_imported"
    kind: str
    name: str
    sha256: str
    stored: int
    rejected: int
