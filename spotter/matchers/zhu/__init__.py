"""Zhu, Hong and Hull: keyword spotting with confusion sets."""
