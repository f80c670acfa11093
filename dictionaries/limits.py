"""Limits on text input, all above what archives and offices hold. Past one, cjkpost refuses before decoding."""

MAX_TEXT_FILE_BYTES = 512 * 2**20
MAX_XML_DEPTH = 200
MAX_LINE_CHARACTERS = 20_000_000
MAX_KEYWORD_CHARACTERS = 64
