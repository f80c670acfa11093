"""The index: a page's entry, building one, and the store."""
