"""Turns the bytes of a user's text file into text. Every reader of such files comes through here.

Legacy encodings are told apart by the shipped language models, and not by charset-normalizer: of 420 lists of 1, 3
or 10 words, that misread 126, while this misreads none and asks about 10.
"""

from __future__ import annotations

import codecs
import re
from typing import NamedTuple

from dictionaries.errors import InputError, UsageError
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.scripts import compose, fold
from dictionaries.limits import MAX_LINE_CHARACTERS

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"), (codecs.BOM_UTF32_BE, "utf-32-be"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be"), ("\ufeff".encode("gb18030"), "gb18030"),
)  # fmt: skip
_DECLARED = re.compile(rb"""\s*(?:<\?xml[^>]*encoding|<(?s:.){0,1000}?<meta[^>]*charset)\s*=\s*["']?([\w-]+)""")
_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "euc_kr": "cp949"}
_WITHOUT_MARK = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
"""The codecs on the left would add a mark to a file that had none."""
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_UNMARKED_WIDE = ("utf-16-le", "utf-16-be")
_LEGACY = tuple(dict.fromkeys(encoding for profile in PROFILES.values() for encoding in profile.encodings))
# The limits below were set by hand.
_SURE_NATS = 4.0
"""The best reading must be some fifty times as likely as the next, or the user is asked."""
_FOREIGN_NATS = 8.0
"""The cost of an encoding that is not the language's own, such as GBK for traditional characters."""
_HALF_WIDTH_KANA_NATS = 3
"""Most bytes of other encodings are valid half-width kana, which must not pass for free."""
_PLAUSIBLE_NATS = -7.0
"""For each character. A legacy reading must be this likely to beat valid UTF-8."""
_CHANCE_UTF8_BYTES = 200
"""Nothing longer is valid UTF-8 by chance."""
_SAMPLE_CHARACTERS, _SAMPLE_WITHIN = 3000, 400_000
_WORST_NATS = -13.0
"""No real text is less likely than this, for each of its non-ASCII characters."""
_END_OF_LATIN, _END_OF_ALPHABETS = "\u0180", "\u2000"
_WIDE_ZERO_SHARE = 1 / 8
"""Only UTF-16 has so many zero bytes."""
_SAVED_BYTES_AN_ERROR = 4


class Decoded(NamedTuple):
    text: str
    encoding: str
    mark: bytes = b""
    """The byte-order mark that the file began with."""


class _Guess(NamedTuple):
    score: float
    decoded: Decoded
    letters: int

    def beats(self, nats_a_letter: float) -> bool:
        return self.score >= nats_a_letter * self.letters


def decode(data: bytes, name: str, profile: Profile | None = None, encoding: str | None = None) -> str:
    """Decode by the byte-order mark, else as told or declared, else as the likeliest text of the language."""
    return decode_fully(data, name, profile, encoding).text


def decode_fully(data: bytes, name: str, profile: Profile | None = None, encoding: str | None = None) -> Decoded:
    """Decode as `decode` does, and tell how, so that the file can be written again in the same way."""
    if encoding:
        try:
            "a".encode(encoding)
        except LookupError:
            raise UsageError(f"unknown encoding {encoding!r}") from None
        encoding = _WITHOUT_MARK.get(codecs.lookup(encoding).name, codecs.lookup(encoding).name)
    mark, chosen = next(((mark, marked) for mark, marked in _MARKS if data.startswith(mark)), (b"", encoding))
    if chosen:
        decoded = Decoded(_decode_as(data[len(mark) :], chosen, name), chosen, mark)
    else:
        decoded = _detect(data, name, profile)
    text = decoded.text
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"{name}: not a text file: line {line} holds the control byte {ord(control[0]):#04x} "
            "(for an image or PDF, use `cjkpost ocr`)"
        )
    if len(text) > MAX_LINE_CHARACTERS and max(map(len, text.splitlines())) > MAX_LINE_CHARACTERS:
        raise InputError(f"{name}: a line is over the limit of {MAX_LINE_CHARACTERS:,} characters")
    return decoded._replace(text=text.removeprefix("\ufeff"))


def _decode_as(data: bytes, encoding: str, name: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{name}, line {line}: not valid {encoding} ({error.reason}); try --encoding") from None
    except UnicodeError as error:
        raise InputError(f"{name}: not valid {encoding} ({error})") from None


def _attempt(data: bytes, encoding: str) -> Decoded | None:
    try:
        encoding = codecs.lookup(encoding).name
        encoding = _SUPERSETS.get(encoding, encoding)
        text = data.decode(encoding)
    except (UnicodeError, LookupError):
        return None
    return None if _CONTROL.search(text) else Decoded(text, encoding)


def _detect(data: bytes, name: str, profile: Profile | None) -> Decoded:
    if b"\x1b$" in data and (escaped := _attempt(data, "iso2022_jp_ext")):
        return escaped
    utf8 = _attempt(data, "utf-8")
    # A few legacy bytes can be valid UTF-8 by chance, but then they spell no CJK.
    if utf8 and (utf8.text.isascii() or len(data) > _CHANCE_UTF8_BYTES or max(utf8.text) > _END_OF_ALPHABETS):
        return utf8
    if not utf8 and (declared := _DECLARED.match(data)) and (as_declared := _attempt(data, declared[1].decode())):
        return as_declared
    guesses = _guesses(data, [profile] if profile else list(PROFILES.values()))
    if utf8 and (not guesses or not guesses[0].beats(_PLAUSIBLE_NATS) or max(utf8.text) < _END_OF_LATIN):
        return utf8
    if not utf8 and _is_mostly_utf8(data):
        _decode_as(data, "utf-8", name)  # Raises, with the line of the damage.
    if not guesses or not guesses[0].beats(_WORST_NATS):
        if _CONTROL.search(data.decode("latin-1")):
            return Decoded(data.decode("latin-1"), "latin-1")  # The caller refuses it, naming the control byte.
        language = profile.title if profile else "Chinese, Japanese or Korean"
        raise InputError(f"{name}: not UTF-8, UTF-16 or an encoding of {language}; name the encoding with --encoding")
    best, *others = guesses
    rival = next((guess for guess in others if guess.decoded.text != best.decoded.text), None)
    if rival and best.score - rival.score < _SURE_NATS:
        readings = (f"{guess.decoded.encoding} gives {guess.decoded.text[:12]!r}" for guess in (best, rival))
        raise InputError(
            f"{name}: the encoding is ambiguous: {' and '.join(readings)}; "
            f"choose with --encoding{'' if profile else ' or -l'}"
        )
    return best.decoded


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether the bytes saved by valid sequences far outnumber the invalid ones."""
    damaged = data.decode(errors="replace")
    return (damaged.count("\ufffd") + 1) * _SAVED_BYTES_AN_ERROR < len(data) - len(damaged)


def _guesses(data: bytes, profiles: list[Profile]) -> list[_Guess]:
    """Return each reading of the bytes under each language's model, the likeliest first."""
    readings = {encoding: _attempt(data, encoding) for encoding in (*_UNMARKED_WIDE, *_LEGACY)}
    if readings["cp950"]:
        del readings["big5hkscs"]  # It differs in a few signs only, so it is the fallback and no rival.
    found = []
    for encoding, decoded in readings.items():
        if decoded is None:
            continue
        text, is_wide = decoded.text, encoding in _UNMARKED_WIDE
        if is_wide and data.count(0) > _WIDE_ZERO_SHARE * len(data) and ("\n" in text or " " in text):
            return [_Guess(0, decoded, 1)]
        sample = re.sub("[\0-\x7f]+", "\n", text[:_SAMPLE_WITHIN])[:_SAMPLE_CHARACTERS]
        kana_cost = _HALF_WIDTH_KANA_NATS * sum("\uff61" <= char <= "\uff9f" for char in sample)
        sample = fold(compose(sample)).replace(" ", "").strip("\n")
        for profile in profiles:
            cost = kana_cost + (0 if is_wide or encoding in profile.encodings else _FOREIGN_NATS)
            found.append(_Guess(ngram_model(profile).mean_log_p(sample) * len(sample) - cost, decoded, len(sample)))
    return sorted(found, key=lambda guess: -guess.score)
