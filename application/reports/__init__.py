"""Reports on accounts and on the work that is waiting."""
