"""What a user must be told about a page: unread text, garbage or a wrong language."""

from __future__ import annotations

from dictionaries.language.detection import detect_language
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import LanguageChoice
from dictionaries.language.scripts import is_cjk_letter
from postproc.document import Page
from spotter.reader.page import GlyphPage
from spotter.reader.text_score import usual_legibility

_ILLEGIBLE = 0.45
_LETTERS_TO_JUDGE = 20
_OTHER_LANGUAGE_NATS = 1.2
"""By so much a letter another language must fit better. Sister texts such as kanji lists differ by less."""


def page_warnings(glyph_page: GlyphPage, language: LanguageChoice) -> list[str]:
    letters = "".join(char for line in glyph_page.lines for char in line.text if is_cjk_letter(char))
    if len(letters) < _LETTERS_TO_JUDGE:
        return []
    if usual_legibility(glyph_page.lines) < _ILLEGIBLE:
        return ["the text reads as garbage: the scan may be too poor, or in a script that cjkpost does not know"]
    if (given := language.profiles) and (fitting := detect_language(letters)) and fitting not in given:
        fit, *given_fits = (ngram_model(profile).mean_log_p(letters) for profile in (fitting, *given))
        if fit > max(given_fits) + _OTHER_LANGUAGE_NATS:
            return [f"the text does not read as {given[0].title}, but as {fitting.title}: give -l {fitting.name}"]
    return []


def complaints(page: Page) -> list[str]:
    """Return what a user must be told about the page."""
    boxes = "; ".join(",".join(map(str, box)) for box in page.unread)
    return [*page.warnings, *([f"what looks like text could not be read at {boxes}"] if boxes else [])]
