"""The compiled form of a user's dictionary: a magic line with the format version, then zlib-packed JSON."""

from __future__ import annotations

import json
import zlib

from dictionaries.base.errors import InputError
from dictionaries.base.limits import MAX_TEXT_FILE_BYTES
from dictionaries.user.terms import Entry, UserDictionary

MAGIC = b"cjkpost dictionary "
VERSION = 1
SUFFIX = ".cjkdict"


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
        content = json.loads(zlib.decompressobj().decompress(packed, MAX_TEXT_FILE_BYTES))
        return UserDictionary(
            tuple(Entry(str(term), count and float(count), str(part)) for term, count, part in content["entries"]),
            {wrong: str(right) for wrong, right in content["replacements"].items()},
            {(str(read), str(printed)): float(share) for read, printed, share in content["confusions"]},
        )
    except (zlib.error, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{name}: the compiled dictionary is truncated or damaged ({error})") from error
