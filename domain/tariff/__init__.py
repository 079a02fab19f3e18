"""Tariffs, company settings and the dated national figures that bills depend on."""
