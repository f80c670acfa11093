"""Readings that text alone suggests, by a model of what OCR engines misread."""
