"""Fits the models of `postproc/structure`: `python -m training.structure.train`."""
