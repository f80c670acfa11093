"""Labelled tables, and the training of the models that find them."""
