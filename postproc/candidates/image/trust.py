"""How far a file is believed against its image: as far as the two agree on the rest of the page.

The weights were fitted with Tesseract as the witness. By Bayes' rule, a witness that errs a tenth as often
lowers the odds of each change to a tenth.
"""

from __future__ import annotations

import math
import re
import unicodedata

from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_latin_or_digit
from dictionaries.language.variants import usual_forms
from postproc.text.editing import Change
from postproc.text.markup import markup_spans

_TESSERACTS_ERROR_RATE = 0.04
"""Roughly, on the sample pages."""
_PRIOR_ERROR_RATE, _PRIOR_CHARACTERS = 0.005, 50
"""A page counts as if it had so many characters more, as a good engine reads them. Set by hand."""
_DELETION_CAUTION = 3
"""The trust in a file counts so many times against a deletion. Set by hand."""
_ROUNDS = 5
_LEAST_CHANCE = 1e-4
"""Confidences are rounded to four places."""
_LOWEST_LOG_ODDS = -30
_LONGEST_CHANGE = 4
"""A longer difference is a matter of layout, or of a part that one program skipped."""
_STYLES = re.compile(
    """(["'“”‘’`])|([·ㆍ・‧•∙.…])|([-–—―‐−─ー一_])|([~〜∼])|([〇○◯O0ㅇ])|([□口ㅁ☐])|([/╱∕⁄])|([|│┃])"""
)
"""Each group has characters that print alike, so that the image cannot say which the file should have."""


def is_a_dispute(old: str, new: str, profile: Profile) -> bool:
    """Whether the image really reads otherwise than the file, and not just in another width, style, form or spacing."""
    # Whole words that only one side has are cells in another order, more often than errors.
    short = max(len(old), len(new)) <= (_LONGEST_CHANGE if old and new else 1)
    # A file that has the usual form for an old one was most likely meant to.
    modernised = "".join(usual_forms(profile).get(char, char) for char in new)
    return short and _as_printed(old) not in (_as_printed(new), _as_printed(modernised))


def is_beyond_the_image(line: str, change: Change) -> bool:
    """Whether the change touches what the glyph model cannot judge, such as markup, leaders and subscripts."""
    old, before = line[change.start : change.end], line[: change.start][-1:]
    # A letter that is small and low is read as a stop or a comma.
    in_a_symbol = is_latin_or_digit(old) and is_latin_or_digit(before) and before.isalpha()
    if in_a_symbol and change.new and not any(map(str.isalnum, change.new)):
        return True
    # Narrow letters and digits merge with their neighbours in a poor picture, and 100% would become 00%.
    sides = before + line[change.end :][:1]
    if not change.new and is_latin_or_digit(old) and old not in sides and any(map(is_latin_or_digit, sides)):
        return True
    # A dot beside a leader belongs to it.
    reach = int(not (old + change.new).isalnum())
    return any(start - reach < change.end and change.start < end + reach for start, end in markup_spans(line))


def _as_printed(text: str) -> str:
    # A style is looked for before NFKC, which splits … up, and after it, which makes Ｏ an O.
    styled = _STYLES.sub(lambda match: chr(match.lastindex or 0), text)
    return _STYLES.sub(lambda match: chr(match.lastindex or 0), unicodedata.normalize("NFKC", styled)).replace(" ", "")


def trusted(disputes: list[Change], matched: int, misreadings: float = 0) -> list[float]:
    """Return the chance that the image is right in each dispute, on a page with so many characters in both.

    So many disputes as the image's own reading is expected to have `misreadings` say nothing against the file.
    """
    log_odds = [_against_tesseract(change) for change in disputes]
    # Where a good file has a character more, it is nearly always the image's reading that lost it.
    cautions = [1 if change.new else _DELETION_CAUTION for change in disputes]
    rate, chances = _TESSERACTS_ERROR_RATE, []
    # The file's error rate and the chances follow from each other, so they are estimated in turns.
    for _ in range(_ROUNDS):
        shift = min(math.log(rate / _TESSERACTS_ERROR_RATE), 0)
        chances = [
            1 / (1 + math.exp(-odds - caution * shift)) for odds, caution in zip(log_odds, cautions, strict=True)
        ]
        files_errors = max(sum(chances) - misreadings, 0)
        rate = (files_errors + _PRIOR_ERROR_RATE * _PRIOR_CHARACTERS) / (matched + _PRIOR_CHARACTERS)
    return [round(chance, 4) for chance in chances]


def _against_tesseract(change: Change) -> float:
    """The new reading must be likely in itself and likelier than the file's, and it is the image that must say so."""
    confidence = min(max(change.confidence, _LEAST_CHANCE), 1 - _LEAST_CHANCE)
    seen = change.evidence.get("glyph", 0.0) + change.evidence.get("template", 0.0)
    return max(min(math.log(confidence / (1 - confidence)), sum(change.evidence.values()), seen), _LOWEST_LOG_ODDS)
