"""The ways in and out: database, command line, web, files and workers."""

# Batches hold many short-lived objects and no cycles, and the default collects far too often.
GC_THRESHOLD = (100_000, 20, 20)
