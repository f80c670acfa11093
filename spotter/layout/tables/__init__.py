"""Finds a page's tables and their grids, from its words and its rules.

Rules that meet make a *frame*. A table without one is a run of lines that a model links. Either is split further
at blanks, and then the places that nothing parts are merged into cells (split and merge: Tensmeyer et al., 2019).
All is said as for level writing, on the deskewed page. `training.tables.train` fits the models.
"""
