"""Error rates, the comparison of spotting with correction, and reports."""
