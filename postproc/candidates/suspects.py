"""Finds likely misreadings in text alone, and measures each for the edit model. All of it is vectorised."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from dictionaries.language.confusions import CHANNEL_SHARE, CODES, NOTHING, Array, ConfusionTable
from dictionaries.language.ngrams import ORDER, encode, ngram_model
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.shapes import shapes

SPACE_BEFORE, SPACE_AFTER, LINE_START, LINE_END, WIDE = (1 << bit for bit in range(5))
"""What is known of a slot besides its character."""

_REACH = ORDER - 1
_KEPT = 6
_NEIGHBOURHOOD = 301
_LEAST_SUSPICION = 9.5
_KATAKANA_NATS = 2.5
"""Loanwords are long, so a misreading in one surprises the model late rather than at once."""
_LEAST_ROUGH_GAIN = -4.5
_LEAST_GAIN = -1.5
_USUAL_SURE_SHARE = 0.004
_DOUBLED_LIKENESS = 0.5
_STYLES = encode("\"'“”‘’"), encode("·ㆍ・‧•")
"""Marks among which the choice is the author's."""


@dataclass(frozen=True)
class Suspects:
    places: Array
    codes: Array
    """The character that may have been printed at each place, or `NOTHING`."""
    gains: Array
    """What the n-gram model gains by the edit."""
    features: Array


def kinds(codes: Array) -> list[Array]:
    han, hangul, kana = (
        (codes >= 0x3400) & (codes < 0xA000),
        (codes >= 0xAC00) & (codes < 0xD7A4),
        (codes > 0x3040) & (codes < 0x3100),
    )
    latin = ((codes | 32) > 96) & ((codes | 32) < 123)
    digit = (codes >= 48) & (codes < 58)
    return [han | hangul, kana, latin | digit, (codes > 32) & (codes < 127) & ~latin & ~digit, codes == 10]


class _Repeats:
    """Counts how often the document itself has a run of two or three characters."""

    def __init__(self, codes: Array) -> None:
        wide = codes.astype(np.uint64)
        self._sorted = {
            size: np.sort(self._keys(np.lib.stride_tricks.sliding_window_view(wide, size))) for size in (1, 2, 3)
        }

    @staticmethod
    def _keys(runs: Array) -> Array:
        return np.asarray(
            sum(runs[:, index].astype(np.uint64) << np.uint64(16 * index) for index in range(runs.shape[1]))
        )

    def count(self, runs: Array) -> Array:
        keys, known = self._keys(runs), self._sorted[runs.shape[1]]
        return np.asarray(np.searchsorted(known, keys, "right") - np.searchsorted(known, keys))


def _plausible(codes: Array, places: Array, new: Array, likeness: Array, counts: Array, printable: Array) -> Array:
    """Rule out what is a matter of style: an author may leave out any word, and punctuate as they like."""
    old = codes[places]
    is_letter, was_letter = (np.any(kinds(own)[:2], axis=0) for own in (new, old))
    twin = np.maximum(*(shapes().likenesses(old, codes[places + side]) for side in (-1, 1))) > _DOUBLED_LIKENESS
    style = np.any([np.isin(old, marks) & np.isin(new, marks) for marks in _STYLES], axis=0)
    mark = ((counts >= 2) | (likeness > 0.7)) & ~style & printable[old]
    return np.asarray(np.where(new == NOTHING, twin | (counts >= 2), (is_letter & was_letter) | mark))


def find(base: str, flags: Array, frozen: Array, profile: Profile, table: ConfusionTable) -> Suspects:
    """Return the edits that are worth the edit model's look."""
    model = ngram_model(profile)
    codes = np.minimum(encode("\n" * _REACH + base + "\0" * (_REACH + 1)), CODES - 1)
    log_p, orders = model.score_rows(codes)
    log_p[-_REACH - 1 :] = 0
    bigram, unigram = model.score_rows(codes, 2)[0], model.score_rows(codes, 1)[0]
    error_rate = np.log((table.read_wrong[codes] + 0.25) / (table.read[codes] + 5))
    suspicion = -(log_p + np.roll(log_p, -1)) + 1.2 * (error_rate + 3.5)
    suspicion += _KATAKANA_NATS * ((codes > 0x30A0) & (codes < 0x3100))
    places = np.flatnonzero((suspicion[_REACH : _REACH + len(base)] > _LEAST_SUSPICION) & ~frozen) + _REACH

    # A bigram model picks the few best of each place's many candidates; dropping the character is always one.
    options, rough = table.candidates(codes[places - 1], codes[places], codes[places + 1], _KEPT)
    rows, columns = np.nonzero(rough - (bigram[places] + bigram[places + 1])[:, None] > _LEAST_ROUGH_GAIN)
    places = np.concatenate([places[rows], places])
    new = np.concatenate([options[rows, columns], np.full(len(options), NOTHING, np.uint32)])
    likeness, counts = shapes().likenesses(codes[places], new), table.counts(codes[places], new)
    extra = np.log((counts + 0.1) / (table.read[codes[places]] + 10))
    channel = np.where(new == NOTHING, extra, table.log_channel(codes[places], new, likeness, counts))
    plausible = _plausible(codes, places, new, likeness, counts, table.printable)
    places, new, channel = places[plausible], new[plausible], channel[plausible]

    window = places[:, None] + np.arange(-_REACH, _REACH + 1)
    dropped = new == NOTHING
    edited = codes[window + (dropped[:, None] & (window >= places[:, None]))]
    edited[~dropped, _REACH] = new[~dropped]
    new_log_p, new_orders = (scores[:, _REACH:] for scores in model.score_rows(edited))
    new_log_p[dropped] = np.roll(new_log_p[dropped], 1, axis=1) * (np.arange(ORDER) > 0)
    new_log_p[window[:, _REACH:] >= _REACH + len(base)] = 0
    gains = new_log_p.sum(axis=1) - log_p[window[:, _REACH:]].sum(axis=1)
    kept = gains + CHANNEL_SHARE * channel > _LEAST_GAIN
    places, new, channel, window, dropped, edited, new_log_p, new_orders, gains = (
        values[kept] for values in (places, new, channel, window, dropped, edited, new_log_p, new_orders, gains)
    )

    old, repeats = codes[places], _Repeats(codes)
    runs = [
        np.s_[:, _REACH + first : _REACH + last] for first, last in ((0, 1), (-1, 1), (0, 2), (-2, 1), (-1, 2), (0, 3))
    ]
    rival = np.full(len(codes), -99.0)
    np.maximum.at(rival, places, gains + CHANNEL_SHARE * channel)
    unprintable = ~table.printable[codes] & (codes > 0x3400) & (codes < 0xD7A4)
    signs_of_wear = log_p, rival > 7, np.exp(error_rate), unprintable
    measures = [
        gains, channel, dropped, gains + CHANNEL_SHARE * channel - rival[places],
        rival[places - 1].clip(-5), rival[places + 1].clip(-5),
        *new_log_p.T, *new_orders.T[:3], *log_p[window].T[2:], *orders[window].T[3:7],
        unigram[places], model.score_rows(new[:, None])[0][:, 0], shapes().likenesses(old, new),
        shapes().likenesses(old, codes[places - 1]), shapes().likenesses(old, codes[places + 1]),
        old == codes[places - 1], old == codes[places + 1],
        np.log1p(table.counts(old, new)), np.log1p(table.read[old]), np.log1p(table.printed[new]), table.log_miss[new],
        table.printable[old], table.printable[new], *error_rate[window].T[3:6],
        *(np.log1p(repeats.count(edited[run]).clip(max=8)) for run in runs),
        *(np.log(repeats.count(codes[window][run]).clip(1, 9)) for run in runs),
        *kinds(old)[:4], *kinds(new)[:4], *kinds(codes[places - 1]), *kinds(codes[places + 1]),
        *((flags[places - _REACH] >> bit) & 1 for bit in range(5)),
        *(nearby(values[_REACH : _REACH + len(base)])[places - _REACH] for values in signs_of_wear),
        np.full(len(places), np.log(min(len(base) + 1, _NEIGHBOURHOOD))),
        *(np.full(len(places), profile is other) for other in PROFILES.values()),
    ]  # fmt: skip
    return Suspects(places - _REACH, new, gains, np.stack(measures, axis=1).astype(np.float32))


def wear_odds(base: str, found: Suspects, odds: Array) -> Array:
    """Return for each edit how the rest of the text shifts its log odds: sure misreadings seldom come alone.

    Their number is taken as Poisson with an exponential prior on its rate. A repeated edit counts once,
    since it may be the author's own word.
    """
    edits, owners = np.unique(encode(base)[found.places].astype(np.int64) << 21 | found.codes, return_inverse=True)
    sureness = np.zeros(len(edits))
    np.maximum.at(sureness, owners, (1 + np.exp(-odds.clip(-30))) ** -4.0)
    others = sureness.sum() - sureness[owners]
    return np.asarray(np.log((1 + others) / (1 + _USUAL_SURE_SHARE * len(base))).clip(-2, 1))


def nearby(values: Array) -> Array:
    """Return the mean around each slot: how worn the page seems there."""
    sums = np.concatenate([[0], np.cumsum(values, dtype=np.float64)])
    starts = (np.arange(len(values)) - _NEIGHBOURHOOD // 2).clip(0)
    ends = (starts + _NEIGHBOURHOOD).clip(max=len(values))
    return np.asarray((sums[ends] - sums[starts]) / (ends - starts))
