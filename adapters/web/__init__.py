"""The console and the HTTP API, both thin over the `Ledger`."""
