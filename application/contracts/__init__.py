"""Contracts, from application to exit."""
