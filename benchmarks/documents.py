"""Company reports against their true Markdown: `python -m benchmarks.documents [--fast] [--keep FOLDER]`."""

from __future__ import annotations

import argparse
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import lxml.html
from markdown_it import MarkdownIt
from rapidfuzz.distance import Levenshtein

import postproc
from benchmarks.measuring import table
from benchmarks.samples import SHARED
from benchmarks.tables import html_tables, table_f1
from dictionaries.language.profiles import parse_language
from postproc.document import Table
from postproc.pipeline.drafts import Draft, dump_draft, load_draft
from postproc.pipeline.from_image import Settings, draft_page, whole_document
from spotter.images.pages import count_pages, load_page

_NUMBER = r"(?:\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+\.\d+)"
_AMOUNT = re.compile(rf"\(\s*{_NUMBER}\s*\)|-?(?<!\d)(?<!\d[,.]){_NUMBER}(?![,.]?\d)")
_TABLE = re.compile("<table.*?</table>", re.DOTALL)
_BULLET = re.compile(r"^[•●▪■◆·-]\s*", re.MULTILINE)
_LEAST_PARAGRAPH, _LEAST_LIKENESS = 30, 0.95


class Parts(NamedTuple):
    """A Markdown document as a viewer shows it."""

    tables: list[Table]
    headings: list[str]
    blocks: list[str]
    """All that is no table, the headings too."""

    @property
    def text(self) -> str:
        return "\n".join([*self.blocks, *(cell.text for found in self.tables for cell in found.cells)])


class Scores(NamedTuple):
    """Per cent."""

    tables: float
    headings: float
    paragraphs: float
    body: float
    amounts: float


def amounts(text: str) -> Counter[str]:
    """Count the numbers with a thousands separator or a decimal point, with their minus signs or brackets."""
    return Counter("".join(found.split()) for found in _AMOUNT.findall(unicodedata.normalize("NFKC", text)))


def exact_amounts(output: str, truth: str) -> tuple[int, int]:
    """Return how many of the truth's amounts stand whole in the output, and how many it has."""
    true = amounts(truth)
    return (true & amounts(output)).total(), true.total()


def parts(markdown: str) -> Parts:
    viewer = MarkdownIt().enable("table").disable(["list", "code", "lheading"])
    # Each list item is made a paragraph, so that its number stays in the text.
    items_apart = re.sub(r"(?m)^(?=[-•] |\d+\. )", "\n", _TABLE.sub(r"\n\n\g<0>\n\n", markdown))
    shown = viewer.render(items_apart)
    elements = lxml.html.fromstring(f"<div>{_TABLE.sub('', shown)}</div>").iter("p", *(f"h{n}" for n in range(1, 7)))
    texts = [(element.tag, _BULLET.sub("", "".join(map(str, element.itertext())))) for element in elements]
    return Parts(html_tables(shown), [text for tag, text in texts if tag != "p"], [text for _, text in texts])


def comparable(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).split())


def broken_paragraphs(ours: Parts, true: Parts) -> tuple[list[str], int]:
    """Return the true paragraphs that do not come out as one block, and the number of all."""
    blocks = list(map(comparable, ours.blocks))
    paragraphs = [comparable(text) for text in true.blocks if text not in true.headings]
    long = [text for text in paragraphs if len(text) >= _LEAST_PARAGRAPH]
    likeness = Levenshtein.normalized_similarity
    return [text for text in long if not any(likeness(text, block) >= _LEAST_LIKENESS for block in blocks)], len(long)


def scores(markdown: str, true_markdown: str) -> Scores:
    ours, true = parts(markdown), parts(true_markdown)
    headings, true_headings = (Counter(map(comparable, each.headings)) for each in (ours, true))
    body, true_body = (comparable("".join(each.blocks)) for each in (ours, true))
    broken, paragraphs = broken_paragraphs(ours, true)
    exact, all_amounts = exact_amounts(ours.text, true.text)
    return Scores(
        table_f1(ours.tables, true.tables),
        200 * (headings & true_headings).total() / max(headings.total() + true_headings.total(), 1),
        100 - 100 * len(broken) / max(paragraphs, 1),
        100 * Levenshtein.distance(body, true_body) / max(len(true_body), 1),
        100 * exact / max(all_amounts, 1),
    )


def _drafts(path: Path, settings: Settings, folder: Path | None) -> Iterator[Draft]:
    for index in range(count_pages(path)):
        kept = folder and folder / f"{path.stem}.{index}.draft"
        draft = (
            load_draft(kept.read_bytes()) if kept and kept.exists() else draft_page(load_page(path, index), settings)
        )
        if kept and not kept.exists():
            kept.write_bytes(dump_draft(draft))
        yield draft


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fast", action="store_true")
    parser.add_argument("--keep", type=Path, help="gets the Markdown, and the pages' drafts, which a later run reuses")
    options, rows = parser.parse_args(), []
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    for path in sorted(SHARED.glob("documents/*/*.pdf")):
        settings = Settings(parse_language(path.parent.name), fast=options.fast)
        document = whole_document(list(_drafts(path, settings, options.keep)), path.name, settings)
        markdown = postproc.dumps(document, "md")
        if options.keep:
            (options.keep / f"{path.stem}.md").write_text(markdown, encoding="utf-8")
        measured = scores(markdown, path.with_suffix(".gt.md").read_text(encoding="utf-8"))
        rows.append([f"{path.parent.name}/{path.stem}", len(document.pages), *(f"{score:.1f}" for score in measured)])
    if not rows:
        raise SystemExit(f"no documents in {SHARED}: set CJKPOST_SHARED")
    table("Per cent; for the body, of errors", ["document", "pages", *Scores._fields], rows)


if __name__ == "__main__":
    main()
