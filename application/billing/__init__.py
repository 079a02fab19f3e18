"""The bill run: draft what is due, on any number of workers, then issue it in order."""
