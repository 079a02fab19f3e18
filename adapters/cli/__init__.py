"""The `yakkan` command. Modules are imported only when their command is asked for."""
