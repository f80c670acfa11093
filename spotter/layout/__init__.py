"""Finds the lines of a page and their reading order, from the pixels alone."""
