"""Corrects values, such as the names in a column, against a master list."""
