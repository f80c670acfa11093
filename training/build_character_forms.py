"""Lists the forms of each character that a search takes for one: `python -m training.build_character_forms`."""

from __future__ import annotations

import bz2
import json
import re
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import permutations
from pathlib import Path

import opencc

from dictionaries.language.character_forms import FORMS_FILE
from spotter.glyphs.classes import classes

Pair = tuple[str, str]

_UNIHAN = Path("/usr/share/unicode")
_OPENCC = Path(opencc.__file__).parent / "clib"
_NAME_FORMS = """
高髙 崎﨑嵜㟢碕 吉𠮷 邊邉 濱濵 島嶋嶌嶹 富冨 館舘 柳栁 桑桒 橋槗𣘺 土圡𡈽 鶴靏靍 德徳悳 來来 莊荘 齋斎 齊斉
淵渕渊 峰峯 曾曽 船舩 桧檜 槙槇 藪薮籔 瀧滝 條条 龜亀 彥彦 鷗鴎 堯尭 遙遥 瑤瑶 凜凛 晉晋 寬寛
薰薫 綠緑 黑黒 賴頼 瀨瀬 增増 橫横 靑青 淸清 敎教 旣既 卽即 眞真 愼慎 鎭鎮 槪概 飮飲 郞郎
晩晚 尙尚 眾衆 秋穐 松枩 野埜 杉杦 梅楳 荊荆 姊姉 略畧 窪漥 蠣蛎 籠篭 檮梼 諫諌
"""
"""Forms that registers of names and printers keep apart, and that neither source is sure to list. The first is the
one under which the sources know the character."""
_SIGN_FORMS = "ケヶ カヵ ・·•‧ㆍ 〜~ '’ 〇○"
"""Writers choose freely among these, in 霞ヶ関 or between the parts of a foreign name."""
_FIRST_LEVEL_OF_BIG5 = "C67E"
_FIRST_TWO_LEVELS_OF_TGH = 6500
"""Of China's table of standard characters. The third level holds forms that only names have."""


@cache
def _conversions(name: str) -> dict[str, list[str]]:
    """Return one of OpenCC's tables. Its converter would give only the first of a character's counterparts."""
    with tempfile.TemporaryDirectory() as scratch:
        source, text = _OPENCC / "share" / "opencc" / f"{name}.ocd2", Path(scratch, "table.txt")
        subprocess.run(
            [_OPENCC / "bin" / "opencc_dict", "-i", source, "-o", text, "-f", "ocd2", "-t", "text"], check=True
        )
        return {char: others for char, *others in map(str.split, text.read_text(encoding="utf-8").splitlines())}


def _converted(*names: str) -> set[Pair]:
    return {(char, other) for name in names for char, others in _conversions(name).items() for other in others}


def _unihan(file: str, field: str) -> dict[str, str]:
    rows = bz2.decompress((_UNIHAN / f"Unihan_{file}.txt.bz2").read_bytes()).decode()
    return {chr(int(code, 16)): value for code, value in re.findall(rf"(?m)^U\+(\w+)\t{field}\t(.*)", rows)}


def _linked(file: str, field: str) -> set[Pair]:
    """Return each character with each one that the field names."""
    values = _unihan(file, field).items()
    return {(char, chr(int(code, 16))) for char, value in values for code in re.findall(r"U\+(\w+)", value)}


def _turned(pairs: Iterable[Pair]) -> set[Pair]:
    return {(second, first) for first, second in pairs}


def _listed(groups: str) -> set[Pair]:
    return {(group[0], form) for group in groups.split() for form in group[1:]}


def _standard_japanese() -> set[str]:
    """The characters for general use, and those allowed in names that are no old forms of them."""
    fields = (_unihan("OtherMappings", field) for field in ("kJoyoKanji", "kJinmeiyoKanji"))
    return {char for values in fields for char, value in values.items() if "U+" not in value}


def _standard_simplified() -> set[str]:
    places = _unihan("OtherMappings", "kTGH").items()
    return {char for char, place in places if int(place.partition(":")[2]) <= _FIRST_TWO_LEVELS_OF_TGH}


def _standard_traditional() -> set[str]:
    return {char for char, code in _unihan("OtherMappings", "kBigFive").items() if code <= _FIRST_LEVEL_OF_BIG5}


def _related(pairs: Iterable[Pair]) -> set[Pair]:
    """From pairs of a traditional character and a form of it, return all pairs that are forms of one character.

    Nothing is chained further: 发 is a form of both 發 and 髮, which stay two characters.
    """
    families: dict[str, set[str]] = defaultdict(set)
    for head, form in pairs:
        families[head] |= {head, form}
    return {pair for family in families.values() for pair in permutations(family, 2)}


def _rare_forms(everyday: set[str]) -> Iterator[Pair]:
    """Unihan also links everyday characters that mean the same, such as 十 and 拾. Those are not taken."""
    for char, other in _linked("Variants", "kSemanticVariant") | _linked("Variants", "kZVariant"):
        if other not in everyday:
            yield char, other


def _only_in(pairs: set[Pair], others: set[Pair], own_use: set[str]) -> set[Pair]:
    """Return the pairs that the others lack, and whose second character also has a use of its own."""
    return {(first, second) for first, second in pairs - _related(others) if first != second and second in own_use}


def main() -> None:
    mainland, japanese, traditional = _standard_simplified(), _standard_japanese(), _standard_traditional()
    # The table towards traditional Chinese also has choices of words, such as 座 for 坐.
    simplified = _converted("TSCharacters") | {
        pair for pair in _turned(_converted("STCharacters")) if pair[0] not in mainland
    }
    reformed = _turned(_converted("JPShinjitaiCharacters")) | _linked("OtherMappings", "kJinmeiyoKanji")
    variants = _converted("TWVariants", "HKVariants") | _linked("OtherMappings", "kJoyoKanji")
    variants |= {*_rare_forms({*mainland, *traditional, *_unihan("OtherMappings", "kJoyoKanji")})}
    variants |= _listed(_NAME_FORMS) | _listed(_SIGN_FORMS)
    related = {pair for pair in _related(simplified | reformed | variants) if pair[1] in classes().ids}

    # China and Japan each merged some characters into others, which the other languages still tell apart.
    kept = {char for char, counterparts in _conversions("STCharacters").items() if char in counterparts}
    in_traditional = _only_in(simplified | reformed, variants, kept) | _only_in(
        reformed, simplified | variants, traditional
    )
    distinct = {
        "chi_sim": _only_in(_turned(simplified), variants, mainland)
        | _only_in(reformed, simplified | variants, mainland),
        "chi_tra": in_traditional,
        "jpn": {pair for pair in related - _related(reformed | variants) if japanese.issuperset(pair)},
        "kor": in_traditional,
    }
    stored = {"forms": _by_first(related), "distinct": {lang: _by_first(pairs) for lang, pairs in distinct.items()}}
    FORMS_FILE.write_text(json.dumps(stored, ensure_ascii=False, separators=(",", ":")), encoding="utf-8")
    print(len(_by_first(related)), "characters have other forms")


def _by_first(pairs: Iterable[Pair]) -> dict[str, str]:
    table: dict[str, str] = defaultdict(str)
    for first, second in sorted(pairs):
        table[first] += second
    return table


if __name__ == "__main__":
    main()
