"""The office's own books: the monthly close and the work list."""
