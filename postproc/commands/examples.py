"""The examples at the end of each command's help."""

from __future__ import annotations

EXAMPLES = {
    "ocr": ["page.png -l ja", "scans/ -l zh-TW -f pdf -o searchable/", "report.pdf -f md,xlsx -o out/"],
    "correct": [
        "book.txt -l ja -o corrected.txt",
        "page.hocr --image page.png --dry-run",
        "old/ --image scans/ -o new/",
        "book.json -o book.pdf",
        "orders.xlsx --column 会社名 --dict customers.csv -o fixed.xlsx",
        "results/ --decisions decisions.json -o final/",
    ],
    "spot": [
        "scans/ -l ko -k 도서관 -o marked/",
        "--index shelf.idx -k 図書館",
        "scans/ --keywords names.csv -o hits.xlsx",
    ],
    "index": ["scans/ -l ja -o shelf.idx", "--prune -o shelf.idx"],
    "keywords": ["report.pdf -l zh -n 10"],
    "compare": ["pages/ -l ja --keywords words.txt -o report.html"],
    "review": ["page.json -o review.html", "results/ -o review/"],
    "doctor": ["-l ja"],
    "eval": ["page.png --truth page.gt.txt -l ja"],
    "dict": ["check terms.csv"],
    "dict check": ["terms.csv --list"],
    "dict compile": ["terms.csv names.txt -o mine.cjkdict"],
    "dict build": ["texts/ -o terms.csv"],
    "dict learn": ["page.txt page.gt.txt -o mine.cjkdict"],
}


def epilog(command: str) -> str:
    # A paragraph that starts with \b is not wrapped.
    return "\n".join(["\b\nExamples:", *(f"  cjkpost {command} {arguments}" for arguments in EXAMPLES[command])])
