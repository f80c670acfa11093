"""Builds the models that ship in the package. See docs/models.md."""
