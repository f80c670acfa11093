"""Searchable PDFs and highlights, on the pages as they are."""
