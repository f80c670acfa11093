"""How much right text `correct` changes: `python -m benchmarks.no_harm [N]`.

N limits the pages of each group and document that are checked against their images. Old print is left out, since its
truth is modernised. Each change is printed, because some of them mend slips in the truth.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import pypdfium2 as pdfium

import postproc
from benchmarks.measuring import table
from benchmarks.real_pages import real_pages
from dictionaries.errors import InputError
from dictionaries.language.profiles import PROFILES
from dictionaries.user.terms import UserDictionary, searchable
from postproc.batch.process import limit_threads
from postproc.formats import registry
from postproc.pipeline.from_both import correct_with_images
from postproc.pipeline.from_text import MIN_CONFIDENCE
from spotter.images.pages import load_page
from training.paths import PDFS
from training.published import TextLayer

_OLD_PRINT = ("old", "prewar")


class RightPage(NamedTuple):
    image: Path
    number: int
    """In its file, from 0."""
    text: str


class Group(NamedTuple):
    collection: str
    lang: str
    pages: list[RightPage]
    is_one_document: bool


def _groups() -> Iterator[Group]:
    for name, found in groupby(real_pages(), lambda page: page.group):
        if not name.endswith(_OLD_PRINT):
            pages = list(found)
            yield Group("pages", pages[0].lang, [RightPage(page.image, 0, page.truth) for page in pages], False)
    for path in sorted((PDFS / "long").glob("*/*.pdf")):
        layers = map(TextLayer, pdfium.PdfDocument(path))
        right_pages = [RightPage(path, index, layer.text) for index, layer in enumerate(layers)]
        yield Group("pdfs/long", path.parent.name, right_pages, True)


def _counted(text: str, corrected: postproc.Document, name: str) -> Counter[str]:
    """Spaces and composed forms do not count, as in every other measure. Leaders do."""
    counts = Counter(characters=len(searchable(text)))
    for line in corrected.lines:
        for change in line.corrections:
            if (old := searchable(change.old)) != (new := searchable(change.new)):
                counts.update(changed=max(len(old), len(new)))
                print(f"{name}: {old} → {new} in {line.text[max(change.start - 8, 0) : change.end + 8]}", flush=True)
    return counts


def _without_image(group: Group) -> Iterator[Counter[str]]:
    texts = [page.text for page in group.pages]
    for text, page in zip(["\f".join(texts)] if group.is_one_document else texts, group.pages, strict=False):
        yield _counted(text, postproc.correct(text, group.lang), page.image.name)


def _with_image(group: Group, limit: int | None) -> Iterator[Counter[str]]:
    step = len(group.pages) / min(limit or len(group.pages), len(group.pages))
    for page in (group.pages[int(step * (place + 0.5))] for place in range(round(len(group.pages) / step))):
        document, image = registry.parse(page.text, "").document, load_page(page.image, page.number)
        try:
            corrected = correct_with_images(document, [image], PROFILES[group.lang], UserDictionary(), MIN_CONFIDENCE)
        except InputError as error:  # No line of the text was found on the image, so nothing was checked.
            print(f"{page.image.name}: {error}")
            continue
        yield _counted(page.text, corrected, f"{page.image.name}, page {page.number + 1}, with its image")


def main(limit: int | None) -> None:
    limit_threads()
    totals: dict[str, Counter[str]] = {}
    for group in _groups():
        for name, counts in (("text alone", _without_image(group)), ("with the image", _with_image(group, limit))):
            totals.setdefault(f"{group.collection}, {name}", Counter()).update(sum(counts, Counter[str]()))
    rows = (
        [
            name,
            found["characters"],
            found["changed"],
            found["characters"] // found["changed"] if found["changed"] else None,
        ]
        for name, found in totals.items()
    )
    table("Changes to right text", ["text", "characters", "changed", "one in"], rows)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else None)
