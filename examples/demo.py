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
_PIPED_WIDTH = 150
"""Both readings fit side by side in so many columns."""


def marked_lines(text: str, truth: str) -> list[Text]:
    """Return the text's lines with the wrong and the surplus characters in red."""
    # Comparing drops spaces and may spell one character as several, so each compared one needs its place in the text.
    places = [index for index, char in enumerate(text) for _ in comparable(char)]
    shown = Text(text)
    for step in Levenshtein.editops("".join(map(comparable, text)), comparable(truth)):
        if step.tag != "insert":
            shown.stylize("bold red", places[step.src_pos], places[step.src_pos] + 1)
    return [line for line in shown.split("\n") if line.plain.strip()]


def main() -> None:
    truth = PAGE.with_suffix(".gt.txt").read_text(encoding="utf-8")
    corrected = postproc.ocr(PAGE, "jpn").text  # First, since it says clearly what is not installed.
    readings = {"Tesseract": pytesseract.image_to_string(str(PAGE), "jpn", "--psm 6"), "cjkpost": corrected}
    table = Table(title=f"{PAGE.parent.name}/{PAGE.name}")
    for name, text in readings.items():
        table.add_column(f"{name}, errors: {score_text(text, truth).errors}", overflow="fold")
    for row in zip_longest(*(marked_lines(text, truth) for text in readings.values())):
        table.add_row(*row)
    console = Console()
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    console.print(table)


if __name__ == "__main__":
    main()
