"""The three spotting papers' experiments, on pages set in faces that no template comes from."""
