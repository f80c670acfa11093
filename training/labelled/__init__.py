"""Real published pages, labelled from the text layers of their PDFs."""
