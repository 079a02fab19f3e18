"""Keeping a ledger sound: upgrading, copying, and rebuilding or checking its views."""

from ..unit_of_work.errors import NoLedger
