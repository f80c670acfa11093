"""Reads a whole page: proposes lines, scores each with one fitted model, and selects the best set."""
