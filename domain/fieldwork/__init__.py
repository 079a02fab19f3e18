"""Visits that are booked: moves, stops, restarts, meter exchanges and installation checks."""
