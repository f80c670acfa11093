"""Turns the bytes of a user's text file into text. Every reader of such files comes through here."""

from __future__ import annotations

import codecs
import re
from typing import NamedTuple

from dictionaries.base.errors import InputError, UsageError
from dictionaries.base.limits import MAX_LINE_CHARACTERS
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.scripts import compose, fold

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"), ("\ufeff".encode("gb18030"), "gb18030"),
)  # fmt: skip
_DECLARED = re.compile(rb"""\s*(?:<\?xml[^>]*encoding|<(?s:.){0,1000}?<meta[^>]*charset)\s*=\s*["']?([\w-]+)""")
_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "euc_kr": "cp949"}
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_UNMARKED_WIDE = ("utf-16-le", "utf-16-be")
_SURE_NATS = 4.0
_WORST_NATS = -13.0
"""No real text is less likely than this, for each of its non-ASCII characters."""


class _Guess(NamedTuple):
    score: float
    encoding: str
    text: str
    letters: int


def decode(data: bytes, name: str, profile: Profile | None = None, encoding: str | None = None) -> str:
    """Decode by the byte-order mark, else as told or declared, else as the likeliest text of the language."""
    if encoding:
        try:
            "a".encode(encoding)
        except LookupError:
            raise UsageError(f"unknown encoding {encoding!r}") from None
    chosen = next((own for mark, own in _MARKS if data.startswith(mark)), encoding)
    text = _decode_as(data, chosen, name) if chosen else _detect(data, name, profile)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"{name}: not a text file: line {line} holds the control byte {ord(control[0]):#04x} "
            "(for an image or PDF, use `cjkpost ocr`)"
        )
    if len(text) > MAX_LINE_CHARACTERS and max(map(len, text.splitlines())) > MAX_LINE_CHARACTERS:
        raise InputError(f"{name}: a line is over the limit of {MAX_LINE_CHARACTERS:,} characters")
    return text.removeprefix("\ufeff")


def _decode_as(data: bytes, encoding: str, name: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{name}, line {line}: not valid {encoding} ({error.reason}); try --encoding") from None
    except UnicodeError as error:
        raise InputError(f"{name}: not valid {encoding} ({error})") from None


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        text = data.decode(_SUPERSETS.get(codecs.lookup(encoding).name, encoding))
    except (UnicodeError, LookupError):
        return None
    return None if _CONTROL.search(text) else text


def _detect(data: bytes, name: str, profile: Profile | None) -> str:
    if b"\x1b$" in data and (text := _attempt(data, "iso2022_jp_ext")) is not None:
        return text
    utf8 = _attempt(data, "utf-8")
    # A few legacy bytes can be valid UTF-8 by chance, but then they spell no CJK.
    if utf8 is not None and (utf8.isascii() or len(data) > 200 or max(utf8) > "\u2000"):
        return utf8
    if utf8 is None and (declared := _DECLARED.match(data)) and (text := _attempt(data, declared[1].decode())):
        return text
    guesses = _guesses(data, [profile] if profile else list(PROFILES.values()))
    if utf8 is not None and (not guesses or guesses[0].score < -7 * guesses[0].letters or max(utf8) < "\u0180"):
        return utf8
    if utf8 is None and (damaged := data.decode(errors="replace")).count("\ufffd") * 4 < len(data) - len(damaged) - 4:
        _decode_as(data, "utf-8", name)
    if not guesses or guesses[0].score < _WORST_NATS * guesses[0].letters:
        if _CONTROL.search(data.decode("latin-1")):
            return data.decode("latin-1")
        tried = f"an encoding of {profile.title}" if profile else "a Chinese, Japanese or Korean encoding"
        raise InputError(f"{name}: not UTF-8, UTF-16 or {tried}; name the encoding with --encoding")
    best, *others = guesses
    rival = next((guess for guess in others if guess.text != best.text), None)
    if rival and best.score - rival.score < _SURE_NATS:
        raise InputError(
            f"{name}: the encoding is ambiguous: {best.encoding} gives {best.text[:12]!r} and {rival.encoding} "
            f"gives {rival.text[:12]!r}; choose with --encoding{'' if profile else ' or -l'}"
        )
    return best.text


def _guesses(data: bytes, profiles: list[Profile]) -> list[_Guess]:
    found = []
    for profile in profiles:
        for encoding in (*_UNMARKED_WIDE, *profile.encodings):
            if (text := _attempt(data, encoding)) is None:
                continue
            if encoding in _UNMARKED_WIDE and data.count(0) * 8 > len(data) and text.count("\n") + text.count(" "):
                return [_Guess(0, encoding, text, 1)]
            sample = re.sub("[\0-\x7f]+", "\n", text[:400_000])[:3000]
            # Most bytes of other encodings are valid half-width kana, which must not pass for free.
            penalty = sum(3 for char in sample if "\uff61" <= char <= "\uff9f")
            sample = fold(compose(sample)).replace(" ", "").strip("\n")
            found.append(
                _Guess(ngram_model(profile).mean_log_p(sample) * len(sample) - penalty, encoding, text, len(sample))
            )
            if encoding == "cp950":
                break  # Big5-HKSCS differs in a few signs only, so it is the fallback and no rival.
    return sorted(found, key=lambda guess: -guess.score)
