"""The office's files: CSV, TSV and xlsx."""
