"""Round trips of other programs' files, and schema validation of ours: `python -m benchmarks.formats`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree

import postproc
from benchmarks.measuring import table
from benchmarks.samples import SHARED, samples
from postproc.formats import registry

FORMATS = SHARED / "formats"
_SCHEMAS = {"alto": "alto-4-3.xsd", "page": "pagecontent.xsd"}


class _LocalSchemas(etree.Resolver):
    """The schemas import others by their addresses on the web. Copies lie beside them."""

    def resolve(self, url: str, public_id: str, context: Any) -> Any:  # type: ignore[override]
        return self.resolve_filename(str(FORMATS / "schemas" / url.rpartition("/")[2]), context)  # type: ignore[attr-defined]


@cache
def _schema(kind: str) -> etree.XMLSchema:
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_LocalSchemas())
    return etree.XMLSchema(etree.parse(str(FORMATS / "schemas" / _SCHEMAS[kind]), parser))


def schema_errors(document: postproc.Document) -> list[str]:
    """Return what the schemas find wrong with the document's ALTO, and with the PAGE of each page."""
    files = [("alto", document), *(("page", replace(document, pages=(page,))) for page in document.pages)]
    return [
        str(_schema(kind).error_log)
        for kind, part in files
        if not _schema(kind).validate(etree.fromstring(postproc.dumps(part, kind).encode()))
    ]


def _nodes(data: bytes, with_text: bool) -> list[tuple[object, ...]]:
    """Return each element's tag and attributes, and perhaps its text, which ALTO has in the attribute CONTENT."""
    root = etree.fromstring(data, etree.XMLParser(recover=True, resolve_entities=False, no_network=True))
    return [
        (
            node.tag,
            {name: value for name, value in node.attrib.items() if with_text or name != "CONTENT"},
            with_text and (node.text, node.tail),
        )
        for node in root.iter()
    ]


def _round_trip(path: Path) -> list[object]:
    source, data = registry.read_source(path), path.read_bytes()
    same = _nodes(source.rewrite(source.document).encode(), with_text=True) == _nodes(data, with_text=True)
    corrected = postproc.correct(source.document)
    rewritten = registry.read_source(path).rewrite(corrected)  # A source may be rewritten only once.
    kept = _nodes(rewritten.encode(), with_text=False) == _nodes(data, with_text=False)
    return [path.name, same, kept, not schema_errors(corrected)]


def _rows() -> Iterator[list[object]]:
    for path in sorted([*FORMATS.glob("*.xml"), *FORMATS.glob("*.hocr")]):
        if "ndlocr" not in path.name:  # A format of its own.
            yield _round_trip(path)
    for folder in ("chi_sim", "jpn_vert", "kor"):
        sample = samples(folder)[0]
        yield [f"ocr of a {folder} page", None, None, not schema_errors(postproc.ocr(sample.image, sample.lang))]


if __name__ == "__main__":
    table("Formats", ["file", "same if unchanged", "markup kept if corrected", "our ALTO and PAGE valid"], _rows())
