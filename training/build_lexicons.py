"""Builds the lexicons and connection grammars from jieba, fugashi (UniDic) and Kiwi."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from random import Random
from typing import NamedTuple

import marisa_trie
import numpy as np

from dictionaries.language.analysers import UNIDIC_TAGS
from dictionaries.language.lexicon import LONGEST_WORD, STEP_NATS, Pos
from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import fold, is_cjk_letter
from training.corpus import running_text

Tagged = Iterator[tuple[str, Pos]]

_WORST_CONNECTION, _BEST_CONNECTION = -8, 3
"""In nats. No pair of parts of speech is forbidden outright, or certain. Chosen by eye."""

_JIEBA_TAGS = {
    "nr": Pos.NAME, "ns": Pos.NAME, "nt": Pos.NAME, "nz": Pos.NAME, "n": Pos.NOUN, "vn": Pos.NOUN, "j": Pos.NOUN,
    "v": Pos.VERB, "a": Pos.ADJECTIVE, "b": Pos.ADJECTIVE, "d": Pos.ADVERB, "m": Pos.NUMBER, "u": Pos.FUNCTION,
    "p": Pos.FUNCTION, "c": Pos.FUNCTION, "y": Pos.FUNCTION,
}  # fmt: skip
_KIWI_TAGS = {
    "NNP": Pos.NAME, "NR": Pos.NUMBER, "NP": Pos.OTHER, "N": Pos.NOUN, "XR": Pos.NOUN, "VV": Pos.VERB, "VX": Pos.VERB,
    "VA": Pos.ADJECTIVE, "MA": Pos.ADVERB, "XP": Pos.PREFIX, "XS": Pos.SUFFIX, "VC": Pos.SUFFIX, "J": Pos.PARTICLE,
    "E": Pos.AUXILIARY,
}  # fmt: skip


class _Analysis(NamedTuple):
    words: Tagged
    listed: Counter[tuple[str, Pos]]
    """The analyser's word list with its counts, if we take that in too."""


class _Source(NamedTuple):
    characters: int
    """How much of the corpus to analyse."""
    analyse: Callable[[list[str]], _Analysis]


def _by_prefix(tags: dict[str, Pos], tag: str) -> Pos:
    return tags.get(tag[:3]) or tags.get(tag[:2]) or tags.get(tag[:1]) or Pos.OTHER


def _chinese(paragraphs: list[str], conversion: str | None) -> _Analysis:
    import jieba
    import opencc

    rows = jieba.get_dict_file().read().decode()
    if conversion:
        rows = opencc.OpenCC(conversion).convert(rows)
    listed: Counter[tuple[str, Pos]] = Counter()
    tokenizer = jieba.Tokenizer()
    for word, count, tag in map(str.split, rows.splitlines()):
        listed[word, _by_prefix(_JIEBA_TAGS, tag)] += int(count)
        for end in range(1, len(word)):
            tokenizer.FREQ.setdefault(word[:end], 0)
        tokenizer.FREQ[word] = tokenizer.FREQ.get(word, 0) + int(count)
    tokenizer.total, tokenizer.initialized = listed.total(), True
    tags = dict(listed.keys())
    words = (word for text in paragraphs for word in tokenizer.cut(text + "\n", HMM=False))
    return _Analysis(((word, tags.get(word, Pos.NOUN)) for word in words), listed)


def _japanese(paragraphs: list[str]) -> Tagged:
    import fugashi

    tagger = fugashi.Tagger()
    for text in paragraphs:
        for node in tagger(text):
            major, minor, _ = node.feature_raw.split(",", 2)
            yield node.surface, UNIDIC_TAGS.get(minor) or UNIDIC_TAGS.get(major, Pos.OTHER)


def _korean(paragraphs: list[str]) -> Tagged:
    from kiwipiepy import Kiwi

    kiwi = Kiwi(num_workers=1)
    for text in paragraphs:
        start, end, pos = 0, 0, Pos.BOUNDARY
        # Morphemes that share a syllable (하 + ㄴ) are one written word, tagged as the first.
        for token in kiwi.tokenize(text):
            if token.start >= end:
                if end:
                    yield text[start:end], pos
                start, pos = token.start, _by_prefix(_KIWI_TAGS, token.tag)
            end = max(end, token.end)
        yield text[start:end], pos


_SOURCES = {
    "chi_sim": _Source(4_000_000, lambda texts: _chinese(texts, None)),
    "chi_tra": _Source(4_000_000, lambda texts: _chinese(texts, "s2tw")),
    "jpn": _Source(14_000_000, lambda texts: _Analysis(_japanese(texts), Counter())),
    "kor": _Source(3_000_000, lambda texts: _Analysis(_korean(texts), Counter())),
}


def _count(words: Iterable[tuple[str, Pos]]) -> tuple[Counter[tuple[str, Pos]], Counter[tuple[Pos, Pos]]]:
    counts: Counter[tuple[str, Pos]] = Counter()
    pairs: Counter[tuple[Pos, Pos]] = Counter()
    previous = Pos.BOUNDARY
    for word, pos in words:
        if is_cjk_letter(word):
            counts[word, pos] += 1
        elif word == " ":
            continue
        else:
            pos = Pos.NUMBER if word[:1].isdigit() else Pos.FOREIGN if word[:1].isalpha() else Pos.BOUNDARY
        pairs[previous, pos] += 1
        previous = pos
    return counts, pairs


def build(lang: str) -> None:
    size, analyse = _SOURCES[lang]
    text, rng = running_text(lang), Random(0)
    words, listed = analyse([fold(line) for line in text.split("\n") if rng.random() < size / len(text)])
    counts, pairs = _count(words)
    shares: dict[str, dict[Pos, float]] = {}
    for source in filter(None, (counts, listed)):
        # The corpus and the word list count for half each.
        total = source.total() * (2 if listed else 1)
        for (word, pos), count in source.items():
            if len(word) <= LONGEST_WORD and " " not in word:
                by_pos = shares.setdefault(word, {})
                by_pos[pos] = by_pos.get(pos, 0) + count / total
    trie = marisa_trie.Trie(shares)
    entries = np.zeros((2, len(trie)), np.uint8)
    for word, by_pos in shares.items():
        rarity = min(255, round(-np.log(sum(by_pos.values())) / STEP_NATS))
        entries[:, trie[word]] = max(by_pos, key=by_pos.__getitem__), rarity
    # Pointwise mutual information of neighbouring parts of speech, with half a count added to each pair.
    joint = np.array([[pairs[left, right] for right in Pos] for left in Pos]) + 0.5
    grammar = np.log(joint * joint.sum() / joint.sum(0) / joint.sum(1)[:, None])
    grammar[Pos.UNKNOWN] = grammar[:, Pos.UNKNOWN] = 0
    folder = PROFILES[lang].data
    folder.mkdir(exist_ok=True)
    (folder / "words.marisa").write_bytes(trie.tobytes())
    np.save(folder / "words.npy", entries)
    np.save(folder / "grammar.npy", grammar.clip(_WORST_CONNECTION, _BEST_CONNECTION).astype(np.float32))
    print(lang, len(trie), "words", flush=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or PROFILES:
        build(name)
