"""Text for synthetic lines: the corpus, and the figures, codes and addresses that it is short of."""

from __future__ import annotations

import re
import string
from functools import cache
from random import Random

from dictionaries.language.scripts import narrow_kana, widen
from training.charsets import FOREIGN_LETTERS, LOWERED, PINYIN_VOWELS, RAISED, symbols
from training.corpus import FOLDERS, running_text
from training.paths import WORK

_UNITS = "% % % ‰ ℃ ° m cm mm kg g ml mL L km GB MB kΩ μm Hz V W kW m² m³ ㎡ ㎏ ppm dB".split()
_DOMAINS = "com org co.jp gov.cn or.kr".split()
_INITIALS = "b p m f d t n l g k h j q x zh ch sh r z c s y w".split()
_KATAKANA = (
    "".join(map(chr, range(ord("ァ"), ord("ン") + 1))).translate(str.maketrans("", "", "ヮヰヱ"))
    + "ーーーンンッャュョィ"
)


@cache
def latin_phrases() -> list[str]:
    """Return the distinct stretches of Latin words in the corpus."""
    path = WORK / "latin.txt"
    if not path.exists():
        pattern = re.compile(r"[A-Za-z][A-Za-z'-]{1,15}(?:,? [A-Za-z][A-Za-z'-]{0,15}){0,12}")
        found = {phrase for lang in FOLDERS for phrase in pattern.findall(running_text(lang))}
        path.write_text("\n".join(sorted(found)), encoding="utf-8")
    return path.read_text(encoding="utf-8").split("\n")


_BRACKETS = ("（）", "（）", "()", "()", "【】", "【】", "〔〕", "[]", "『』", "「」", "《》")


def prose(lang: str, rng: Random, length: int) -> str:
    text = running_text(lang)
    start = rng.randrange(len(text) - length)
    return text[start : start + length].replace("\n", rng.choice(["", "\u3000"]))


def english(rng: Random, length: int) -> str:
    text = ""
    while len(text) < length:
        phrase = max(rng.choices(latin_phrases(), k=rng.choice([1, 6])), key=lambda phrase: phrase.count(" "))
        text += phrase + rng.choice([" ", " ", " ", ", ", ". ", "; ", ": ", f" {number(rng)} ", " (", ") "])
    return (text.upper() if rng.random() < 0.12 else text)[:length].strip()


def number(rng: Random) -> str:
    value, kind = 10 ** rng.uniform(0, rng.choice([2, 4, 9])), rng.random()
    if kind < 0.15:
        mark = rng.choice("-/.")
        return f"{rng.randint(1900, 2040)}{mark}{rng.randint(1, 12):02}{mark}{rng.randint(1, 31):02}"
    if kind < 0.22:
        return f"{rng.randrange(24):02}:{rng.randrange(60):02}"
    if kind < 0.32:
        return rng.choice("- ").join(_drawn(string.digits + "00", rng, 3, 4) for _ in range(3))
    text = f"{value:{rng.choice([',.0f', ',.2f', '.0f', '.1f', '.2f'])}}"
    return rng.choice([text] * 6 + [f"({text})", rng.choice("-+¥$₩▲△±≤≥") + text, text + rng.choice(_UNITS)] * 2)


def amount(rng: Random) -> str:
    """Return an entry of a financial statement or a receipt."""
    text = f"{10 ** rng.uniform(0, rng.choice([3, 6, 11])):{rng.choice([',.0f', ',.2f'])}}"
    blank = rng.choice(["", "", "", " "])
    signed = rng.choice(["-", "-", "$", "$ ", "¥", "￥", "￥", "₩", "△", "▲", "NT$"]) + text
    return rng.choice([text, text, text, f"({blank}{text})", f"({blank}{signed})", signed, signed, f"{text}%", "-"])


def figures(rng: Random) -> str:
    """Return numbers that real spaces part, beside which a space inside a number must be told."""
    makers = (
        lambda: " ".join(amount(rng) for _ in range(3)),
        lambda: " ".join(amount(rng) for _ in range(3)),
        lambda: " ".join(amount(rng) for _ in range(3)),
        lambda: ", ".join(str(rng.randrange(rng.choice([30, 1000, 2030]))) for _ in range(3)),
        lambda: f"{rng.randint(1950, 2040)}. {rng.randint(1, 12)}. {rng.randint(1, 31)}.",
        lambda: f"{rng.randint(1, 12)}. {rng.randint(1950, 2040)}",
        lambda: ".".join(str(rng.randint(1, 12)) for _ in range(rng.randint(2, 4))),
        lambda: _drawn(string.digits, rng, 4, 12),
        lambda: _code(rng),
    )
    return rng.choice(makers)()


def foreign_name(rng: Random) -> str:
    """Return a made-up Russian or Greek word, with the letters that have no class as their look-alikes."""
    if rng.random() < 0.7:
        capitals, small = "ABEKMHOPCTXΓΠΦ", "aaaaeeeoooopcyxφ"
        own = [char for char in FOREIGN_LETTERS if char >= "\u0400"] + list("ввииннтлк")
    else:
        capitals, small = "ABEHKMNOTΓΔΛΦΣΩ", "oooóααβγδεζηθλμξπρστφχψω"
        own = [char for char in FOREIGN_LETTERS if char < "\u0400"]
    capitals, small = capitals + "".join(filter(str.isupper, own)) * 2, small + "".join(filter(str.islower, own))
    return rng.choice(capitals) + _drawn(capitals if rng.random() < 0.1 else small, rng, 3, 9)


def program(rng: Random) -> str:
    """Return a stretch of a line of source code."""
    one, two, three = (rng.choice(latin_phrases()).split()[0].strip(",").lower() for _ in range(3))
    operator = rng.choice("= == >= <= != += + - * / // && | -> # :".split())
    forms = [f"{one}_{two}({three}, {rng.randrange(10)})", f"{one}[{two}] {operator} {three};", f"{one}.{two}():"]
    return rng.choice([*forms, f"{one} {operator} {{}}", f'"{one}": {two}_{three},'])


def numeral_date(rng: Random) -> str:
    """In a sans-serif face, only its neighbours tell 一 from a dash, and 〇 from a circle."""
    year = rng.choice(["民國一", "民國一一", "二〇", "二〇一", "一九"]) + _drawn("一一一〇〇二三九", rng, 1, 2)
    return f"{year}年{rng.choice(['一', '十一', '九'])}月{rng.choice(['一', '二十一', '三十'])}日"


def oddity(lang: str, rng: Random) -> str:
    """Return a short stretch of something that running text seldom has."""
    word = rng.choice(latin_phrases()).split()[0].strip(",")
    makers = (
        lambda: number(rng),
        lambda: amount(rng),
        lambda: amount(rng),
        lambda: numeral_date(rng) if lang != "kor" else f" {rng.randint(1, 99)}{rng.choice('년월일개명원')} ",
        lambda: rng.choice(["fi", "fl", "fi"]).join(_drawn("aeinorstcd", rng, 0, 3) for _ in range(2)),
        lambda: rng.choice(latin_phrases())[:24],
        lambda: _drawn(string.ascii_uppercase + "IIO", rng, 2, 4),
        lambda: _code(rng),
        lambda: _code(rng),
        lambda: _bracketed(lang, word, rng),
        lambda: _bracketed(lang, word, rng),
        lambda: _drawn(string.digits, rng, 1, 2) + rng.choice("%‰"),
        lambda: _drawn(string.ascii_letters + string.digits + ".,-/:%() ", rng, 2, 9),
        lambda: (
            rng.choice(["https://www.", "http://", "www.", f"{word.lower()}_{rng.randrange(99):02}@"])
            + f"{rng.choice(latin_phrases()).split()[0].lower()}.{rng.choice(_DOMAINS)}"
            + rng.choice(["", f"/{word}?id={rng.randrange(999)}"])
        ),
        lambda: " ".join(pinyin(rng) for _ in range(rng.randint(1, 4))),
        lambda: rng.choice(["", "", "m", "10", "x"]) + _drawn("".join(RAISED.values()) + "²³", rng, 1, 2),
        lambda: rng.choice("HCONx") + _drawn("".join(LOWERED.values()) + "₂₂", rng, 1, 1) + rng.choice(["", "O"]),
        lambda: rng.choice(["…", "……", "……", "——", "…………", "···", "....", "、", "·", "・"]),
        lambda: rng.choice("□□□☑☑☑■○●◎※") + rng.choice(["", " "]),
        lambda: "".join(box + prose(lang, rng, rng.randint(1, 3)) + " " for box in rng.sample("□□☑☑", 2)),
        lambda: narrow_kana(_drawn(_KATAKANA, rng, 3, 9)) if lang == "jpn" else _drawn("〇〇一二三十", rng, 2, 4),
        lambda: widen(rng.choice(symbols(lang))),
    )
    return rng.choice(makers)()


def _code(rng: Random) -> str:
    """Codes mostly keep their letters and their digits in groups, which helps to tell O from 0."""
    if rng.random() < 0.2:
        return _drawn(string.ascii_uppercase + string.digits * 2 + "OOIB000-", rng, 4, 12)
    groups = (
        _drawn(string.ascii_uppercase + "OI", rng, 1, 3)
        + rng.choice(["", "", "-"])
        + _drawn("0001" + string.digits, rng, 2, 6)
        for _ in range(rng.choice([1, 1, 2]))
    )
    return rng.choice("--/ ").join(groups)


def _bracketed(lang: str, word: str, rng: Random) -> str:
    """Return a list's label, a note's number or a short gloss, in brackets."""
    opening, closing = list(rng.choice(_BRACKETS))
    numeral = rng.choice("一一二二三四五六十ⅠⅡⅢ" + "アイウエハロ" * (lang == "jpn") + "가나다" * (lang == "kor"))
    labels = [numeral, numeral, str(rng.randrange(1, 30)), str(rng.randrange(1, 10)), rng.choice("abbcdefghil")]
    inside = rng.choice([*labels, prose(lang, rng, 2), word, rng.choice("JJITf") + word.lower()])
    return rng.choice(["", "", "", "。", "，", "：", "？"]) + opening + inside + closing


def pinyin(rng: Random) -> str:
    vowel = rng.choice(list(PINYIN_VOWELS.values()))
    return rng.choice(_INITIALS) + rng.choice(["", "", "i", "u"]) + rng.choice(vowel) + rng.choice(["", "n", "ng", "o"])


def _drawn(characters: str, rng: Random, least: int, most: int) -> str:
    return "".join(rng.choices(characters, k=rng.randint(least, most)))
