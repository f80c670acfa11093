"""Cuts text into words as users know them: with jieba, with fugashi and UniDic, or for Korean with our lexicon.

Correction needs none of this, so the libraries are loaded only when words are asked for.
"""

from __future__ import annotations

import math
import re
import shlex
import threading
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

from dictionaries.errors import MissingDependencyError
from dictionaries.language.lexicon import KOREAN_VERB_MAKERS, NOMINAL, Lexicon, Pos, lexicon
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import fold, is_cjk_letter

UNIDIC_TAGS = {
    "固有名詞": Pos.NAME, "数詞": Pos.NUMBER, "名詞": Pos.NOUN, "動詞": Pos.VERB, "形容詞": Pos.ADJECTIVE,
    "形状詞": Pos.ADJECTIVE, "副詞": Pos.ADVERB, "接頭辞": Pos.PREFIX, "接尾辞": Pos.SUFFIX, "助詞": Pos.PARTICLE,
    "助動詞": Pos.AUXILIARY,
}  # fmt: skip
_PHRASE = re.compile(r"\S{1,2000}")
"""MeCab's memory grows with the length of what it is given."""
_UNREADABLE = re.compile("[\0\ud800-\udfff]")
"""MeCab takes UTF-8 that a zero ends."""
_KOREAN_NOUN_SUFFIXES = frozenset("성화률율권자제론형용계료비품부과국실원관법세금액량력별")
_TOTAL_COUNT = 10**9
"""jieba wants counts. Out of so many words, even our rarest has one."""
_FUNCTION_WORD_FREQUENCY = 10
"""In 10,000 words."""
_JAPANESE_LOCK = threading.Lock()
"""A tagger's nodes are overwritten by its next call."""


class Token(NamedTuple):
    start: int
    end: int
    pos: int
    dictionary_form: str


def tokens(text: str, profile: Profile) -> Iterator[Token]:
    """Yield the words of a text. They cover all of it but its white space."""
    analyse = _ANALYSERS[profile.name]
    for phrase in _PHRASE.finditer(text):
        for start, end, pos, form in analyse(_UNREADABLE.sub("\ufffd", phrase[0]), profile):
            yield Token(phrase.start() + start, phrase.start() + end, _common_pos(form, pos), form)


def _common_pos(word: str, pos: int) -> int:
    """The libraries differ in what they call numbers, signs and Latin words."""
    if any(map(is_cjk_letter, word)):
        return pos
    return Pos.FOREIGN if any(map(str.isalpha, word)) else Pos.NUMBER if word[:1].isdigit() else Pos.BOUNDARY


def _missing(error: ImportError) -> MissingDependencyError:
    return MissingDependencyError(f"cutting text into words needs {error.name}: pip install jieba fugashi unidic-lite")


class _WordCounts:
    """Our lexicon in the shape of jieba's table: a count for each word, and 0 for each beginning of one."""

    def __init__(self, words: Lexicon) -> None:
        self._look_up = words.look_up

    def __contains__(self, spelling: str) -> bool:
        return self._look_up(spelling).may_go_on

    def __getitem__(self, spelling: str) -> int:
        entry = self._look_up(spelling).entry
        return math.ceil(_TOTAL_COUNT * math.exp(entry.log_p)) if entry else 0

    get = __getitem__


@cache
def _jieba(profile: Profile) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # It imports pkg_resources, which warns.
            import jieba
    except ImportError as error:
        raise _missing(error) from error
    tokenizer = jieba.Tokenizer()
    # Left to itself, jieba logs to standard error and loads a cache that anyone may write from the temporary folder.
    # Its list has simplified characters only; our traditional lexicon holds the same list, converted.
    if profile.name == "chi_sim":
        tokenizer.FREQ, tokenizer.total = tokenizer.gen_pfdict(tokenizer.get_dict_file())
    else:
        tokenizer.FREQ, tokenizer.total = _WordCounts(lexicon(profile)), _TOTAL_COUNT
    tokenizer.initialized = True
    return tokenizer


def _chinese(phrase: str, profile: Profile) -> Iterator[Token]:
    for word, start, end in _jieba(profile).tokenize(phrase):
        # The lexicon has jieba's tags. The words that jieba finds beyond its list are mostly names.
        entry = lexicon(profile).look_up(word).entry
        pos = entry.pos if entry else Pos.UNKNOWN
        if entry and len(word) == 1 and entry.frequency > _FUNCTION_WORD_FREQUENCY and pos in NOMINAL:
            pos = Pos.FUNCTION  # jieba's list has 於 as a surname and 时 as a noun.
        yield Token(start, end, pos, word)


@cache
def _fugashi() -> Any:
    try:
        import fugashi
        import unidic_lite
    except ImportError as error:
        raise _missing(error) from error
    # Left to itself, fugashi prefers the full UniDic, which may be installed without its data.
    return fugashi.Tagger(shlex.join(["-d", unidic_lite.DICDIR, "-r", f"{unidic_lite.DICDIR}/mecabrc"]))


def _japanese(phrase: str, profile: Profile) -> Iterator[Token]:
    with _JAPANESE_LOCK:
        nodes = [(node.surface, node.feature) for node in _fugashi()(phrase)]
    end = 0
    for surface, feature in nodes:
        start = phrase.index(surface, end)
        end = start + len(surface)
        pos = UNIDIC_TAGS.get(feature.pos2) or UNIDIC_TAGS.get(feature.pos1, Pos.OTHER)
        if pos == Pos.NOUN and feature.pos3 == "副詞可能":
            pos = Pos.ADVERB  # 来月 and 場合 stand before a noun without making a compound.
        elif pos == Pos.SUFFIX and feature.pos2 in ("動詞的", "形容詞的"):
            pos = Pos.AUXILIARY
        yield Token(start, end, pos, (feature.orthBase or surface) if pos in (Pos.VERB, Pos.ADJECTIVE) else surface)


def _korean(phrase: str, profile: Profile) -> Iterator[Token]:
    for start, end, pos, _ in lexicon(profile).parse(fold(phrase)).words:
        word = phrase[start:end]
        if len(word) > 2 and word.endswith(KOREAN_VERB_MAKERS) and word[:-1] in lexicon(profile):
            yield Token(start, end - 1, Pos.NOUN, word[:-1])
            yield Token(end - 1, end, Pos.AUXILIARY, word[-1])
        else:
            # Kiwi tags the endings that make a verb of a noun as suffixes, like those that make another noun.
            yield Token(
                start, end, Pos.AUXILIARY if pos == Pos.SUFFIX and word not in _KOREAN_NOUN_SUFFIXES else pos, word
            )


_ANALYSERS: dict[str, Callable[[str, Profile], Iterator[Token]]] = {
    "chi_sim": _chinese,
    "chi_tra": _chinese,
    "jpn": _japanese,
    "kor": _korean,
}
