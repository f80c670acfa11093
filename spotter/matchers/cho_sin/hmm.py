"""Hangul keyword spotting with pseudo-2D HMMs made at query time (Cho and Sin 2004).

This package's constants were chosen on scans of corpus text in faces that give no template and are not reserved.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import cache

import cv2
import numpy as np

from dictionaries.errors import MissingDependencyError, UsageError
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import PROFILES, LanguageChoice, Profile
from dictionaries.language.scripts import is_hangul
from spotter.arrays import Indices, Pixels
from spotter.boxes import Box
from spotter.fonts import INSTALL_HINT, typefaces
from spotter.glyphs.glyph_line import GlyphLine
from spotter.hits import Match, Query
from spotter.images.pages import PageImage
from spotter.layout.strips import BAND_PX, STRIP_PX, Strip
from spotter.matchers.cho_sin import graphemes
from spotter.matchers.cho_sin.graphemes import BAND_ROWS, ROWS, Graphemes, learn_graphemes
from spotter.matchers.cho_sin.network import SPACE_FRAMES, Network, Passage
from spotter.reader.page import GlyphPage, read_page

THRESHOLD = 0.65
"""A score is the word's likelihood for a frame, relative to the best reading in common syllables."""
_FRAMES_A_PIXEL = BAND_ROWS / BAND_PX
_BLUR_PX = 0.8
"""In the strip's pixels. Closes the pinholes of noise."""
_FAINTEST_INK = 40
"""Of 255."""
_SURROUNDINGS_ROWS = 1.5
"""The reach of the local mean that a pixel of ink must exceed."""
_RIM_FRAMES = 2
"""Kept before a line's first glyph and after its last."""
_RIVALS = 400
"""So many syllables make up most of any Korean text."""
_FRAMES_AT_ONCE = 20_000
"""Bounds the memory that the frames' scores take."""


class Stream:
    """Lines of one direction as one sequence of frames, so that a word may wrap."""

    def __init__(self, lines: list[GlyphLine]) -> None:
        self._strips = [line.strip for line in lines]
        columns = [_columns_of(line) for line in lines]
        pictures = [_binary_picture(line.strip)[:, kept] for line, kept in zip(lines, columns, strict=True)]
        frames = np.hstack(pictures).T
        # A long blank tells no more than a short one.
        near_ink = np.convolve(frames.any(axis=1), np.ones(SPACE_FRAMES + 1), "same") > 0
        self.frames = frames[near_ink]
        self._lines = np.repeat(np.arange(len(lines)), list(map(len, columns)))[near_ink]
        self._columns = np.concatenate(columns)[near_ink]

    def boxes(self, passage: Passage) -> tuple[Box, ...]:
        inked = passage.start + np.flatnonzero(self.frames[passage.start : passage.end].any(axis=1))
        boxes = []
        for line in np.unique(self._lines[inked]).tolist():
            columns = self._columns[inked[self._lines[inked] == line]]
            boxes += self._strips[line].boxes(np.array([[columns[0], columns[-1] + 1]]) / _FRAMES_A_PIXEL)
        return tuple(boxes)


def _frame_count(strip: Strip) -> int:
    return max(1, round(strip.ink.shape[1] * _FRAMES_A_PIXEL))


def _binary_picture(strip: Strip) -> Pixels:
    """Reduce the strip to the syllables' size. Against the local mean, hairlines survive and bold strokes part."""
    margin = round((STRIP_PX - ROWS / _FRAMES_A_PIXEL) / 2)
    blurred = cv2.GaussianBlur(strip.ink, (0, 0), _BLUR_PX)[margin:-margin]
    ink = cv2.resize(blurred, (_frame_count(strip), ROWS), interpolation=cv2.INTER_AREA).astype(np.float32)
    return np.asarray((ink > _FAINTEST_INK) & (ink > cv2.GaussianBlur(ink, (0, 0), _SURROUNDINGS_ROWS)))


def _columns_of(line: GlyphLine) -> Indices:
    """Return the frames on which the line's glyphs stand. A strip may hold several lines, such as a table's cells."""
    start, end = line.spans[line.path[0]][0] * _FRAMES_A_PIXEL, line.spans[line.path[-1]][1] * _FRAMES_A_PIXEL
    return np.arange(max(int(start) - _RIM_FRAMES, 0), min(int(end) + 1 + _RIM_FRAMES, _frame_count(line.strip)))


def _batches(lines: list[GlyphLine]) -> Iterator[list[GlyphLine]]:
    batch: list[GlyphLine] = []
    frame_count = 0
    for line in lines:
        if batch and (line.strip.vertical != batch[0].strip.vertical or frame_count > _FRAMES_AT_ONCE):
            yield batch
            batch, frame_count = [], 0
        batch.append(line)
        frame_count += _frame_count(line.strip)
    if batch:
        yield batch


def can_overlap(word: str, other: str) -> bool:
    """Whether the two can share characters in a text: one stands inside the other, or begins as the other ends."""
    shared_lengths = range(1, min(len(word), len(other)))
    joins = any(word.endswith(other[:length]) or other.endswith(word[:length]) for length in shared_lengths)
    return joins or word in other or other in word


def separated(words: Iterable[str]) -> list[list[str]]:
    """A path gives each frame to one word, so words that can overlap are searched in different networks."""
    groups: list[list[str]] = []
    for word in words:
        if group := next((group for group in groups if not any(can_overlap(word, other) for other in group)), None):
            group.append(word)
        else:
            groups.append([word])
    return groups


@cache
def _rivals(faces: tuple[Graphemes, ...], vertical: bool) -> Network:
    """The commonest syllables as one-syllable keywords. Six fillers alone let too many look-alikes through."""
    count = graphemes.INITIALS * graphemes.VOWELS * graphemes.FINALS
    codes = graphemes.FIRST_SYLLABLE + np.arange(count, dtype=np.uint32)
    log_p = ngram_model(PROFILES["kor"]).score_rows(codes[:, None])[0][:, 0]
    commonest = codes[np.argsort(-log_p, kind="stable")[:_RIVALS]]
    return Network([chr(code) for code in commonest.tolist()], faces, vertical)


class Matcher:
    def __init__(self, query: Query, profile: Profile) -> None:
        if other := [word for word in query.words if not all(map(is_hangul, word))]:
            raise UsageError(f"the hmm method takes Hangul syllables only, not {other[0]}: use --method auto")
        self._faces = tuple(filter(None, map(learn_graphemes, typefaces(profile, query.fonts))))
        if not self._faces:
            raise MissingDependencyError(f"no font has the Hangul syllables: give --font, or run: {INSTALL_HINT}")
        self._groups = separated(query.words)
        self._threshold = THRESHOLD if query.threshold is None else query.threshold
        self._networks: dict[bool, list[Network]] = {}

    def find(self, image: PageImage, language: LanguageChoice) -> list[Match]:
        return self.find_in(read_page(image, language))

    def find_in(self, page: GlyphPage) -> list[Match]:
        """Only the lines' places and order are used, not the glyph model's reading of them."""
        batches = _batches(page.lines)
        return [match for batch in batches for match in self._matches(Stream(batch), batch[0].strip.vertical)]

    def _matches(self, stream: Stream, vertical: bool) -> Iterator[Match]:
        if vertical not in self._networks:
            self._networks[vertical] = [Network(group, self._faces, vertical) for group in self._groups]
        passages = [passage for network in self._networks[vertical] for passage in network.decode(stream.frames)]
        if not passages:
            return
        passages.sort(key=lambda passage: (passage.start, -passage.end))
        stretches = [stream.frames[passage.start : passage.end] for passage in passages]
        for passage, rival_log_p in zip(passages, _rivals(self._faces, vertical).best_log_p(stretches), strict=True):
            score = math.exp(min(passage.log_p - rival_log_p, 0) / (passage.end - passage.start))
            if score >= self._threshold:
                yield Match(passage.word, stream.boxes(passage), score)
