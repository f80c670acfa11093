"""`correct --image` on a better engine's text and on true text: `python -m benchmarks.with_image RAPIDOCR_PYTHON [N]`.

N limits the pages of each group.
"""

from __future__ import annotations

import json
import re
import sys
from collections import Counter
from pathlib import Path

from rapidfuzz.distance import Levenshtein

import postproc
from benchmarks.measuring import measure, table
from benchmarks.samples import SHARED
from postproc.batch.process import limit_threads
from postproc.evaluation.errors import comparable
from training.paths import WORK

_LEADERS = re.compile("[.·・ᆞ]{3,}")
_NO_HAN = re.compile("[^\u3400-\u9fff]")


def rapidocr_text(image: Path, python: str) -> str:
    kept = WORK / "rapidocr" / image.relative_to(SHARED).with_suffix(".txt")
    if not kept.exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        printed = measure([python, Path(__file__).with_name("rapidocr_peer.py"), image])[0]
        kept.write_text(json.loads(printed), encoding="utf-8")
    return kept.read_text(encoding="utf-8")


def _counted(text: str, image: Path) -> str:
    """The truth of the old pages has no punctuation."""
    return (_NO_HAN if image.parent.name == "old" else _LEADERS).sub("", comparable(text))


def _unordered_errors(text: str, truth: str) -> int:
    """Count the characters missed and extra. Engines order a page in their own ways, and correction keeps the order."""
    ours, true = Counter(text), Counter(truth)
    return (ours - true).total() + (true - ours).total()


def _corrected(text: str, image: Path, lang: str) -> str:
    try:
        return postproc.correct(text, lang, image=image, spaces="keep").text
    except postproc.InputError:  # No line of the text was found on the image.
        return text


def page_counts(image: Path, python: str) -> Counter[str]:
    lang = image.parent.parent.name.removesuffix("_vert")
    truth = image.with_suffix(".gt.txt").read_text(encoding="utf-8")
    wanted = _counted(truth, image)
    changed = Levenshtein.distance(wanted, _counted(_corrected(truth, image, lang), image))
    counts = Counter(pages=1, characters=len(wanted), changed=changed)
    if lang != "kor":  # RapidOCR reads no Korean.
        read = rapidocr_text(image, python)
        for name, text in (("before", read), ("after", _corrected(read, image, lang))):
            counts[name] = _unordered_errors(_counted(text, image), wanted)
    return counts


def main(python: str, limit: int | None) -> None:
    limit_threads()
    counts = {}
    for group in sorted((SHARED / "pages").glob("*/*/")):
        images = sorted(path for path in group.iterdir() if path.suffix in (".png", ".jpg"))[:limit]
        counts[f"{group.parent.name}/{group.name}"] = sum(
            (page_counts(image, python) for image in images), Counter[str]()
        )
    counts["all"] = sum(counts.values(), Counter[str]())
    heads = ["group", "pages", "characters", "changes to the true text", "RapidOCR's errors", "corrected"]
    rows = (
        [name, *(found[key] for key in ("pages", "characters", "changed", "before", "after"))]
        for name, found in counts.items()
    )
    table("Correction with the image", heads, rows)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else None)
