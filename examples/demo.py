"""Shows Tesseract's reading of the example page beside cjkpost's, with wrong characters marked."""

from __future__ import annotations

from itertools import zip_longest
from pathlib import Path

import pytesseract
from rapidfuzz.distance import Levenshtein
from rich.console import Console
from rich.table import Table
from rich.text import Text

import postproc
from postproc.evaluation.errors import comparable, score_text

PAGE = Path(__file__).with_name("page.png")


def marked_lines(text: str, truth: str) -> list[Text]:
    places = [index for index, char in enumerate(text) for _ in comparable(char)]
    shown = Text(text)
    for step in Levenshtein.editops("".join(map(comparable, text)), comparable(truth)):
        if step.tag != "insert":
            shown.stylize("bold red", places[step.src_pos], places[step.src_pos] + 1)
    return [line for line in shown.split("\n") if line.plain.strip()]


def main() -> None:
    truth = PAGE.with_suffix(".gt.txt").read_text(encoding="utf-8")
    readings = {
        "cjkpost": postproc.ocr(PAGE, "jpn").text,
        "Tesseract": pytesseract.image_to_string(str(PAGE), "jpn", "--psm 6"),
    }
    table = Table(title=f"{PAGE.parent.name}/{PAGE.name}")
    for name, text in reversed(readings.items()):
        table.add_column(f"{name}, errors: {score_text(text, truth).errors}", overflow="fold")
    for row in zip_longest(*(marked_lines(text, truth) for text in reversed(readings.values()))):
        table.add_row(*row)
    console = Console()
    console.width = console.width if console.is_terminal else 150
    console.print(table)


if __name__ == "__main__":
    main()
