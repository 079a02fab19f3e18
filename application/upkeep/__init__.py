"""Keeping a ledger sound: upgrading, copying, and rebuilding or checking its views."""
