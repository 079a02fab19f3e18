"""What a period costs, and the documents issued for it."""
