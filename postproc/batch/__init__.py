"""Runs a job over many files: page by page, in parallel, and resumable."""
