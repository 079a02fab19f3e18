"""Made-up ledgers: the demo, and a simulated population."""
