"""Collecting arrears: the steps, what may be agreed instead, and debts too old to enforce."""
