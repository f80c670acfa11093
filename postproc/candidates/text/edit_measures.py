"""What the edit model is told of each proposed edit: by the language, the confusion table and the document.

Each `_of_…` method yields columns, with one value for each edit. The model knows a column by its place, so any change
to them needs `training.train_edit_model` again. The small numbers in them only smooth a ratio or keep a log finite.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dictionaries.arrays import Codes, Indices, Mask, Numbers
from dictionaries.language.confusions import CHANNEL_SHARE, CODES, NOTHING, ConfusionTable, Counts, packed
from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.shapes import shapes
from postproc.candidates.text.edits import REACH, Edits, Revision, scripts
from postproc.candidates.text.repeats import Repeats, Span
from postproc.candidates.text.slots import FLAGS

NEIGHBOURHOOD = 301
"""About eight lines: wear changes little within so many characters."""
_BATCH = 10_000
_LEAST_PROMISE = -2.0
"""Edits whose rough log odds are lower are not measured: most of the time would go on them."""
_MOST_SUPPORT = 7.0
"""What the document's repeats can add to those odds."""
_FEW_SPANS = [Span(1, 0), Span(0, 1), Span(2, 2)]
_SPANS = [
    Span(*sides)
    for sides in ((0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2), (2, 1), (1, 2), (2, 2), (3, 0), (0, 3), (3, 3))
]
_TEMPLATE_SPANS = [Span(1, 1), Span(2, 0), Span(0, 2), Span(2, 2)]
_MOST_REPEATS = 30
_LONGEST_KNOWN = 20_000
"""Counts and lengths are cut to what the training documents show, so the model is never asked beyond what it knows."""
_OPENERS, _CLOSERS = encode("([{「『《〈【〔“"), encode(")]}」』》〉】〕”")
_BRACKET_REACH = 60
"""In characters. Marks that are further off say nothing."""
_WORST_CHANNEL = -25
_NO_RIVAL, _GLARING = -5.0, 7
"""The rough log odds where nothing is proposed, and of a misreading that needs no second look."""
_CLOSE_BY = 21
"""Ten characters on each side."""
SURENESS = 4
"""A chance to this power counts only what is nearly certain."""
_PAUSES, _STOPS = encode("、,。.;:\n"), encode("。;.\n")
_COMMON_MARKS = encode(",.。、;:()一")


class Opinion(NamedTuple):
    """Edits with the chance that each is right."""

    edits: Edits
    chances: Numbers


class Measured(NamedTuple):
    edits: Edits
    gains: Numbers
    """What the n-gram model gains by each edit."""
    measures: Numbers


class _Scored(NamedTuple):
    """The n-gram model on a middle between its neighbours."""

    middle: Numbers
    """The log probability of the middle."""
    following: Numbers
    """That of each character after it, as far as an n-gram reaches."""
    orders: Numbers
    """The length of the n-gram that was found for the middle's last character, and for the three that follow."""

    @property
    def total(self) -> Numbers:
        return np.asarray(self.middle + self.following.sum(1))


def nearby(values: Numbers, width: int = NEIGHBOURHOOD) -> Numbers:
    """Return the mean around each place: how worn the page seems there."""
    sums = np.concatenate([[0], np.cumsum(values, dtype=np.float64)])
    starts = (np.arange(len(values)) - width // 2).clip(0)
    ends = (starts + width).clip(max=len(values))
    return np.asarray((sums[ends] - sums[starts]) / (ends - starts))


class Measurer:
    """Measures edits of `codes` between the neighbours that `revision` gives them, after an `earlier` round."""

    def __init__(
        self,
        codes: Codes,
        flags: Numbers,
        profile: Profile,
        table: ConfusionTable,
        revision: Revision,
        earlier: Opinion,
    ) -> None:
        self._codes, self._flags, self._profile, self._table = codes, flags, profile, table
        self._revision, self._earlier, self._model = revision, earlier, ngram_model(profile)
        self.repeats = Repeats(revision.codes)
        kinds = packed(*earlier.edits.old(codes).T, *earlier.edits.new.T)
        self._chance_here, self._chances_anywhere = (
            Counts(keys, earlier.chances) for keys in (earlier.edits.keys, kinds)
        )
        self._sureness_anywhere = Counts(kinds, earlier.chances**SURENESS)

    def measure(self, edits: Edits) -> Measured:
        """Return the edits that show any promise, with their measures."""
        batches = np.array_split(np.arange(len(edits.places)), 1 + len(edits.places) // _BATCH)
        promise = np.concatenate([self._promise(edits.where(batch)) for batch in batches])
        edits, promise = edits.where(promise > _LEAST_PROMISE), promise[promise > _LEAST_PROMISE]
        as_read, edited = self._before_and_after(edits)
        pairs, costs = self._aligned(edits.old(self._codes), edits.new)
        columns = [
            *self._of_language(edits, as_read, edited),
            *self._of_channel(edits, pairs, costs),
            *self._of_rivals(edits, promise),
            *self._of_layout(edits),
            *self._of_brackets(edits),
            *self._of_clauses(edits),
            *self._of_document(edits, pairs[:, 0]),
            *self._of_earlier_round(edits),
        ]
        return Measured(edits, edited.total - as_read.total, np.stack(columns, axis=1, dtype=np.float32))

    def _promise(self, edits: Edits) -> Numbers:
        """Return a rough log odds of each edit, which is much cheaper than all its measures."""
        old = edits.old(self._codes)
        as_read, edited = self._before_and_after(edits)
        channel = CHANNEL_SHARE * self._aligned(old, edits.new)[1].sum(1)
        precedent = np.log1p(self._table.documents[packed(*old.T, *edits.new.T)]) + 2 * np.log1p(self._elsewhere(edits))
        promise = edited.total - as_read.total + channel + precedent
        hopeful = np.flatnonzero(promise > _LEAST_PROMISE - _MOST_SUPPORT)
        new_repeats, old_repeats = (
            sum(self._repeated(edits.where(hopeful), text[hopeful], _FEW_SPANS)) for text in (edits.new, old)
        )
        promise[hopeful] += np.clip(new_repeats - old_repeats, 0, _MOST_SUPPORT)
        return np.asarray(promise)

    def _before_and_after(self, edits: Edits) -> tuple[_Scored, _Scored]:
        before, after = self._revision.before(edits.places), self._revision.after(edits.ends)
        # Many edits replace the same stretch, which is scored as read only once.
        _, firsts, owners = np.unique(2 * edits.places + edits.lengths, return_index=True, return_inverse=True)
        as_read = self._scored(before[firsts], edits.old(self._codes)[firsts], after[firsts])
        return _Scored(*(part[owners] for part in as_read)), self._scored(before, edits.new, after)

    def _scored(self, before: Codes, middle: Codes, after: Codes) -> _Scored:
        rows, lengths = np.arange(len(middle))[:, None], (middle != NOTHING).sum(1)[:, None]
        text = np.hstack([before, middle, np.zeros_like(after)])
        following = REACH + lengths + np.arange(REACH)
        text[rows, following] = after
        log_p, orders = self._model.score_rows(text)
        log_p[text == NOTHING] = 0
        inside = (log_p[:, REACH : REACH + 2] * (middle != NOTHING)).sum(1)
        return _Scored(inside, log_p[rows, following], orders[rows, following - 1])

    def _aligned(self, old: Codes, new: Codes) -> tuple[Codes, Numbers]:
        """Return each edit as two pairs of a code read and one printed, the less likely first, and their log P."""
        straight, crossed = np.stack([old, new], 2), np.stack([old, new[:, ::-1]], 2)
        costs = self._table.log_channel(straight[..., 0], straight[..., 1])
        # A lone character may be either half of the two on the other side.
        lone = np.flatnonzero(((old[:, 1] == NOTHING) != (new[:, 1] == NOTHING)) & (old[:, 0] != new[:, 0]))
        other_costs = self._table.log_channel(crossed[lone, :, 0], crossed[lone, :, 1])
        better = other_costs.sum(1) > costs[lone].sum(1)
        straight[lone[better]], costs[lone[better]] = crossed[lone[better]], other_costs[better]
        order = np.argsort(costs, axis=1, kind="stable")
        pairs, costs = np.take_along_axis(straight, order[..., None], 1), np.take_along_axis(costs, order, 1)
        return pairs, costs.clip(_WORST_CHANNEL)

    def _repeated(self, edits: Edits, text: Codes, spans: list[Span]) -> list[Numbers]:
        """Return the log of how often the document has the text in such surroundings, other than here."""
        revision = self._revision
        before, after, here = revision.before(edits.places), revision.after(edits.ends), revision.holds(edits, text)
        return [
            np.log1p((self.repeats.count(before, text, after, span) - here).clip(0, _MOST_REPEATS)) for span in spans
        ]

    def _elsewhere(self, edits: Edits, only_sure: bool = False) -> Numbers:
        """Return how often the earlier round made the same edit at other places. One typeface has the same faults."""
        kinds, here = packed(*edits.old(self._codes).T, *edits.new.T), self._chance_here[edits.keys]
        others = self._sureness_anywhere[kinds] - here**SURENESS if only_sure else self._chances_anywhere[kinds] - here
        return np.asarray(others.clip(0, _MOST_REPEATS))

    def _of_language(self, edits: Edits, as_read: _Scored, edited: _Scored) -> Iterator[Numbers]:
        """How well the text reads with the edit and without, how common its characters are, and its language."""
        yield edited.total - as_read.total
        for side in (as_read, edited):
            yield from (side.middle, *side.following.T, *side.orders.T)
        log_p, orders = self._model.score_rows(self._revision.before(edits.places))
        yield from (*log_p.T[-2:], orders[:, -1])
        for text in (edits.old(self._codes), edits.new):
            yield (self._model.score_rows(text, 1)[0] * (text != NOTHING)).sum(1)
        yield from (np.full(len(edits.places), self._profile is other) for other in PROFILES.values())

    def _of_channel(self, edits: Edits, pairs: Codes, costs: Numbers) -> Iterator[Numbers]:
        """How likely Tesseract is to make this mistake, by its counts and by the characters' shapes."""
        table, codes, old = self._table, self._codes, edits.old(self._codes)
        yield from (*costs.T, edits.lengths > 1, *(edits.new == NOTHING).T, edits.new[:, 0] == old[:, 0])
        for read, printed in pairs.transpose(1, 2, 0):
            yield from (
                shapes().likenesses(read, printed),
                np.log1p(table.counts(read, printed)),
                table.log_wrong[read].clip(max=0),
            )
        read, printed = pairs[:, 0].T
        published = table.published_pairs[packed(read, printed)]
        yield from (np.log1p(published), np.log((published + 0.1) / (table.published_read[read] + 5)))
        yield from (np.log1p(counts[packed(*old.T, *edits.new.T)]) for counts in (table.times, table.documents))
        yield from (np.log1p(table.read[read]), np.log1p(table.printed[printed]), table.log_miss[printed])
        yield from (table.printable[read], table.printable[printed], *scripts(read).printed, *scripts(printed).printed)
        yield from (side == mark for side in (read, printed) for mark in _COMMON_MARKS)
        # Tesseract often reads a character twice, and the second time as a look-alike.
        for neighbour in (codes[edits.places - 1], codes[edits.ends]):
            yield from (shapes().likenesses(read, neighbour), read == neighbour, table.log_wrong[neighbour].clip(max=0))

    def _of_rivals(self, edits: Edits, promise: Numbers) -> Iterator[Numbers]:
        """How the edit compares with others at its place and beside it, which may explain the same oddity."""
        best = np.full(len(self._codes), _NO_RIVAL)
        for places in (edits.places, edits.ends - 1):
            np.maximum.at(best, places, promise)
        yield from (promise, promise - best[edits.places], best[edits.places - 1], best[edits.ends])
        yield nearby(best > _GLARING)[edits.places]

    def _of_layout(self, edits: Edits) -> Iterator[Numbers]:
        """The neighbours' scripts, and the spaces, line ends and widths that the slots leave out."""
        revision = self._revision
        yield from scripts(revision.before(edits.places, 1)[:, 0])
        yield from scripts(revision.after(edits.ends, 1)[:, 0])
        yield from (self._flags[places] & flag > 0 for places in (edits.places, edits.ends - 1) for flag in FLAGS)

    def _of_clauses(self, edits: Edits) -> Iterator[Numbers]:
        """Which mark is right depends on the marks around it: the items of a list are short, and clauses long."""
        codes = self._revision.codes
        for marks in (_PAUSES, _STOPS):
            for places, distances in self._nearest(edits, np.isin(codes, marks)):
                yield np.log1p(distances.clip(max=_BRACKET_REACH))
                yield from (codes[places] == mark for mark in marks[:2])

    def _nearest(self, edits: Edits, wanted: Mask) -> Iterator[tuple[Indices, Numbers]]:
        """Yield the place and distance of the last wanted character of the revision before each edit, then after."""
        found = np.concatenate([[0], np.flatnonzero(wanted), [len(wanted) - 1]])
        starts, ends = self._revision.offsets[edits.places], self._revision.offsets[edits.ends]
        before, after = found[np.searchsorted(found, starts) - 1], found[np.searchsorted(found, ends)]
        yield from ((before, starts - before), (after, after - ends))

    def _of_brackets(self, edits: Edits) -> Iterator[Numbers]:
        """Whether a character closes the bracket before it, or opens the one after it. No n-gram reaches so far."""
        revision = self._revision
        partner = np.zeros(CODES, np.uint32)
        partner[_OPENERS], partner[_CLOSERS] = _CLOSERS, _OPENERS
        nearest = self._nearest(edits, partner[revision.codes])
        for (places, distances), kind in zip(nearest, (_OPENERS, _CLOSERS), strict=True):
            wanted = partner[revision.codes[places]]
            waiting = np.isin(revision.codes[places], kind) & (distances < _BRACKET_REACH)
            yield waiting
            yield from (waiting & (text == wanted[:, None]).any(1) for text in (edits.old(self._codes), edits.new))
        yield from (np.asarray(partner[text].any(1)) for text in (edits.old(self._codes), edits.new))

    def _of_document(self, edits: Edits, pair: Codes) -> Iterator[Numbers]:
        """Which reading the document has elsewhere, and how worn it seems."""
        codes, table = self._codes, self._table
        new_repeats, old_repeats = (self._repeated(edits, text, _SPANS) for text in (edits.new, edits.old(codes)))
        yield from (*new_repeats, *old_repeats)
        # In a list such as 铜化合物、镍化合物 the document has many things in one place, and so vouches for none.
        for repeats in (np.expm1(new_repeats[_SPANS.index(span)]) for span in _TEMPLATE_SPANS):
            yield np.log1p((np.bincount(edits.places, repeats)[edits.places] - repeats).clip(0))
        # A character that the document has far more often than the language does may be standing in for another.
        counts = np.bincount(codes, minlength=CODES)
        for side in pair.T:
            expected = len(codes) * np.exp(self._model.score_rows(side[:, None])[0][:, 0])
            yield from (
                np.log((counts[side] + 0.5) / (expected + 0.5)).clip(-4, 4),
                np.log1p(counts[side].clip(max=100)),
            )
        foreign = ~table.printable[codes] & scripts(codes).han_or_hangul
        log_p = self._model.score_rows(codes, 2)[0] * (codes != NOTHING)
        yield from (
            nearby(values)[edits.places] for values in (log_p, np.exp(table.log_wrong[codes].clip(max=0)), foreign)
        )
        # A text with characters that Tesseract cannot print is not Tesseract's.
        yield np.full(len(pair), np.log(foreign.mean() + 1e-3))
        yield np.full(len(pair), np.log(min(len(codes), _LONGEST_KNOWN)))

    def _of_earlier_round(self, edits: Edits) -> Iterator[Numbers]:
        """What the first round doubted here, nearby, and wherever else the same character was read."""
        codes, (earlier, chances), places = self._codes, self._earlier, edits.places
        doubt = np.zeros(len(codes))
        np.maximum.at(doubt, earlier.places, chances)
        read = codes[places]
        occurrences = np.bincount(codes, minlength=CODES)[read]
        doubt_of_others = np.bincount(codes, doubt, CODES)[read] - doubt[places]
        same, here = self._elsewhere(edits), self._chance_here[edits.keys]
        yield np.bincount(earlier.places, chances, len(codes))[places].clip(max=3) - here
        yield from (
            np.log1p(same),
            same / np.minimum(occurrences, _MOST_REPEATS),
            np.log1p(self._elsewhere(edits, only_sure=True)),
        )
        yield from (doubt_of_others / occurrences, doubt[places - 1], doubt[edits.ends])
        yield nearby(doubt, _CLOSE_BY)[places]
        # Sure misreadings seldom come alone. All of one character's count once, since it may be the author's word.
        sure = doubt**SURENESS
        surest = np.zeros(CODES)
        np.maximum.at(surest, codes, sure)
        yield np.full(len(places), np.log((sure.sum() + 0.3) / (len(codes) + 100)))
        yield np.log((surest.sum() - surest[read] + 0.3) / (min(len(codes), _LONGEST_KNOWN) + 100))
        yield np.log((nearby(sure)[places] - sure[places] / min(len(codes), NEIGHBOURHOOD)).clip(0) + 1e-3)
