"""Correction of long documents from their text alone: `python -m benchmarks.long_documents`."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import pypdfium2 as pdfium

import postproc
from benchmarks.measuring import percent, table
from dictionaries.language.profiles import PROFILES
from postproc.batch.process import limit_threads
from postproc.evaluation.errors import Score, score_text
from training.paths import PDFS
from training.published import ReadPage, Wear, read_page


def copied_and_read(path: Path, lang: str) -> list[ReadPage]:
    """Return Tesseract's reading of each page as a 200 ppi copy. Its Korean model prints no Latin letters."""
    model = lang + "+eng" * (lang == "kor")
    return [read_page(path, number, Wear(), model) for number in range(len(pdfium.PdfDocument(path)))]


def _corrected(texts: list[str], lang: str) -> list[str]:
    return [page.text for page in postproc.correct("\f".join(text.replace("\f", "") for text in texts), lang).pages]


def _score(texts: list[str], pages: list[ReadPage]) -> Score:
    return sum((score_text(text, page.truth, page.text) for text, page in zip(texts, pages, strict=True)), Score())


def _counts(pages: list[ReadPage], lang: str) -> Counter[str]:
    whole = _score(_corrected([page.text for page in pages], lang), pages)
    alone = _score([_corrected([page.text], lang)[0] for page in pages], pages)
    true = _score(_corrected([page.truth for page in pages], lang), pages)
    return Counter(
        characters=whole.characters,
        errors=whole.first_errors,
        whole=whole.first_errors - whole.errors,
        alone=alone.first_errors - alone.errors,
        fixed=whole.fixed,
        broken=whole.broken,
        harm=true.errors,
    )


def _row(name: str, languages: list[Counter[str]]) -> list[object]:
    """Shares are the mean over the languages, so that each counts alike."""
    total = sum(languages, Counter[str]())
    whole, alone = (
        percent(sum(counts[kind] / counts["errors"] for counts in languages), len(languages), 1)
        for kind in ("whole", "alone")
    )
    return [name, total["characters"], total["errors"], whole, alone, total["fixed"], total["broken"], total["harm"]]


def main() -> None:
    limit_threads()
    counts = {}
    for lang in PROFILES:
        if not (paths := sorted((PDFS / "long" / lang).glob("*.pdf"))):
            raise SystemExit(f"no documents in {PDFS / 'long' / lang}: set CJKPOST_PDFS")
        counts[lang] = sum((_counts(copied_and_read(path, lang), lang) for path in paths), Counter[str]())
    rows = [*(_row(lang, [found]) for lang, found in counts.items()), _row("all", list(counts.values()))]
    heads = ["text", "characters", "errors", "% fewer, whole", "% fewer, page by page", "fixed", "broken"]
    table("Long documents, copied at 200 ppi and read by Tesseract", [*heads, "changes to the true text"], rows)


if __name__ == "__main__":
    main()
