"""What cjkpost knows of each language, from its shipped models."""
