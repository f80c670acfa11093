"""What a line's own text says about its role: numbering, bullets, page numbers and how it ends."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from dictionaries.language.scripts import fold

_HAN_NUMBER = "[〇零一二三四五六七八九十百]{1,5}"
_CAPITAL_NUMBER = "[壹貳贰參叁参肆伍陸陆柒捌玖拾]{1,3}"
_NUMBER = rf" ?(?:\d{{1,3}}|{_HAN_NUMBER}) ?"
_SYLLABLE = "[가나다라마바사아자차카타파하]"
_KANA = "[アイウエオカキクケコサシスセソロハニホヘト]"
_NO_PARTICLE = "(?![のにはをで及中的所规規之第의에은는을를과와및])"
"""After an article's number, these show that a sentence refers to it."""

_NUMBERINGS = {
    "part": f"[第제]{_NUMBER}(?:部分|[編编篇部卷巻편부]){_NO_PARTICLE}",
    "chapter": f"[第제]{_NUMBER}[章回장]{_NO_PARTICLE}|(?:附[录錄則则件]|부 ?칙) ?[A-Z一二三四五六七八九十]?(?= |$)",
    "roman": r"[Ⅰ-Ⅻ][.、]?|(?:I{1,3}|I?V|VI{1,3}|I?X)[.、]",
    "section": f"[第제]{_NUMBER}[节節절]{_NO_PARTICLE}",
    "capital": f"{_CAPITAL_NUMBER} ?[、.]",
    "article": f"[第제]{_NUMBER}[条條조]{_NO_PARTICLE}|第{_NUMBER}(?= )",
    "han": f"{_HAN_NUMBER}(?: ?[、.]|(?= ))",
    "(han)": rf"\( ?{_HAN_NUMBER} ?\)[、.]?|[㈠-㈩]",
    "1": r"[1-9]\d?(?: ?[.、](?!\d)|(?= +[^\d %年月日个個万億亿년월일개]))|[⒈-⒛]",
    "1.1": r"[1-9A-H]\d?[.-]\d{1,2}(?![\d.,%万億亿倍]| [%万億亿倍])|[1-9]\d?\.\d{1,2}\.(?!\d)",
    "1.1.1": r"[1-9A-H]\d?(?:[.-] ?\d{1,2}){2}(?!\d|[.-] ?\d)\.?",
    "1.1.1.1": r"[1-9A-H]\d?(?:[.-] ?\d{1,2}){3,4}(?!\d)\.?",
    "syllable": rf"{_SYLLABLE}\.",
    "A": r"[A-Z][.、](?![A-Za-z]\.|\d)",
    "(1)": r"\( ?\d{1,2} ?\)[、.]?|[⑴-⒇]",
    "1)": r"\d{1,2}\)",
    "(a)": rf"\((?:[a-hj-uA-Z]|{_SYLLABLE}|{_KANA})\)",
    "①": "[①-⑳❶-❿➀-➉㉠-㉭㉮-㉻]",
    "a": rf"[a-z][.)](?![a-z]\.)|{_SYLLABLE}\)|[ㄱ-ㅎ]\.|{_KANA}(?:[.、)]|(?= ))",
    "(i)": r"\([ivx]{1,5}\)|[ivx]{2,4}[.)]",
    "[1]": r"\[\d{1,3}\]|[¹²³⁰-⁹]{1,3}\)?",
}
"""In the usual order of rank, the highest first."""
_BULLET = r"[•·・･●○〇◯◦◎□■◆◇▶▷►▸▪▫‧∙➢➤✓✔☞❍❏◉★☆※ㅇ⇒](?![·・･○〇])|[-*–—o](?= )|[-*](?=[^\W\da-zA-Z])"
_MARKERS = [(kind, re.compile(f"(?:{pattern}) *")) for kind, pattern in (*_NUMBERINGS.items(), ("bullet", _BULLET))]
DIVISIONS = ("part", "chapter", "section")

_FOLIO = rf"(?:\d{{1,4}}|[ivxlc]{{1,7}}|[IVX]{{1,5}}|[Ⅰ-ⅻ]{{1,3}}|{_HAN_NUMBER})"
_PAGE_NUMBER = re.compile(
    rf"[-—–~·・•|(<\[一ー]*(?:第|(?i:page|p\.))?(?:\w{{1,2}}[-–])?{_FOLIO}(?:[页頁쪽]|ページ)?"
    rf"(?:(?:/|of|[,/]?共){_FOLIO}[页頁쪽]?)?[-—–~·・•|)>\]一ー]*"
)
CAPTION = re.compile(
    r"[<\[(【〈]? ?(?:附?(?:[图圖図]表?|表)|写真|照片|그림|표|사진|Fig(?:ure|\.)|Table) ?"
    rf"(?:[A-ZⅠ-Ⅻ][.-]?)?(?:\d+(?:[.-]\d+)*|{_HAN_NUMBER}(?=[ :、.)】]))"
    r"(?![\d.-]*\s?(?:[のにはをでと中为為是的所和及与與,]|[에은는을를과와의] |给出|列出|显示|顯示))"
)
NOTE = re.compile(
    r"[(\[]?(?:[注註주] ?\d{0,2} ?[:.)\]]|附註|备注|(?:资料|資料|数据)?[来來]源 ?:|出[典所]|자료 ?:|출처)|[*※†]"
)
"""Opens a note to a table or a figure."""
FOOTNOTE = re.compile(r"[\[(]?[\d¹²³⁰-⁹]{1,3}(?![\d,])|[①-⑳]|" + NOTE.pattern)
CHECK_BOX = re.compile("[□☐☑☒√✓]")

_ENDINGS = {
    "stop": re.compile(r"[。.!?…][」』”’\")\]]*$"),
    "colon": re.compile(":[—-]?$"),
    "semicolon": re.compile("; ?[及和或]?$"),
    "comma": re.compile(r"[,、(「『“《]$"),
    "bracket": re.compile(r"[)\]】〕>」』”》]$"),
    "digit": re.compile(r"[\d%]$"),
}
ENDINGS = tuple(_ENDINGS)


class Marker(NamedTuple):
    kind: str
    length: int
    """With the spaces after it."""

    @property
    def rank(self) -> int:
        """0 for the highest."""
        return [kind for kind, _ in _MARKERS].index(self.kind)


def plain_form(text: str) -> str:
    """Return the text as the patterns here expect it."""
    return fold(text).strip()


def marker(text: str) -> Marker | None:
    """Return the number or bullet that a text starts with."""
    found = (Marker(kind, match.end()) for kind, pattern in _MARKERS if (match := pattern.match(text)))
    return max(found, key=lambda each: each.length, default=None)


def ending(text: str) -> str:
    """Return one of `ENDINGS`, or nothing if the text ends in a letter."""
    return next((kind for kind, pattern in _ENDINGS.items() if pattern.search(text[-6:])), "")


def is_page_number(text: str) -> bool:
    return bool(_PAGE_NUMBER.fullmatch(text.replace(" ", "")))


def width_in_ems(text: str) -> float:
    return sum(1 if unicodedata.east_asian_width(char) in "WFA" else 0.5 for char in text)


def latin_share(text: str) -> float:
    """Latin letters and digits measure heavier than the CJK characters of the same type."""
    return sum(map(str.isascii, text)) / max(len(text), 1)
