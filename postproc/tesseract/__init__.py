"""The only place that runs Tesseract; turns its output into candidates."""
