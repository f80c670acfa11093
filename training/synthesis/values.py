"""Synthetic master lists of companies, people, places and products, and files of values misread from them."""

from __future__ import annotations

import string
from collections import Counter, defaultdict
from functools import cache
from itertools import accumulate
from random import Random
from typing import NamedTuple

import marisa_trie
import numpy as np

from dictionaries.language.confusions import confusion_table
from dictionaries.language.lexicon import Pos, lexicon
from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import is_cjk_letter, is_han, is_katakana
from dictionaries.language.shapes import shapes
from dictionaries.language.tries import mapped

KINDS = ("company", "person", "place", "product")


class _Wording(NamedTuple):
    """Each field has its choices between spaces. `{}` is the rest of the name."""

    legal_forms: str
    trades: str
    branches: str
    places: str
    products: str
    surnames: str = ""
    """Where they have one character. The common ones come first."""


_WORDING = {
    "jpn": _Wording(
        "株式会社{} 株式会社{} {}株式会社 {}株式会社 有限会社{} (株){} 合同会社{} 一般社団法人{} {}",
        "工業 商事 産業 運輸 建設 製作所 電機 電気 印刷 商店 商会 食品 化学 不動産 物産 興業 工務店 サービス システム",
        "東京支店 本社 西日本 東日本 九州 販売 ホールディングス 営業所 ジャパン",
        "県 市 区 町 村 駅 郡 台 本町 東 西 南 北",
        "錠 カプセル 顆粒 注射液 軟膏 シロップ セット 液",
    ),
    "chi_sim": _Wording(
        "{}有限公司 {}有限公司 {}股份有限公司 {}有限责任公司 {}集团有限公司 {}厂 {}",
        "科技 贸易 商贸 实业 建设 电子 电气 机械 食品 化工 物流 医药 投资 信息技术 置业",
        "北京分公司 上海分公司 分厂 销售部 工会",
        "省 市 区 县 镇 乡 村 路 街道 东路 西路",
        "片 胶囊 颗粒 注射液 软膏 口服液 丸 缓释片",
        "王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘于蒋蔡余杜叶程苏魏吕丁任沈姚卢姜汪",
    ),
    "chi_tra": _Wording(
        "{}股份有限公司 {}股份有限公司 {}有限公司 {}企業社 財團法人{} {}行 {}",
        "科技 貿易 實業 建設 電子 電機 機械 食品 化工 物流 生技 投資 國際 工業 企業",
        "台北分公司 高雄分公司 桃園廠 營業處 工會",
        "縣 市 區 鎮 鄉 村 里 路 街 東路 西路",
        "錠 膠囊 顆粒 注射液 軟膏 糖漿 膜衣錠",
        "陳林黃張李王吳劉蔡楊許鄭謝洪郭邱曾廖賴徐周葉蘇莊呂江何蕭羅高潘簡朱鍾游彭詹胡施沈余盧梁趙顏柯翁魏孫戴汪",
    ),
    "kor": _Wording(
        "주식회사{} {}주식회사 (주){} (주){} {}(주) 유한회사{} 사단법인{} {}",
        "산업 건설 전자 전기 상사 물산 식품 화학 제약 물류 기계 개발 테크 시스템 공업",
        "서울지점 부산지점 본사 홀딩스 코리아 판매",
        "도 시 구 군 읍 면 동 리 로 길",
        "정 캡슐 과립 주사액 연고 시럽 서방정",
        "김이박최정강조윤장임한오서신권황안송전홍유고문양손배백허남심노하곽성차주우구민진지엄채원천방공현함변",
    ),
}
# The mix below was set by hand.
_NAME_FLATNESS = 0.4
"""Words are drawn by this power of their frequency: lists have far more rare words than text has."""
_LEAST_LIKENESS, _LOOK_ALIKES = 0.45, 6
_SIBLING_TRIES = 20
_LISTED_SIBLINGS, _UNLISTED_SIBLINGS = 0.15, (0.2, 0.5, 0.8)
"""The shares of names that are close to a listed one. They are high, since to change such a name is the worst fault."""


class _Pool(NamedTuple):
    words: list[str]
    cumulative: list[float]

    @classmethod
    def of(cls, weights: dict[str, float]) -> _Pool:
        return cls(list(weights), list(accumulate(weights.values())))

    def draw(self, rng: Random) -> str:
        return rng.choices(self.words, cum_weights=self.cumulative)[0]


class Names:
    """Makes up names from the lexicon's words. A name is a list of parts, so that a sibling can differ in one."""

    def __init__(self, lang: str) -> None:
        profile, wording = PROFILES[lang], _WORDING[lang]
        self._ngrams = ngram_model(profile)
        self._wording = wording
        self._surnames = _Pool.of({name: 1 / (rank + 2) for rank, name in enumerate(wording.surnames)})
        weights: dict[int, dict[str, float]] = {Pos.NAME: {}, Pos.NOUN: {}}
        for word in sorted(marisa_trie.Trie().map(mapped(profile.data / "words.marisa"))):
            entry = lexicon(profile).look_up(word).entry
            if entry and entry.pos in weights and len(word) > 1 and all(map(is_cjk_letter, word)):
                weights[entry.pos][word] = entry.frequency**_NAME_FLATNESS
        names = weights[Pos.NAME]
        self._names, self._nouns = _Pool.of(names), _Pool.of(weights[Pos.NOUN])
        short = {word: weight for word, weight in names.items() if len(word) == 2 and not is_katakana(word)}
        self._short_names = _Pool.of(short)
        # Given names are few in real lists, and share their characters.
        given = Counter(word[1:] for word in names if len(word) == 3 and word[0] in wording.surnames)
        letters = Counter("".join(given.elements()))
        given = Counter({word: count * min(map(letters.__getitem__, word)) for word, count in given.items()})
        self._given_names = _Pool.of(dict(given) or {word: weight for word, weight in short.items() if is_han(word)})
        self._by_pattern: dict[str, list[str]] = defaultdict(list)
        """Words and surnames, by what is left of them without one character."""
        for word in {*names, *given, *weights[Pos.NOUN], *wording.surnames}:
            for place in range(len(word)):
                self._by_pattern[f"{word[:place]}_{word[place + 1 :]}"].append(word)

    def draw(self, kind: str, rng: Random) -> list[str]:
        wording = self._wording
        if kind == "person":
            surnames = self._surnames if self._surnames.words else self._short_names
            return [surnames.draw(rng), self._given_names.draw(rng)[: 1 if rng.random() < 0.15 else None]]
        if kind == "place":
            levels = range(rng.randint(1, 3))
            return [part for _ in levels for part in (self._short_names.draw(rng), rng.choice(wording.places.split()))]
        if kind == "product":
            words = [rng.choice((self._names, self._nouns)).draw(rng) for _ in range(rng.randint(1, 2))]
            return [*words, rng.choice(wording.products.split()) if rng.random() < 0.7 else ""]
        before, after = rng.choice(wording.legal_forms.split()).split("{}")
        own = rng.choice((self._names, self._short_names, self._given_names)).draw(rng)
        if rng.random() < 0.07:
            own = "".join(rng.choices(string.ascii_uppercase, k=rng.randint(2, 5)))
        region = self._short_names.draw(rng) if rng.random() < 0.3 else ""
        trade = rng.choice(
            (rng.choice(wording.trades.split()), rng.choice(wording.trades.split()), self._nouns.draw(rng), "")
        )
        return [before, region, own, trade, after]

    def sibling(self, parts: list[str], kind: str, rng: Random) -> list[str]:
        """Return another real name that is close to this one."""
        parts, chance = list(parts), rng.random()
        place = rng.choice([place for place, part in enumerate(parts) if part])
        if chance < 0.15:
            parts[place] = self._neighbour(parts[place], rng)
        elif chance < 0.5:
            # The likeliest of three, since real names are likelier than most that differ in one character.
            parts[place] = max((self._neighbour(parts[place], rng) for _ in range(3)), key=self._log_p)
        elif chance < 0.57 and kind == "company":
            parts[rng.choice((3, 4))] += rng.choice(self._wording.branches.split())
        elif chance < 0.62 and kind == "company":
            parts[0], parts[-1] = rng.choice(self._wording.legal_forms.split()).split("{}")
        else:
            other = self.draw(kind, rng)
            place = rng.randrange(min(len(parts), len(other)))
            parts[place] = other[place]
        return parts

    def _log_p(self, word: str) -> float:
        return self._ngrams.advance((), word)[0]

    def _neighbour(self, word: str, rng: Random) -> str:
        """Return a word that differs in one character. Those that sound alike often look alike too."""
        place = rng.randrange(len(word))
        others = sorted(set(self._by_pattern.get(f"{word[:place]}_{word[place + 1 :]}", ())) - {word})
        if not others:
            return word
        drawn = rng.choices(others, k=rng.choice((1, 1, _SIBLING_TRIES)))
        return max(drawn, key=lambda other: shapes().likeness(word[place], other[place]))


class Misreader:
    """Misreads as Tesseract does, as any engine might by shape, and as under a seal or at a field's edge."""

    def __init__(self, lang: str) -> None:
        table = confusion_table(PROFILES[lang])
        with np.load(PROFILES[lang].data / "confusions.npz") as stored:
            pairs, counts = stored["pairs"].tolist(), stored["counts"].tolist()
        mistakes: dict[str, dict[str, float]] = defaultdict(dict)
        for pair, count in zip(pairs, counts, strict=True):
            read, printed = divmod(pair, 0x10000)
            mistakes[chr(printed)][chr(read) if read else ""] = count
        self._mistakes = {printed: _Pool.of(read) for printed, read in mistakes.items()}
        self._letters = [chr(code) for code in np.flatnonzero(table.printable) if is_cjk_letter(chr(code))]
        self._junk = _Pool.of({chr(code): float(table.read[code]) ** 0.5 for code in np.flatnonzero(table.printable)})
        self._vectors = shapes().vectors(encode("".join(self._letters)))

    def misread(self, value: str, burst_share: float, rng: Random) -> str:
        chars = list(value)
        if rng.random() < burst_share:
            start = rng.choice((rng.randrange(len(chars)), max(len(chars) - rng.randint(1, 3), 0)))
            lost_share = rng.choice((0.3, 0.6, 1.0))
            for place in range(start, min(start + rng.randint(1, 1 + len(chars) // 2), len(chars))):
                chars[place] = "" if rng.random() < lost_share else self._one(value[place], 0.5, rng)
        else:
            for place in rng.sample(range(len(chars)), min(rng.choices((1, 2, 3), (8, 2, 0.5))[0], len(chars))):
                chance = rng.random()
                added = self._junk.draw(rng) if chance < 0.12 else ""
                chars[place] = value[place] + added if added else self._one(value[place], 0.1, rng) * (chance < 0.9)
        return "".join(chars)

    def _one(self, char: str, junk_share: float, rng: Random) -> str:
        if rng.random() < junk_share:
            return self._junk.draw(rng)
        if char in self._mistakes and rng.random() < 0.5:
            return self._mistakes[char].draw(rng)
        likeness = self._vectors @ shapes().vectors(np.array(ord(char)))
        nearest = np.argpartition(-likeness, _LOOK_ALIKES)[:_LOOK_ALIKES]
        alike = [self._letters[index] for index in nearest if likeness[index] > _LEAST_LIKENESS]
        return rng.choice([other for other in alike if other != char] or [self._junk.draw(rng)])


class ValueFile(NamedTuple):
    listed: list[str]
    """With repeats."""
    readings: list[str]
    truths: list[str]


@cache
def makers(lang: str) -> tuple[Names, Misreader]:
    return Names(lang), Misreader(lang)


def value_file(
    lang: str, kind: str, rng: Random, *, list_size: int, size: int, listed_share: float, error_rate: float
) -> ValueFile:
    """Some values of the file are not on the list, and a part of those are close to one that is."""
    names, misreader = makers(lang)
    burst_share = rng.choice((0.0, 0.2, 0.6))

    def another(known: list[list[str]], sibling_share: float) -> list[str]:
        is_sibling = known and rng.random() < sibling_share
        return names.sibling(rng.choice(known), kind, rng) if is_sibling else names.draw(kind, rng)

    known: list[list[str]] = []
    while len(known) < list_size:
        known.append(another(known, _LISTED_SIBLINGS))
    listed = list(filter(None, map("".join, known)))
    skew = rng.choice((0.0, 0.5, 0.9))
    use = _Pool(listed, list(accumulate((rank + 3) ** -skew for rank in range(len(listed)))))
    share = rng.choice(_UNLISTED_SIBLINGS)
    unlisted = ["".join(another(known, share)) or listed[0] for _ in range(1 + round(2 * size * (1 - listed_share)))]
    truths = [use.draw(rng) if rng.random() < listed_share else rng.choice(unlisted) for _ in range(size)]
    readings = [misreader.misread(truth, burst_share, rng) if rng.random() < error_rate else truth for truth in truths]
    repeats = [use.draw(rng) for _ in range(rng.choice((0, 0, 2)) * min(list_size, 10_000))]
    return ValueFile(listed + repeats, readings, truths)
