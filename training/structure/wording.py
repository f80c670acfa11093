"""The words of composed documents: sentences and phrases of the corpus, numbers and stock lines."""

from __future__ import annotations

import re
from functools import cache
from random import Random

from training.corpus import genres

_HAN_NUMBERS = "一二三四五六七八九"
_COMMON_MARKERS = ["{n}. ", "{n}.", "({n}) ", "（{n}）", "{n}) ", "{circled} ", "{circled}", "({latin}) ", "{latin}) "]
_DECIMALS = ["{n} ", "{n}.{m} ", "{n}.{m}.{n} ", "{m}.{n}.{m}.{n} "]
_CHINESE = ["第{han}章 ", "第{han}节 ", "{han}、", "（{han}）", "{n}、", "（{n}）", "{circled}"]
OUTLINES = {
    "chi_sim": [_CHINESE, _CHINESE[1:], _CHINESE[2:], _CHINESE[2:], _CHINESE[3:], _CHINESE[4:]],
    "chi_tra": [_CHINESE, ["壹、", *_CHINESE[2:]], _CHINESE[2:], ["{n}. ", "({latin}) ", "(ii) "]],
    "jpn": [["第{n}章 ", "第{n}節 ", "{n} ", "（{n}）", "ア "], ["Ⅱ ", "{n}．", "（{n}）", "{circled} "], ["■ ", "○ "]],
    "kor": [["제{n}장 ", "제{n}절 ", "{n}. ", "가. ", "({n}) "], ["Ⅱ. ", "{n}. ", "나. ", "{n}) "], ["{n}. ", "□ "]],
}
"""Numberings of headings, from the highest level."""
_STOCK_LINES = {
    "chi_sim": ["单位：{word}", "□{word} √{word}", "{year}年{n}月{m}日", "（{phrase}）", "无", "特此{word}。"],
    "chi_tra": [
        "單位：{word}",
        "□{word} ■{word}",
        "中華民國{m}年{n}月{m}日",
        "（{phrase}）",
        "此致",
        "{year}年{n}月{m}日",
    ],
    "jpn": ["（単位：{word}）", "□{word} □{word}", "令和{n}年{n}月{m}日", "（{phrase}）", "以上", "{word} 様"],
    "kor": ["(단위 : {word})", "□ {word} □ {word}", "{year}년 {n}월 {m}일", "({phrase})", "끝.", "{year}. {n}. {m}."],
}
_COMMON_LINES = [
    "{word}：{phrase}",
    "{word}：{amount}",
    "{phrase}：",
    "{phrase}\t{amount}",
    "{phrase}\t{m}",
    "{word}\t{phrase}",
]
_FOLIOS = ["{}", "{}", "{}", "- {} -", "— {} —", "–{}–", "·{}·", "{} / 230", "第 {} 页 共 90 页", "({})", "Ⅱ-{}"]
_PHRASE = re.compile(r"[^\W\d_a-zA-Z](?:[^\W_]| (?=\w))+")
_SENTENCE = re.compile(r".+?(?:[。！？][」』”]?|다\.|$)")
_PARAGRAPHS_A_GENRE = 3000


@cache
def _paragraphs(lang: str) -> list[list[str]]:
    """The n-grams have not seen these, so they find them no likelier than a user's text."""
    texts = ("\n".join(documents).splitlines() for documents in genres(lang, held_out=True).values())
    found = ([line.strip() for line in lines if len(line) > 15][:_PARAGRAPHS_A_GENRE] for lines in texts)
    return [lines for lines in found if lines]


class Wording:
    def __init__(self, lang: str, random: Random) -> None:
        self._lang, self._random = lang, random
        self._paragraphs = random.choice(_paragraphs(lang))

    def paragraph(self) -> str:
        sentences = _SENTENCE.findall(self._random.choice(self._paragraphs))
        return "".join(sentences[: self._random.choice([1, 1, 2, 3, 5])])[:400].strip()

    def phrase(self, longest: int = 14) -> str:
        """Return a few words without punctuation."""
        while not (phrases := _PHRASE.findall(self._random.choice(self._paragraphs))):
            pass
        return str(self._random.choice(phrases))[: self._random.randint(2, longest)].strip()

    def title(self) -> str:
        forms = {"{phrase}": 30, "{word}、{phrase}": 3, "{phrase}{phrase}{phrase}": 3, "{phrase}（{word}）": 2}
        forms |= {"{year}{phrase}": 1, "{word}：{phrase}": 1, "{phrase}？": 1}
        return self.filled(self._random.choices(list(forms), list(forms.values()))[0])

    def stock_line(self) -> str:
        """Return a short line that is no heading. A tab stands for a wide blank."""
        return self.filled(self._random.choice(_STOCK_LINES[self._lang] + _COMMON_LINES))

    def closing_form(self) -> str:
        """Return the form of a total, a signature or a date, for `filled`."""
        label = self.phrase(4) + self._random.choice([" ", "\t", "："])
        own = _STOCK_LINES[self._lang]
        return self._random.choice([label + value for value in ("{amount}", "{m}{n}", "{m}{n}0", "{word}")] * 2 + own)

    def outline(self) -> list[str]:
        return self._random.choice([self._random.choice(OUTLINES[self._lang])] * 3 + [_DECIMALS, [""] * 3])

    def list_marker(self) -> str:
        own = self._random.choice(OUTLINES[self._lang])[-3:]
        return self._random.choice([*_COMMON_MARKERS, *own, *own, "• ", "・", "● ", "○ ", "- ", "※ ", "{m}.{n}.{n} "])

    def folio(self) -> str:
        return self._random.choice(_FOLIOS)

    def filled(self, form: str, number: int | None = None) -> str:
        random, n = self._random, number or self._random.randint(1, 9)
        makers = {
            "n": lambda: str(n),
            "m": lambda: str(random.randint(1, 28)),
            "han": lambda: _HAN_NUMBERS[n - 1],
            "circled": lambda: chr(ord("①") + n - 1),
            "latin": lambda: chr(ord("a") + n - 1),
            "year": lambda: str(random.randint(1990, 2030)),
            "amount": lambda: f"{random.randint(1000, 9_000_000):,}",
            "word": lambda: self.phrase(4),
            "phrase": self.phrase,
        }
        return re.sub(r"\{(\w+)\}", lambda match: makers[match[1]](), form)
