"""Misread digits, Latin letters and marks, where the notation around them leaves no doubt."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from dictionaries.language.ngrams import NgramModel
from dictionaries.language.scripts import HIRAGANA, KATAKANA, is_han
from postproc.candidates.text.protection import UNITS

_CIRCLED = "[①-⑳⓪]"
_CIRCLED_NUMBER = re.compile(f"[0-9]*{_CIRCLED}(?:{_CIRCLED}|[0-9])*(?=[年月日時分円歳%])")
_DATE_GOES_ON = re.compile(f"年(?:{_CIRCLED}|[0-9])+月|月(?:{_CIRCLED}|[0-9])+日")
_DATE_SO_FAR = re.compile(f"(?:(?:{_CIRCLED}|[0-9])[年月]|令和|平成|昭和)$")
_LETTER_IN_A_NUMBER = re.compile(f"(?<![A-Za-z0-9_./\\-])[1-9][0-9,]*(?:[OoIl][0-9,]*)+(?=[{UNITS}])")
_AS_DIGITS = str.maketrans("OoIl", "0011")
_GROUPED = re.compile(r"(?<![A-Za-z0-9.,])[1-9][0-9]{0,2}(?:[.,][0-9]{3}){2,}(?![0-9]|[.,][0-9])")
_WITH_COMMAS = re.compile(r"[0-9],[0-9]{3}(?![0-9])")
_TOKEN = re.compile(r"(?<![A-Za-z0-9_/@\\\-.])[A-Za-z0-9]{2,}(?![A-Za-z0-9_@]|[\-.][A-Za-z0-9])")
"""A Latin word that is no part of an address or a part number."""
_DIGIT_IN_A_WORD = re.compile("[A-Za-z]+[01][A-Za-z]+")
_QUOTATION = re.compile('[“"][^“”"。]{1,30}[”"]')
_KANA = f"[{HIRAGANA}{KATAKANA}]"
_LONG_VOWEL_AT_A_NUMBER = re.compile(f"(?<!{_KANA})(?<!{_KANA} )ー(?= ?[0-9])|(?<=[0-9])ー")
_CLOSER_OF = dict(zip("([{〈《【〔", ")]}〉》】〕", strict=True))
_BRACKET_OR_STOP = re.compile("[][(){}〈〉《》【】〔〕。]")
_LONGEST_ASIDE = 40
"""In characters: about a line."""
_INTERVAL = re.compile("[ -~∞π]*[,;][ -~∞π]*")
"""Mathematics pairs unlike brackets on purpose, as in [0, 1)."""
_SKELETON = str.maketrans("01l", "OII")
"""Makes the spellings that print alike equal."""
_LEAST_LETTERS = 4
_LEAST_WORD_LOG_P = -2.9
"""A character. English words that the corpus knows are likelier than this, and identifiers less likely."""
_LEAST_MAJORITY = 3
"""A document's habit needs so many cases, and so many times those against it. Chosen by eye."""


class Rewrite(NamedTuple):
    start: int
    end: int
    text: str


class _Mended(NamedTuple):
    match: re.Match[str]
    right: str


def rewrites(text: str, model: NgramModel) -> Iterator[Rewrite]:
    """Yield each character of a folded text that its notation says is another. The text keeps its spaces."""
    marks = (*_quotations(text), *_dashes(text), *_brackets(text))
    for match, right in (*_numbers(text), *_separators(text), *_words(text, model), *marks):
        if len(right) != len(match[0]):
            yield Rewrite(*match.span(), right)
            continue
        for place, char in enumerate(right, match.start()):
            if char != text[place]:
                yield Rewrite(place, place + 1, char)


def _numbers(text: str) -> Iterator[_Mended]:
    """Some of Tesseract's Japanese models print ⑳①⑨年 for 2019年. But ①日本 is an item of a list, and ①②月 two."""
    for match in _CIRCLED_NUMBER.finditer(text):
        values = [unicodedata.numeric(char) for char in match[0]]
        could_be_items = not any(char.isascii() for char in match[0]) and all(
            first < second for first, second in pairwise(values)
        )
        in_a_date = _DATE_GOES_ON.match(text, match.end()) or _DATE_SO_FAR.search(
            text[max(0, match.start() - 2) : match.start()]
        )
        # In ①2019年 the circle numbers an item.
        numbers_an_item = len(match[0]) > 1 and match[0][1:].isascii()
        if (in_a_date or not could_be_items) and not numbers_an_item:
            yield _Mended(match, unicodedata.normalize("NFKC", match[0]))
    for match in _LETTER_IN_A_NUMBER.finditer(text):
        yield _Mended(match, match[0].translate(_AS_DIGITS))


def _separators(text: str) -> Iterator[_Mended]:
    """A number has one decimal point at most, and it comes last. This holds where the document groups with commas."""
    for match in _GROUPED.finditer(text) if _WITH_COMMAS.search(text) else ():
        groups = re.split("[.,]", match[0])
        could_be_an_ip_address = len(groups) == 4 and max(map(int, groups)) < 256
        before_last_mark = match[0][: -len(".000")]
        if "." in before_last_mark and not could_be_an_ip_address:
            yield _Mended(match, ",".join(groups))


def _quotations(text: str) -> Iterator[_Mended]:
    """A quotation opens and closes in one style. Where several do not, the straight marks are all the engine's."""
    quotations = list(_QUOTATION.finditer(text))
    mixed = [match for match in quotations if match[0].count('"') == 1]
    for match in quotations if len(mixed) >= _LEAST_MAJORITY else ():
        if any(map(is_han, match[0])):
            yield _Mended(match, f"“{match[0][1:-1]}”")


def _dashes(text: str) -> Iterator[_Mended]:
    """ー lengthens the vowel of a kana. At a number and after no kana, as in ー17ー, it is a dash."""
    return (_Mended(match, "-") for match in _LONG_VOWEL_AT_A_NUMBER.finditer(text))


def _brackets(text: str) -> Iterator[_Mended]:
    """A round bracket that has no partner but one of another kind, as in 〈甲), had a round one."""
    unpaired: list[re.Match[str]] = []
    for mark in _BRACKET_OR_STOP.finditer(text):
        if unpaired and _CLOSER_OF.get(unpaired[-1][0]) == mark[0]:
            unpaired.pop()
        else:
            unpaired.append(mark)
    for index, (opener, closer) in enumerate(pairwise(unpaired)):
        aside = text[opener.end() : closer.start()]
        face_each_other = opener[0] in _CLOSER_OF and closer[0] in _CLOSER_OF.values()
        if not (face_each_other and 0 < len(aside) <= _LONGEST_ASIDE) or _INTERVAL.fullmatch(aside):
            continue
        # In 【注意 1)火気 2)水気】 the round brackets number items, and the other has its partner further on.
        following = (mark[0] for mark in unpaired[index + 2 : index + _LONGEST_ASIDE] if mark[0] != closer[0])
        if next(following, None) == _CLOSER_OF[opener[0]]:
            continue
        if closer[0] == ")":
            yield _Mended(opener, "(")
        elif opener[0] == "(":
            yield _Mended(closer, ")")


def _words(text: str, model: NgramModel) -> Iterator[_Mended]:
    """O, 0, I, l and 1 print alike. The document's usual spelling decides, or else whether the letters make a word."""
    tokens = list(_TOKEN.finditer(text))
    counts = Counter(token[0] for token in tokens)
    usual = {word.translate(_SKELETON): word for word, _ in counts.most_common()[::-1] if word.isalpha()}
    for token in tokens:
        word = token[0]
        rival = usual.get(word.translate(_SKELETON), word)
        # 10 is a number whatever the document says of IO, and O2 or L1 is a symbol.
        is_symbol = word[-1].isdigit() and len(word) < 3
        digits = sum(map(str.isdigit, word))
        # Al may be meant beside AI, so it must be outvoted clearly. 1T beside IT is hardly meant.
        needed = max(_LEAST_MAJORITY, counts[word] / _LEAST_MAJORITY) if digits else _LEAST_MAJORITY * counts[word]
        if counts[rival] >= needed and digits <= 1 and not is_symbol:
            yield _Mended(token, rival)
        elif _DIGIT_IN_A_WORD.fullmatch(word) and len(word) >= _LEAST_LETTERS:
            spellings = [word.replace("0", zero).replace("1", one) for zero, one in ("OI", "ol", "oi")]
            cased = [spelling for spelling in spellings if spelling.isupper() or spelling[1:].islower()]
            best = max(cased, key=lambda spelling: _log_p(spelling, model), default=None)
            if best and _log_p(best, model) > _LEAST_WORD_LOG_P:
                yield _Mended(token, best)


def _log_p(word: str, model: NgramModel) -> float:
    """Return the mean over the letters after the first, in whichever case the corpus knows the word best."""
    forms = {word, word.lower(), word.capitalize()}
    return max(model.advance(model.step((), form[0])[1], form[1:])[0] for form in forms) / (len(word) - 1)
