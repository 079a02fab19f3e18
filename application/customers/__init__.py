"""Customers: their details, and finding them."""
