"""All that cjkpost knows of a language: n-grams, lexicons, confusion tables and users' dictionaries."""
