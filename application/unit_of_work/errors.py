"""What goes wrong with a database, rather than with a rule."""


class StorageError(Exception):
    """The database could not be opened, read or written. Nothing was half stored."""


class NoLedger(StorageError):
    def __str__(self) -> str:
        return f"there is no ledger at {self.args[0]}; create one with `yakkan init`"
