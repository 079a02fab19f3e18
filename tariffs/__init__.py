"""The shipped tariffs: a folder for each company, and a file for each version of a plan."""
