"""What bringing a ledger of format 1 up to date does to its accounts."""
