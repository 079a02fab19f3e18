"""The ways in and out: database, command line, web, files and workers."""
