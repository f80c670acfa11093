"""Synthetic lines and pages: fonts, typesetting and wear."""
