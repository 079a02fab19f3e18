"""Decisions on contracts. They read a whole site, so they stand above it."""
