"""Judges whether a line goes on with the cell above it, or starts another."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from spotter.arrays import Mask, Numbers
from spotter.layout.tables.entries import Entry
from spotter.layout.tables.frames import Frame
from spotter.layout.tables.models import log_odds, squashed
from spotter.layout.tables.regions import Region
from spotter.layout.tables.words import LIST_MARKER, NUMBER, Word

_LEVEL = 0.3
"""The middles of entries that stand level differ by less."""
_FAR = 6.0
"""Stands for the distance to a neighbour that does not exist."""
_OWN_SHARE = 0.6
"""Of a pair's verdict. The rest comes from the other columns in the same two lines."""
_ODDS_IN_FRAME = 1.0
"""Where rules part the other rows, a break without one must be this much surer."""
_LONGEST_UNDERLINE = 0.6
"""As a share of the table's width. A longer rule closes the whole head, which may have several rows."""
_FIRST_TOKEN = re.compile("[!-~]+|.")


class Pair(NamedTuple):
    """Two entries that follow each other down a column, by their places among the entries."""

    above: int
    below: int
    is_ruled: bool
    """Whether an edge of the frame parts them."""


def pairs(entries: list[Entry], frame: Frame) -> list[Pair]:
    rows = frame.ys[1:-1].searchsorted([entry.word.middle for entry in entries]).tolist()
    edges_above = frame.along.cumsum(axis=0).tolist()
    found, latest = {}, dict[int, int]()
    for number, entry in enumerate(entries):
        for column in entry.columns:
            if (above := latest.get(column)) is not None:
                found[above, number] = edges_above[rows[number]][column] > edges_above[rows[above]][column]
            latest[column] = number
    return [Pair(*numbers, is_ruled) for numbers, is_ruled in found.items()]


def are_wrapped(found: list[Pair], entries: list[Entry], region: Region) -> Mask:
    """Return for each pair whether its entries are lines of one cell."""
    wrapped, open_ = np.zeros(len(found), bool), undecided(found, entries)
    if not open_.any():
        return wrapped
    odds = log_odds("row", measures(found, entries, region))
    lines = [
        (entries[pair.above].line, entries[pair.below].line)
        for pair, is_open in zip(found, open_, strict=True)
        if is_open
    ]
    _, same_lines = np.unique(lines, axis=0, return_inverse=True)
    shared = (np.bincount(same_lines.ravel(), odds) / np.bincount(same_lines.ravel()))[same_lines.ravel()]
    # One rule may only close the head, unless the rest is too short to be many rows.
    ruled_rows = len(region.frame.ys) - 1
    has_ruled_rows = ruled_rows > 2 or (ruled_rows == 2 and len(region.lines) <= 2 * ruled_rows)
    wrapped[open_] = _OWN_SHARE * odds + (1 - _OWN_SHARE) * shared < _ODDS_IN_FRAME * has_ruled_rows
    return wrapped | (open_ & _share_an_underline(found, entries, region))


def _share_an_underline(found: list[Pair], entries: list[Entry], region: Region) -> Mask:
    """Where the headings are underlined piece by piece, all of a column's lines above its underline are one heading."""
    rules, shared = region.rules.along, np.zeros(len(found), bool)
    amounts = [entry.word.middle for entry in entries if entry.columns.start and entry.word.is_amount]
    if region.frame.is_drawn or not amounts:
        return shared
    firsts, lasts, places = rules[rules[:, 2] < min(amounts)].T
    is_short = lasts - firsts < _LONGEST_UNDERLINE * np.ptp(region.frame.xs)
    for number, pair in enumerate(found):
        above, below = entries[pair.above].word, entries[pair.below].word
        under = np.flatnonzero((firsts < above.centre) & (lasts > above.centre) & (places > above.middle))
        if len(under):
            nearest = under[places[under].argmin()]
            shared[number] = is_short[nearest] and places[nearest] > below.middle
    return shared


def undecided(found: list[Pair], entries: list[Entry]) -> Mask:
    return np.array([not ruled and _may_wrap(entries[above], entries[below]) for above, below, ruled in found], bool)


def _may_wrap(above: Entry, below: Entry) -> bool:
    """Two amounts are one cell only if they are the halves of one."""
    one, other = above.word, below.word
    return above.columns == below.columns and not (
        one.is_amount and other.is_amount and not NUMBER.fullmatch(one.text + other.text)
    )


def measures(found: list[Pair], entries: list[Entry], region: Region) -> Numbers:
    """Return what the model sees of each pair that is undecided."""
    size, count = region.size, len(entries)
    starts, ends, lows, highs = np.array([entry.word[:4] for entry in entries]).T / size
    middles, firsts = (lows + highs) / 2, np.array([entry.columns.start for entry in entries])
    is_narrow = np.array([len(entry.columns) == 1 for entry in entries])
    is_value = np.array([entry.word.is_value for entry in entries])
    is_amount = np.array([entry.word.is_amount for entry in entries])
    every_above, every_below, framed = np.array(found).T
    pitches = middles[every_below] - middles[every_above]
    rules = region.rules.along / size
    ruled = framed.astype(bool) | _ruled_between(rules, every_above, every_below, starts, ends, middles)
    ruled_under = np.bincount(every_above, ruled, count) > 0
    previous, following = np.full(count, -1), np.full(count, -1)
    previous[every_below], following[every_above] = np.arange(len(found)), np.arange(len(found))

    chosen = np.flatnonzero(undecided(found, entries))
    above, below, pitch, column = every_above[chosen], every_below[chosen], pitches[chosen], firsts[every_above[chosen]]
    earlier, later = previous[above], following[below]
    columns = firsts.max() + 1
    left, right = np.full(columns, np.inf), np.full(columns, -np.inf)
    np.minimum.at(left, firsts, starts)
    np.maximum.at(right, firsts[is_narrow], ends[is_narrow])
    left, right = left[column], np.maximum(right[column], np.maximum(ends[above], ends[below]))
    next_start = np.min(np.where(firsts > column[:, None], starts, right[:, None] + _FAR * 4), axis=1)
    tokens = np.array([_first_token_length(entries[number].word) for number in below.tolist()]) / size
    lengths = [
        pitch - 1, pitch - np.percentile(pitches, 8), pitch - np.median(pitches),
        np.where(earlier < 0, _FAR, pitches[earlier]) - pitch, np.where(later < 0, _FAR, pitches[later]) - pitch,
        ends[above] - starts[above], ends[below] - starts[below], right - left, right - ends[above],
        right - ends[above] - tokens, right - left - (ends - starts)[above] - tokens, next_start - ends[above],
        starts[above] - left, starts[below] - left, starts[below] - starts[above], ends[below] - ends[above],
        ((starts + ends)[below] - (starts + ends)[above]) / 2,
        np.where(later < 0, 0, starts[every_below[later]] - starts[below]),
        np.where(earlier < 0, 0, starts[above] - starts[every_above[earlier]]),
        middles[above] - middles.min(),
    ]  # fmt: skip

    # For each pair and each entry of another column, where that entry stands.
    is_other, is_stub = firsts != column[:, None], (firsts == 0) & (column[:, None] > 0)
    from_above, from_below = middles - middles[above, None], middles - middles[below, None]
    at_above, at_below = is_other & (abs(from_above) < _LEVEL), is_other & (abs(from_below) < _LEVEL)
    between = is_other & (from_above > _LEVEL) & (from_below < -_LEVEL)
    next_middle = np.where(later < 0, np.inf, middles[every_below[later]])
    last_middle = np.where(earlier < 0, np.inf, middles[every_above[earlier]])
    at_next, at_last = (is_other & (abs(middles - each[:, None]) < _LEVEL) for each in (next_middle, last_middle))
    is_short = (
        ends - starts
        < np.array([np.max((ends - starts)[firsts == each], initial=0) for each in range(columns)])[firsts] - 1.5
    )
    beside = [at_above, at_below, between, at_next, at_last, at_above & is_value, at_below & is_value]
    beside += [at_next & is_value, at_last & is_value, between & is_value, at_above & is_short]
    wordings = np.unique([entry.word.text for entry in entries], return_inverse=True)[1]
    beside += [at_above & (wordings == wordings[above, None]), at_below & (wordings == wordings[below, None])]
    counts = np.array([each.sum(axis=1) for each in beside])
    rule_between = (rules[:, 2] > middles[above, None] + _LEVEL) & (rules[:, 2] < middles[below, None] - _LEVEL)
    shares = [
        *(counts / max(1, columns - 1)), *(counts > 0), (at_above & is_stub).any(axis=1),
        (at_below & is_stub).any(axis=1),
        (rule_between @ (rules[:, 1] - rules[:, 0]) / (ends.max() - starts.min())).clip(0, 1),
        ruled[chosen], ruled[earlier] & (earlier >= 0), ruled[later] & (later >= 0), earlier < 0, later < 0,
        np.bincount(firsts[every_above], ruled)[column] / np.bincount(firsts[every_above])[column],
        (np.bincount(firsts, is_value) / np.bincount(firsts).clip(1))[column], column == 0, ~is_narrow[above],
        middles[below] < np.min(middles[is_amount], initial=np.inf) - _LEVEL,
        middles[above] < np.min(middles[is_amount], initial=np.inf) - _LEVEL,
        (at_below & ruled_under).sum(axis=1) / at_below.sum(axis=1).clip(1), ruled_under[below], column == columns - 1,
        _lines_between_rules(rules, above, starts, ends, middles, firsts),
    ]  # fmt: skip
    whole = [ruled.mean(), is_value.mean(), region.frame.is_drawn, np.log(columns), np.log(len(region.frame.ys))]
    texts = [_of_texts(entries[one].word, entries[other].word) for one, other in zip(above, below, strict=True)]
    return np.hstack(
        [squashed(np.array(lengths)).T, np.array(shares).T, np.tile(whole, (len(above), 1)), texts], dtype=np.float32
    )


def _ruled_between(
    rules: Numbers, above: Numbers, below: Numbers, starts: Numbers, ends: Numbers, middles: Numbers
) -> Mask:
    centres = (starts + ends)[above, None] / 2
    lies_between = (rules[:, 2] > middles[above, None] + _LEVEL) & (rules[:, 2] < middles[below, None] - _LEVEL)
    return np.any(lies_between & (rules[:, 0] < centres) & (rules[:, 1] > centres), axis=1)


def _lines_between_rules(
    rules: Numbers, above: Numbers, starts: Numbers, ends: Numbers, middles: Numbers, firsts: Numbers
) -> Numbers:
    """Return the log of the fewest lines that any column has between the rules over and under each entry."""
    centres, places = (starts + ends)[above, None] / 2, rules[:, 2]
    passes = (rules[:, 0] < centres) & (rules[:, 1] > centres)
    tops = np.where(passes & (places < middles[above, None]), places, -np.inf).max(axis=1, initial=-np.inf)
    bottoms = np.where(passes & (places > middles[above, None]), places, np.inf).min(axis=1, initial=np.inf)
    inside = (middles > tops[:, None]) & (middles < bottoms[:, None])
    counts = inside.astype(np.float32) @ np.eye(firsts.max() + 1, dtype=np.float32)[firsts]
    return np.log(np.where(counts > 0, counts, np.inf).min(axis=1))


def _first_token_length(word: Word) -> float:
    """Return how much room the line above would have needed for more."""
    token = _FIRST_TOKEN.match(word.text)
    return min(word.length, max(1, min(len(token[0]) if token else 0, 8) / 2) * word.size)


def _of_texts(above: Word, below: Word) -> list[float]:
    one, other = above.text, below.text
    return [
        above.is_value, below.is_value, above.is_amount, below.is_amount, bool(NUMBER.fullmatch(one + other)),
        sum(map(str.isdigit, one)) / len(one), sum(map(str.isdigit, other)) / len(other), "." in one, "." in other,
        one[-1] == ":", one[-1] == "。", one[-1] in "、,;及和與与或的之", one[-1] == ")",
        one.count("(") > one.count(")"),
        other[0] == "(", other[0] == "(" and other[-1] == ")", other.count(")") > other.count("("), other[-1] == ":",
        other[0] in "-−–—―", bool(LIST_MARKER.match(one)), bool(LIST_MARKER.match(other)),
        one.isascii(), other.isascii(), other[0].islower(), one[0] == other[0], one[-1] == other[-1],
        len(one) == len(other), len(other) == 1,
    ]  # fmt: skip
