"""The drafts of cjkpost 0.1 and 0.2: two lines of JSON arrays, with no format version."""

from __future__ import annotations

import json
from typing import Any

_GLYPHS, _SITES = 8, 9
"""Places in a draft's array."""


def is_unversioned(data: bytes) -> bool:
    return data.startswith(b"[")


def summary_fields(first_line: bytes) -> dict[str, Any]:
    lang, tally = json.loads(first_line)
    return {"version": 1, "lang": lang, "tally": tally}


def draft_fields(second_line: bytes) -> list[Any]:
    """Return the draft's array with each candidate as an object. Fields that it lacks have defaults."""
    fields: list[Any] = json.loads(second_line)
    readings = (reading for *_, readings, incumbent in fields[_SITES] for reading in (*readings, incumbent))
    rereadings = (glyph for _, _, path, _ in readings for *_, glyphs, _ in path for glyph in glyphs)
    for glyph in (*filter(None, fields[_GLYPHS]), *rereadings):
        glyph[-1] = [dict(zip(("text", "probability", "source"), rival, strict=True)) for rival in glyph[-1]]
    return fields
