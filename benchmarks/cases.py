"""Small images of the kinds that OCR users report: `python -m benchmarks.cases`."""

from __future__ import annotations

import postproc
from benchmarks.measuring import table
from benchmarks.samples import SHARED
from postproc.evaluation.errors import comparable


def main() -> None:
    truths, failures = sorted(SHARED.glob("cases/*/*.gt.txt")), []
    images = [image for truth in truths if (image := truth.with_suffix("").with_suffix(".png")).exists()]
    for image in images:
        read = postproc.ocr(image, image.parent.name).text
        if comparable(read) != comparable(image.with_suffix(".gt.txt").read_text(encoding="utf-8")):
            failures.append([f"{image.parent.name}/{image.stem}", " / ".join(read.splitlines())])
    if not images:
        raise SystemExit(f"no cases in {SHARED}: set CJKPOST_SHARED")
    table(f"{len(failures)} of {len(images)} cases are not exact, white space aside", ["case", "as read"], failures)


if __name__ == "__main__":
    main()
