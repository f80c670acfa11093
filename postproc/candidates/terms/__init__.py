"""Readings that users' dictionaries offer."""
