"""Events of direct debit."""
