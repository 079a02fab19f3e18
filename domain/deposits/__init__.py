"""Money that a store or a bank says has come in (入金), and whose it is."""
