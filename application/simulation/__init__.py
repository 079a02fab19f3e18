"""A made-up population, for trying things out and for benchmarks."""
