"""What goes wrong with a database, rather than with a rule."""

from ...words import Message


class StorageError(Exception):
    """The database could not be opened, read or written. Nothing was half stored."""

    def __init__(self, why: Message) -> None:
        super().__init__(why)
        self.sentence, self.values = why.code, why.plain_values()
        self.message, self.message_ja = why.en, why.ja


class NoLedger(StorageError):
    """There is none at that path or URL."""
