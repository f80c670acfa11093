"""Lists each language's old and foreign forms of Han characters: `python -m training.build_variants`."""

from __future__ import annotations

import bz2
import json
import re
from collections import defaultdict
from pathlib import Path

import opencc

from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import is_han
from training.charsets import classes, rare_letters
from training.corpus import character_counts

_UNIHAN = Path("/usr/share/unicode/Unihan_Variants.txt.bz2")
_CONVERSIONS = ("s2t", "t2s", "t2jp", "jp2t", "t2tw", "tw2t", "t2hk", "hk2t")
_PRINTERS_FORMS = "靑青 淸清 𠮷吉 敎教 旣既 卽即 眞真 愼慎 鎭鎮 槪概 飮飲 敇敕 郞郎 晩晚 絕絶 尙尚 鬪鬥 眾衆"
"""Pairs that differ by a stroke or two, which neither source is sure to list."""
_MOST_VARIANT_COUNT = 100
"""A form that the corpus has more often has a use of its own, as 后 has beside 後."""
_LEAST_USUAL_COUNT, _LEAST_RATIO = 40, 40
"""The corpus must have the usual form so often, and so many times as often as the variant."""


def _relatives(letters: list[str]) -> dict[str, set[str]]:
    """Return the characters that OpenCC converts each to, or that Unihan lists as the same word."""
    found: dict[str, set[str]] = defaultdict(set)
    for one, other in map(tuple, _PRINTERS_FORMS.split()):
        found[one].add(other)
        found[other].add(one)
    for name in _CONVERSIONS:
        for letter, converted in zip(letters, opencc.OpenCC(name).convert("\n".join(letters)).split("\n"), strict=True):
            found[letter].add(converted)
    # Simplified and Japanese forms are related only through the traditional one.
    found |= {letter: near.union(*(found.get(form, ()) for form in near)) for letter, near in found.items()}
    for row in bz2.decompress(_UNIHAN.read_bytes()).decode().splitlines():
        if re.match(r"U\S+\tk(Z|Semantic)Variant\t", row):
            letter, *others = (chr(int(code, 16)) for code in re.findall(r"U\+([0-9A-F]+)", row))
            found[letter].update(others)
    return found


def main() -> None:
    letters = [text for text in (*classes(), *rare_letters()) if is_han(text)]
    relatives, reform = _relatives(letters), opencc.OpenCC("t2jp")
    for lang, profile in PROFILES.items():
        counts, usual_of = character_counts(lang), {}
        for letter in letters:
            count, usual = counts[ord(letter)], max(sorted(relatives[letter]), key=lambda form: counts[ord(form)])
            # Japanese names keep the forms that its reform replaced, so these are frequent without a use of their own.
            is_reformed = lang == "jpn" and reform.convert(letter) == usual
            is_variant = count <= _MOST_VARIANT_COUNT or is_reformed
            if is_variant and counts[ord(usual)] >= max(_LEAST_USUAL_COUNT, _LEAST_RATIO * count):
                usual_of[letter] = usual
        stored = {"variants": "".join(usual_of), "usual": "".join(usual_of.values())}
        (profile.data / "variants.json").write_text(json.dumps(stored, ensure_ascii=False), encoding="utf-8")
        print(lang, len(usual_of), "variants")


if __name__ == "__main__":
    main()
