"""Contracts under an optional tariff (選択約款), from application to exit."""
