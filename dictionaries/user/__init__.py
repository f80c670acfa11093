"""Users' own dictionaries: reading, compiling, searching and learning them."""
