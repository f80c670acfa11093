"""The compiled form of a user's dictionary: a magic line with the format version, then zlib-packed JSON."""

from __future__ import annotations

import json
import zlib

import msgspec

from dictionaries.errors import InputError
from dictionaries.limits import MAX_TEXT_FILE_BYTES
from dictionaries.user.terms import Entry, UserDictionary

MAGIC = b"cjkpost dictionary "
VERSION = 1
SUFFIX = ".cjkdict"


class _Content(msgspec.Struct):
    entries: tuple[Entry, ...]
    replacements: dict[str, str]
    confusions: list[tuple[str, str, float]]
    """What was read, what was printed, and the share of its readings that were this mistake."""


def dumps(dictionary: UserDictionary) -> bytes:
    content = {
        "entries": dictionary.entries,
        "replacements": dict(dictionary.replacements),
        "confusions": [[*pair, share] for pair, share in sorted(dictionary.confusions.items())],
    }
    return MAGIC + f"{VERSION}\n".encode() + zlib.compress(json.dumps(content, ensure_ascii=False).encode())


def loads(data: bytes, name: str) -> UserDictionary:
    version, _, packed = data.removeprefix(MAGIC).partition(b"\n")
    if version != str(VERSION).encode():
        shown = version[:10].decode(errors="replace")
        raise InputError(f"{name}: dictionary format {shown} is unknown to this release: upgrade cjkpost")
    try:
        content = msgspec.json.decode(zlib.decompressobj().decompress(packed, MAX_TEXT_FILE_BYTES), type=_Content)
        shares = {(read, printed): share for read, printed, share in content.confusions}
        return UserDictionary(content.entries, content.replacements, shares)
    except (zlib.error, msgspec.DecodeError, ValueError, RecursionError) as error:
        raise InputError(f"{name}: the compiled dictionary is truncated or damaged ({error})") from error
