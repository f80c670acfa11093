"""The jobs of `cjkpost spot` and `cjkpost index`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from dictionaries.base.files import atomic_output
from dictionaries.language.profiles import LanguageChoice
from postproc.batch.job import Finished, Job, Results, Task
from postproc.batch.plan import Item, numbered
from postproc.batch.state import digest, file_digest
from postproc.version import __version__
from spotter.boxes import Box
from spotter.hits import Hit, Query

PICTURE_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF"}


def load_hits(text: str) -> list[Hit]:
    return [Hit(**row | {"boxes": tuple(Box(*box) for box in row["boxes"])}) for row in json.loads(text)]


def _dump_hits(hits: list[Hit]) -> str:
    return json.dumps([asdict(hit) for hit in hits])


@dataclass(frozen=True)
class SpotJob(Job):
    query: Query
    language: LanguageChoice

    def fingerprint(self) -> str:
        return digest("spot", __version__, self.query, self.language.identity)

    def work(self, task: Task) -> bytes:
        from spotter.images.pages import load_page
        from spotter.spotting import spot_page

        image = load_page(task.path, task.page)
        hits = self.query.hits(spot_page(image, self.query, self.language), task.name, task.page)
        return json.dumps([(image.geometry.width, image.geometry.height), _dump_hits(hits)]).encode()

    def finish(self, item: Item, results: Results) -> Finished:
        loaded = (json.loads(data) if data else ((0, 0), "[]") for _, data in results)
        pages = [((width, height), load_hits(hits)) for (width, height), hits in loaded]
        outputs = []
        if item.output and item.output.suffix.lower() == ".pdf":
            from postproc.pdf.highlights import write_highlighted

            with atomic_output(item.output) as file:
                write_highlighted(item.inputs, pages, file)
            outputs = [item.output]
        elif item.output:
            outputs = list(_write_pictures(item.output, results, pages))
        return Finished(outputs, _dump_hits([hit for _, hits in pages for hit in hits]))


def _write_pictures(output: Path, results: Results, pages: list[tuple[tuple[int, int], list[Hit]]]) -> Iterator[Path]:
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
        return digest("index", __version__, self.language.identity)

    def stamp(self, path: Path) -> str:
        """Return what tells whether a file in the index is as it is now. A later release keeps old pages."""
        return digest(*self.language.identity, file_digest(path))

    def work(self, task: Task) -> bytes:
        from spotter.images.pages import load_page
        from spotter.index.building import index_page

        image = load_page(task.path, task.page)
        page, profile = index_page(image.grey, self.language)
        if image.original:
            places = [(line, *image.to_original(Box(*box))) for line, *box in page.places.tolist()]
            page = replace(page, places=np.array(places, np.int32).reshape(page.places.shape))
        return (profile.name if profile else "").encode() + b"\n" + page.dumps()

    def finish(self, item: Item, results: Results) -> Finished:
        from spotter.index.store import open_index

        whole = all(data for _, data in results)
        parts = ((task.page, data.split(b"\n", 1)) for task, data in results if data)
        with open_index(self.index, create=True) as index:
            pages = ((page, lang.decode() or None, cells) for page, (lang, cells) in parts)
            index.store(os.path.abspath(item.inputs[0]), self.stamp(item.inputs[0]) if whole else "", pages)
        return Finished([])
