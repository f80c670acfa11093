"""Limits on images, all above what archives and offices hold. Past one, cjkpost refuses before decoding."""

MAX_PIXELS = 200_000_000
"""A2 at 600 ppi has 139 million."""
MAX_PAGES = 20_000
MAX_IMAGE_FILE_BYTES = 8 * 2**30
