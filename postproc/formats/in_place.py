"""Writes a corrected file as its owner had it: in the same encoding, with the same mark and line ends."""

from __future__ import annotations

import codecs
import re
from itertools import chain, repeat
from statistics import mode

from dictionaries.errors import InputError
from dictionaries.language.decoding import Decoded
from postproc.formats.markup import with_declarations_of

_LINE_END = re.compile("\r\n|\r|\n")
_MARKUP_FORMATS = ("hocr", "alto", "page")


def encode_like(original: Decoded, data: bytes, text: str, kind: str, name: str) -> bytes:
    """Return the bytes for `text`, which replaces a file of these bytes and this format."""
    is_markup = kind in _MARKUP_FORMATS
    if is_markup:
        text = with_declarations_of(original.text, text)
    text = _with_line_ends_of(original.text, text)
    # Markup can name any character by its number.
    errors = "xmlcharrefreplace" if is_markup else "strict"
    spellings = _unusual_spellings(original, data.removeprefix(original.mark))
    # Each character that has an unusual spelling becomes a part of its own.
    parts = re.split(f"([{re.escape(''.join(spellings))}])", text) if spellings else [text]
    try:
        return original.mark + b"".join(spellings.get(part) or part.encode(original.encoding, errors) for part in parts)
    except UnicodeEncodeError as error:
        raise InputError(
            f"{name}: left as it is, since its encoding {original.encoding} lacks {error.object[error.start]!r}: "
            "write the correction to another file with -o, which is in UTF-8"
        ) from None


def _with_line_ends_of(original: str, text: str) -> str:
    """Give each line the end that it had. If the number of lines has changed, all get the commonest."""
    ends = _LINE_END.findall(original) or ["\n"]
    if len(ends) != len(_LINE_END.findall(text)):
        ends = [mode(ends)]
    remaining = chain(ends, repeat(ends[-1]))
    return _LINE_END.sub(lambda _: next(remaining), text)


def _unusual_spellings(original: Decoded, data: bytes) -> dict[str, bytes]:
    """Windows' code pages have two codes for some characters, such as 髙. Return those where the file has the other."""
    is_stateful = original.encoding.startswith("iso2022")
    if is_stateful or original.text.encode(original.encoding, "replace") == data:
        return {}
    # Fed byte by byte, the decoder shows where each character's code ends.
    decoder = codecs.getincrementaldecoder(original.encoding)()
    spellings, start = {}, 0
    for end in range(1, len(data) + 1):
        if char := decoder.decode(data[end - 1 : end]):
            if len(char) == 1 and char.encode(original.encoding, "replace") != data[start:end]:
                spellings[char] = data[start:end]
            start = end
    return spellings
