"""cjkpost's own JSON, which holds all of a document. See docs/formats.md."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from dictionaries.base.errors import InputError
from dictionaries.language.profiles import PROFILES
from postproc.document import Candidate, Character, Correction, Document, Keyword, Line, Page
from postproc.formats.source import Source
from spotter.boxes import Box

FORMAT = "cjkpost-result"
VERSION = 1


def dumps(value: object) -> str:
    """Return compact JSON that is valid UTF-8 even if a file name is not."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode(errors="backslashreplace").decode()


def load_versioned(text: str, name: str, kind: str, version: int) -> dict[str, Any]:
    """Parse one of cjkpost's JSON files, checking its format and version."""
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: broken JSON: {error.msg}") from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"{name}: broken JSON: {error}") from None
    if not isinstance(content, dict) or content.get("format") != kind:
        raise InputError(f'{name}: this JSON is not a file of the format "{kind}"')
    if content.get("version") != version:
        raise InputError(f"{name}: format version {content.get('version')} is unknown to this release: upgrade cjkpost")
    return content


def write(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    top = {"format": FORMAT, "version": VERSION, "source": head.source, "lang": head.lang, "software": head.software}
    yield dumps(top | {"keywords": [asdict(keyword) for keyword in head.keywords]})[:-1] + ',"pages":['
    for index, page in enumerate(pages):
        size = {"width": page.width, "height": page.height, "dpi": page.dpi, "rotation": page.rotation}
        rows = ",".join("\n" + dumps(_line_fields(line)) for line in page.lines)
        yield f'{"," * bool(index)}\n{dumps(size)[:-1]},"lines":[{rows}]}}'
    yield "]}\n"


def _line_fields(line: Line) -> dict[str, object]:
    return {
        "text": line.text,
        "box": line.box,
        "vertical": line.vertical,
        "ends_paragraph": line.ends_paragraph,
        "corrections": [asdict(change) for change in line.corrections],
        "characters": [
            {
                "text": char.text,
                "box": char.box,
                "confidence": char.confidence,
                "candidates": [
                    {"text": own.text, "probability": own.probability, "source": own.source} for own in char.candidates
                ],
            }
            for char in line.characters
        ],
    }


def read(text: str, name: str) -> Source:
    content = load_versioned(text, name, FORMAT, VERSION)
    try:
        if content["lang"] is not None and content["lang"] not in PROFILES:
            raise ValueError(f"unknown language {content['lang']!r}")
        document = Document(
            tuple(_page(page) for page in content["pages"]),
            content["lang"],
            str(content["source"]),
            tuple(Keyword(str(own["word"]), float(own["score"]), int(own["count"])) for own in content["keywords"]),
            tuple(map(str, content["software"])),
        )
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{name}: the result is damaged ({type(error).__name__}: {error})") from None
    return Source("json", document, lambda corrected: "".join(write(corrected, corrected.pages)))


def _page(fields: Any) -> Page:
    lines = tuple(map(_line, fields["lines"]))
    return Page(lines, int(fields["width"]), int(fields["height"]), _optional(fields["dpi"]), int(fields["rotation"]))


def _line(fields: Any) -> Line:
    characters = tuple(
        Character(
            "" + char["text"],
            _box(char["box"]),
            _optional(char["confidence"]),
            tuple(
                Candidate("" + own["text"], float(own["probability"]), "" + own["source"]) for own in char["candidates"]
            ),
        )
        for char in fields["characters"]
    )
    corrections = tuple(
        Correction(
            int(own["start"]), "" + own["old"], "" + own["new"], "" + own["reason"], float(own["confidence"]),
            {kind: float(value) for kind, value in own["evidence"].items()},
        )
        for own in fields["corrections"]
    )  # fmt: skip
    line = Line(characters, _box(fields["box"]), bool(fields["vertical"]), bool(fields["ends_paragraph"]), corrections)
    if line.text.encode() != fields["text"].encode():
        raise ValueError(f"the text {fields['text']!r} is not that of its characters")
    return line


def _box(values: Any) -> Box | None:
    return None if values is None else Box(*map(int, values))


def _optional(value: Any) -> float | None:
    return None if value is None else float(value)
