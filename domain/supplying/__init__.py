"""Decisions on a supply that need the customer's account, or its contracts."""
