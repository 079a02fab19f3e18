"""Direct debit: requests to the bank, and its results."""
