"""The machinery under every use case: one reading of the ledger, and one write to it."""
