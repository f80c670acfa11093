"""The jobs of `cjkpost spot` and `cjkpost index`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dictionaries.files import atomic_output
from dictionaries.language.profiles import LanguageChoice
from postproc.batch.job import Finished, Job, Results, Task
from postproc.batch.plan import Item, numbered
from postproc.legacy import fingerprints
from spotter.boxes import Box
from spotter.digests import digest
from spotter.hits import Hit, Query

PICTURE_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF"}


class _SpottedPage(NamedTuple):
    size: tuple[int, int]
    """Width and height in the file's pixels; both 0 for a page that failed."""
    hits: list[Hit]

    def dumps(self) -> bytes:
        return json.dumps([self.size, _dump_hits(self.hits)]).encode()

    @classmethod
    def loads(cls, data: bytes | None) -> _SpottedPage:
        if not data:
            return cls((0, 0), [])
        (width, height), hits = json.loads(data)
        return cls((width, height), load_hits(hits))


def load_hits(text: str) -> list[Hit]:
    return [Hit(**row | {"boxes": tuple(Box(*box) for box in row["boxes"])}) for row in json.loads(text)]


def _dump_hits(hits: list[Hit]) -> str:
    return json.dumps([asdict(hit) for hit in hits])


@dataclass(frozen=True)
class SpotJob(Job):
    query: Query
    language: LanguageChoice
    writes_pdf: bool = False
    invalidate_signatures: bool = False

    def fingerprint(self) -> str:
        query = self.query
        return digest("spot", query.keywords, query.method, query.threshold, query.fonts, self.language.identity)

    def first_fingerprint(self) -> str:
        return fingerprints.fingerprint("spot", fingerprints.query(self.query), fingerprints.language(self.language))

    def pages(self, path: Path) -> list[bool]:
        needed = super().pages(path)
        if self.writes_pdf:
            from postproc.pdf.signatures import check_signatures

            check_signatures(path, self.invalidate_signatures)
        return needed

    def work(self, task: Task) -> bytes:
        from spotter.images.pages import load_page
        from spotter.spotting import spot_page

        image = load_page(task.path, task.page)
        hits = self.query.hits(spot_page(image, self.query, self.language), task.name, task.page)
        return _SpottedPage((image.geometry.width, image.geometry.height), hits).dumps()

    def finish(self, item: Item, results: Results) -> Finished:
        pages = [_SpottedPage.loads(data) for _, data in results]
        outputs = []
        if item.output and item.output.suffix.lower() == ".pdf":
            from postproc.pdf.highlights import write_highlighted

            with atomic_output(item.output) as file:
                write_highlighted(item.inputs, pages, file)
            outputs = [item.output]
        elif item.output:
            outputs = list(_write_pictures(item.output, results, pages))
        return Finished(outputs, _dump_hits([hit for page in pages for hit in page.hits]))


def _write_pictures(output: Path, results: Results, pages: list[_SpottedPage]) -> Iterator[Path]:
    from spotter.images.pages import load_page
    from spotter.marking import marked

    for index, (task, (size, hits)) in enumerate(zip(results.tasks, pages, strict=True)):
        if any(size):
            path = numbered(output, index, len(pages))
            with atomic_output(path) as file:
                marked(load_page(task.path, task.page), hits).save(file, PICTURE_FORMATS[output.suffix.lower()])
            yield path


@dataclass(frozen=True)
class IndexJob(Job):
    index: Path
    language: LanguageChoice

    def fingerprint(self) -> str:
        return digest("index", self.language.identity)

    def first_fingerprint(self) -> str:
        return fingerprints.fingerprint("index", fingerprints.language(self.language))

    def work(self, task: Task) -> bytes:
        """Return the page's language, a newline and its entry."""
        from spotter.images.pages import load_page
        from spotter.index.building import index_page

        image = load_page(task.path, task.page)
        page, profile = index_page(image, self.language)
        if image.original:
            places = [(line, *image.to_original(Box(*box))) for line, *box in page.places.tolist()]
            page = replace(page, places=np.array(places, np.int32).reshape(page.places.shape))
        return (profile.name if profile else "").encode() + b"\n" + page.dumps()

    def finish(self, item: Item, results: Results) -> Finished:
        from spotter.index.store import NewPage, open_index, stamp

        (path,) = item.inputs
        is_whole = all(data for _, data in results)
        parts = ((task.page, data.split(b"\n", 1)) for task, data in results if data)
        with open_index(self.index, create=True) as index:
            pages = (NewPage(page, lang.decode() or None, segments) for page, (lang, segments) in parts)
            index.store(os.path.abspath(path), stamp(path, self.language) if is_whole else "", pages)
        return Finished([])
