"""Readings that the image offers: the glyph model's and Tesseract's."""
