"""Finds the likeliest listed values for each reading, and measures them for the value model.

The model knows each measure by its place, so any change needs a new training.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from dictionaries.arrays import Indices, Mask, Numbers
from dictionaries.language.confusions import CODES, confusion_table
from dictionaries.language.lexicon import Pos, lexicon
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.shapes import shapes
from dictionaries.limits import MAX_KEYWORD_CHARACTERS
from postproc.candidates.text.edits import scripts
from postproc.values.channel import misreading_costs
from postproc.values.master_list import BOUNDARY, MasterList, padded, usual_codes

RIVALS = 4
"""So many listed values are measured for a reading."""
_BATCH = 128
_LONGEST_READING = 2 * MAX_KEYWORD_CHARACTERS
_GREATEST_LEAD = 20.0
_LEAST_ODDS = -12.0
"""In nats. A listed value that explains a reading so much worse than chance does is not worth measuring."""
_PRIOR_VALUES = 5
"""A file counts as if it had so many typical values more, so that a few values say little about their engine."""
_TYPICAL_LISTED, _TYPICAL_MISREAD = 0.6, 0.4
_PLAIN_ODDS = 5.0
"""From these odds against chance, a reading counts as a misread one in the file's statistics."""


class Matches(NamedTuple):
    """Each row is a reading and a listed value that it may stand for."""

    readings: list[str]
    numbers: Indices
    measures: Numbers


class _Texts:
    """What is measured of each of some keys alone. Arrays have a row for a key, and some a column for a character."""

    def __init__(self, keys: Sequence[str], master: MasterList) -> None:
        rows = padded([BOUNDARY + key + BOUNDARY for key in keys])
        self.lengths = np.array(list(map(len, keys)))
        self.inside = np.arange(rows.shape[1] - 2) < self.lengths[:, None]
        self.codes = np.minimum(rows[:, 1:-1], CODES - 1) * self.inside
        model = ngram_model(master.profile)
        in_corpus, (alone, in_list) = model.score_rows(rows)[0], master.log_p(rows)
        either = np.logaddexp(in_corpus, in_list) - math.log(2)
        # The closing boundary is scored too, which shows a value that breaks off.
        scored = [scores[:, 1:] * (rows[:, 1:] > 0) for scores in (in_corpus, in_list, either)]
        self.log_p = np.stack([scores.sum(axis=1) for scores in scored], axis=1)
        """Under the corpus, under the list, and under both."""
        self.least_log_p = np.stack([scores.min(axis=1) for scores in scored], axis=1)
        self.ending = np.stack([scores[np.arange(len(keys)), self.lengths] for scores in scored[:2]], axis=1)
        self.surprise = -either[:, 1:-1] * self.inside
        self.rarity_in_list = -alone[:, 1:-1] * self.inside
        self.rarity = -model.score_rows(self.codes[..., None])[0][..., 0] * self.inside


class _Words(NamedTuple):
    """The lexicon's view of some keys."""

    log_p: Numbers
    in_word: Mask
    """For each character, whether it lies in a known word of several."""
    in_name: Mask
    starts: Mask

    @classmethod
    def of(cls, keys: Sequence[str], master: MasterList) -> _Words:
        parses = {key: lexicon(master.profile).parse(key) for key in set(keys)}
        in_word, in_name, starts = np.zeros((3, len(keys), max(map(len, keys))), bool)
        for row, key in enumerate(keys):
            for start, end, pos, frequency in parses[key].words:
                starts[row, start] = True
                if frequency and end - start > 1:
                    in_word[row, start:end], in_name[row, start:end] = True, pos == Pos.NAME
        return cls(np.array([parses[key].log_p for key in keys]), in_word, in_name, starts)


def matches(keys: Sequence[str], master: MasterList) -> Iterator[Matches]:
    """Yield the matches of a file's keys that are not listed, in batches."""
    counts = Counter(filter(None, keys))
    unlisted = [key for key in counts if key not in master.numbers]
    in_file = np.zeros(len(master.keys))
    for key in counts.keys() & master.numbers.keys():
        in_file[master.numbers[key]] = counts[key]
    # What the file has right is likelier in it, whatever the list says.
    log_prior = np.log((master.counts + in_file) / (master.counts.sum() + in_file.sum()))
    # Readings of one length waste the least room in an array.
    readings = sorted((key for key in unlisted if len(key) <= _LONGEST_READING), key=len)
    batches = [
        ranked
        for start in range(0, len(readings), _BATCH)
        if (ranked := _ranked(readings[start : start + _BATCH], master, log_prior))
    ]
    plainly_misread = {
        key
        for batch in batches
        for key, odds in zip(batch.readings, batch.measures[:, 0], strict=True)
        if odds > _PLAIN_ODDS
    }
    listed_share = (in_file.sum() + _PRIOR_VALUES * _TYPICAL_LISTED) / (counts.total() + _PRIOR_VALUES)
    misread_share = (len(plainly_misread) + _PRIOR_VALUES * _TYPICAL_MISREAD) / (len(unlisted) + _PRIOR_VALUES)
    error_rate = misread_share * (1 - listed_share) / (listed_share + misread_share * (1 - listed_share))
    of_file = [listed_share, misread_share, math.log(error_rate), (master.counts <= 1).sum() / master.counts.sum()]
    for batch in batches:
        columns = [
            *batch.measures.T,
            *np.tile(of_file, (len(batch.numbers), 1)).T,
            np.log([counts[key] for key in batch.readings]),
            np.log1p(in_file[batch.numbers]),
            np.log(master.counts[batch.numbers]),
            log_prior[batch.numbers],
            *_compared(batch.readings, [master.keys[number] for number in batch.numbers], master),
        ]
        yield batch._replace(measures=np.stack(columns, axis=1).astype(np.float32))


def _ranked(readings: list[str], master: MasterList, log_prior: Numbers) -> Matches | None:
    """Return the best of each reading's shortlist. The first measure is the odds against an unlisted value."""
    shortlists = [master.shortlist(key) for key in readings]
    numbers, sizes = np.concatenate(shortlists), list(map(len, shortlists))
    if not len(numbers):
        return None
    listed = padded([master.keys[number] for number in numbers])
    costs = misreading_costs(np.repeat(padded(readings), sizes, axis=0), listed, master.profile)
    scores, chance = log_prior[numbers] - costs, _Texts(readings, master).log_p[:, 2]
    kept_readings, kept, rows = [], [], []
    for key, unlisted, end, size in zip(readings, chance, np.cumsum(sizes), sizes, strict=True):
        order = end - size + np.argsort(-scores[end - size : end], kind="stable")
        total = np.logaddexp.reduce(scores[order])
        for rank, pair in enumerate(order[:RIVALS]):
            if (odds := scores[pair] - unlisted) > _LEAST_ODDS:
                lead = scores[pair] - scores[order[int(rank == 0)]] if size > 1 else _GREATEST_LEAD
                lead, share = min(max(lead, -_GREATEST_LEAD), _GREATEST_LEAD), math.exp(scores[pair] - total)
                rows.append([odds, math.tanh(odds / _PLAIN_ODDS), costs[pair], rank == 0, lead, share])
                kept_readings.append(key)
                kept.append(pair)
    return Matches(kept_readings, numbers[kept], np.array(rows)) if rows else None


def _compared(readings: list[str], values: list[str], master: MasterList) -> list[Numbers]:
    """Return the measures of how each reading differs from its listed value."""
    read, listed = _Texts(readings, master), _Texts(values, master)
    read_words, listed_words = _Words.of(readings, master), _Words.of(values, master)
    # What stands in the place of each character read, and which characters of either side have no equal in the other.
    printed, odd, missed = np.zeros_like(read.codes), np.zeros_like(read.inside), np.zeros_like(listed.inside)
    for row, (reading, value) in enumerate(zip(readings, values, strict=True)):
        for step in Levenshtein.editops(reading, value):
            if step.tag != "insert":
                odd[row, step.src_pos] = True
            if step.tag != "delete":
                missed[row, step.dest_pos] = True
            if step.tag == "replace":
                printed[row, step.src_pos] = listed.codes[row, step.dest_pos]
    swapped = printed > 0
    likeness, known = np.zeros((2, *printed.shape))
    likeness[swapped] = shapes().likenesses(read.codes[swapped], printed[swapped])
    known[swapped] = np.log1p(confusion_table(master.profile).counts(read.codes[swapped], printed[swapped]))
    variants = swapped & (usual_codes(read.codes, master.profile) == usual_codes(printed, master.profile))
    swaps, kept = swapped.sum(1), listed.inside & ~missed
    gains = listed.log_p - read.log_p
    return [
        *np.log1p([swaps, odd.sum(1) - swaps, missed.sum(1) - swaps, kept.sum(1), variants.sum(1)]),
        np.log(read.lengths), np.log(listed.lengths), odd.sum(1) / read.lengths, missed.sum(1) / listed.lengths,
        likeness.sum(1) / np.maximum(swaps, 1), likeness.max(1), np.where(swapped, likeness, 1).min(1), known.max(1),
        *gains.T, *np.tanh(gains / _PLAIN_ODDS).T, np.tanh((listed_words.log_p - read_words.log_p) / _GREATEST_LEAD),
        *(read.log_p / (read.lengths[:, None] + 1)).T, *read.least_log_p.T, *(listed.ending - read.ending).T,
        np.log1p((listed.rarity_in_list * kept).sum(1)), (listed.rarity_in_list * kept).max(1),
        (listed.rarity_in_list * kept).sum(1) / listed.rarity_in_list.sum(1),
        (listed.surprise * kept).sum(1) / listed.surprise.sum(1),
        *_of_differences(read, read_words, odd), *_of_differences(listed, listed_words, missed),
    ]  # fmt: skip


def _of_differences(texts: _Texts, words: _Words, differs: Mask) -> list[Numbers]:
    """Return the measures of the characters that only one side has."""
    count, rows = np.maximum(differs.sum(1), 1), np.arange(len(differs))
    edges = np.diff(differs, axis=1, prepend=False, append=False)
    # A stretch that is made of whole words was more likely written so than misread.
    word_edges = np.pad(words.starts, ((0, 0), (0, 1)))
    word_edges[rows, texts.lengths] = True
    kinds = (*scripts(texts.codes).printed, words.in_word, words.in_name)
    return [
        differs.max(1), np.log1p(edges.sum(1) / 2), differs[:, 0], differs[rows, texts.lengths - 1],
        (edges & word_edges).sum(1) / np.maximum(edges.sum(1), 1),
        *((kind & differs).sum(1) / count for kind in kinds),
        *((scores * differs).sum(1) / count for scores in (texts.surprise, texts.rarity, texts.rarity_in_list)),
        (texts.rarity * differs).max(1),
    ]  # fmt: skip
