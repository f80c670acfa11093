"""The jobs of `cjkpost spot` and `cjkpost index`."""

from __future__ import annotations

import base64
import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from dictionaries.language.profiles import PROFILES, LanguageChoice
from postproc.batch.job import Finished, Job, Results, Task, sink
from postproc.batch.plan import Item, numbered
from postproc.hit_reports.report import ReportedHit
from postproc.legacy import fingerprints
from spotter.boxes import Box
from spotter.digests import digest
from spotter.hits import Context, Hit, Query

if TYPE_CHECKING:
    from spotter.page_hits import SearchedPage

PICTURE_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF"}

_Size = tuple[int, int]
"""A page's width and height in the file's pixels; both 0 for a page that failed."""


def load_hits(text: str) -> list[ReportedHit]:
    """Read what a `SpotJob` reports. Hits that earlier releases stored have fewer fields."""
    found = []
    for row in json.loads(text):
        context = Context(*row.pop("context", ()))
        boxes = {name: tuple(Box(*box) for box in row.get(name, ())) for name in ("boxes", "next_page_boxes")}
        found.append(ReportedHit(Hit(**row | boxes), context))
    return found


def _dump_hits(hits: Iterable[ReportedHit]) -> str:
    return json.dumps([asdict(found.hit) | {"context": found.context} for found in hits])


def _dump_page(size: _Size, page: SearchedPage) -> bytes:
    entry = [page.profile and page.profile.name, base64.b64encode(page.entry.dumps()).decode()] if page.entry else []
    return json.dumps([size, _dump_hits(map(ReportedHit, page.hits)), *entry]).encode()


def _load_page(task: Task, data: bytes | None) -> SearchedPage:
    from spotter.index.entry import PageIndex
    from spotter.page_hits import SearchedPage

    _, hits, *rest = json.loads(data) if data else (None, "[]")
    page = SearchedPage(task.name, task.page, [found.hit for found in load_hits(hits)])
    if not rest:
        return page
    lang, entry = rest
    return page._replace(entry=PageIndex.loads(base64.b64decode(entry)), profile=PROFILES.get(lang))


@dataclass(frozen=True)
class SpotJob(Job):
    query: Query
    language: LanguageChoice
    writes_pdf: bool = False
    invalidate_signatures: bool = False
    with_context: bool = False
    """Whether the hits get the text around them."""

    def fingerprint(self) -> str:
        query = self.query
        settings = query.keywords, query.method, query.threshold, query.fonts, self.language.identity
        return digest("spot", *settings, *self._later_settings)

    def first_fingerprint(self) -> str:
        if self._later_settings:
            return ""
        return fingerprints.fingerprint("spot", fingerprints.query(self.query), fingerprints.language(self.language))

    @property
    def _later_settings(self) -> list[str]:
        return ["exact"] * self.query.exact + ["context"] * self.with_context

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
        page = spot_page(image, self.query, self.language, task.name, task.page, self.with_context)
        return _dump_page((image.geometry.width, image.geometry.height), page)

    def finish(self, item: Item, results: Results) -> Finished:
        from spotter.page_hits import with_crossing_words

        by_page = [
            [ReportedHit(hit, page.context(hit) if self.with_context else Context()) for hit in page.hits]
            for page in with_crossing_words((_load_page(task, data) for task, data in results), self.query)
        ]
        outputs = _write_marked(item, item.output, results, by_page) if item.output else []
        return Finished(outputs, _dump_hits(found for page in by_page for found in page))


def _write_marked(item: Item, output: Path, results: Results, by_page: list[list[ReportedHit]]) -> list[Path]:
    pages: list[tuple[_Size, list[Hit]]] = []
    carried: list[Hit] = []  # The second parts of the words that start on the page before.
    for (_, data), found in zip(results, by_page, strict=True):
        width, height = json.loads(data)[0] if data else (0, 0)
        hits = [each.hit for each in found]
        pages.append(((width, height), carried + hits))
        carried = [replace(hit, boxes=hit.next_page_boxes) for hit in hits if hit.next_page_boxes]
    if output.suffix.lower() != ".pdf":
        return list(_write_pictures(output, results, pages))
    from postproc.pdf.highlights import write_highlighted

    with sink(output, results.check_inputs) as file:
        write_highlighted(item.inputs, pages, file)
    return [output]


def _write_pictures(output: Path, results: Results, pages: list[tuple[_Size, list[Hit]]]) -> Iterator[Path]:
    from spotter.images.pages import load_page
    from spotter.marking import marked

    for index, (task, (size, hits)) in enumerate(zip(results.tasks, pages, strict=True)):
        if any(size):
            path = numbered(output, index, len(pages))
            picture = marked(load_page(task.path, task.page), (box for hit in hits for box in hit.boxes))
            with sink(path, results.check_inputs) as file:
                picture.save(file, PICTURE_FORMATS[output.suffix.lower()])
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

        page, profile = index_page(load_page(task.path, task.page), self.language)
        return (profile.name if profile else "").encode() + b"\n" + page.dumps()

    def finish(self, item: Item, results: Results) -> Finished:
        from spotter.index.store import NewPage, open_index, stamp

        (path,) = item.inputs
        is_whole = all(data for _, data in results)
        parts = ((task.page, data.split(b"\n", 1)) for task, data in results if data)
        with open_index(self.index, create=True) as index:
            pages = (NewPage(page, lang.decode() or None, segments) for page, (lang, segments) in parts)
            fingerprint = stamp(results.digests[0], self.language) if is_whole else ""
            index.store(os.path.abspath(path), fingerprint, pages, results.check_inputs)
        return Finished([])
