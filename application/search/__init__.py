"""Finding customers: by anything that a caller might say, or page by page."""
