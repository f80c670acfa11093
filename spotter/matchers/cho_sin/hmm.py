"""Hangul keyword spotting with pseudo-2D HMMs made at query time (Cho and Sin 2004, section 4)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache

import cv2
import numpy as np

from dictionaries.base.errors import MissingDependencyError, UsageError
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import PROFILES, LanguageChoice, Profile
from dictionaries.language.scripts import is_hangul
from spotter.fonts import INSTALL_HINT, typefaces
from spotter.glyphs.page import read_page
from spotter.hits import Match, Query, line_boxes
from spotter.images.pages import PageImage
from spotter.layout.strips import BAND_PX, STRIP_PX, Strip
from spotter.matchers.cho_sin.graphemes import ROWS, Graphemes, graphemes
from spotter.matchers.cho_sin.p2dhmm import SuperState, frame_scores, from_picture, one_pass, transitions
from spotter.pixels import Pixels

THRESHOLD = 0.55
"""A score is the word's likelihood for a frame, relative to the best reading in common syllables."""
_SCALE = (ROWS - 4) / BAND_PX
_KEY_BIAS = -1.5
_RIVALS = 400
_SKIP_NATS = -3.0
_FRAMES_AT_ONCE = 20_000


class _Network:
    """The space model, the six fillers of each face, then the keywords, for one direction of text."""

    def __init__(self, words: tuple[str, ...], faces: list[Graphemes], vertical: bool) -> None:
        self._states: list[SuperState] = []

        def add(picture: Pixels) -> list[int]:
            first = len(self._states)
            self._states += from_picture(picture.T if vertical else picture)
            return list(range(first, len(self._states)))

        (space,) = add(np.zeros((ROWS, ROWS)))
        self._states[space] = self._states[space]._replace(duration=4)
        chains = [[space], *(add(filler) for face in faces for filler in face.fillers)]
        self._filler_count = len(chains)
        self.words = [""] * len(chains)
        for face in faces:
            syllables = {char: add(face.compose(char)) for char in sorted(set("".join(words)))}
            chains += [[state for char in word for state in (space, *syllables[char])][1:] for word in words]
            self.words += words
        self._outputs = np.concatenate(chains).astype(np.int32)
        self._starts = np.cumsum([0, *map(len, chains)])
        self._stay, self._leave = transitions(np.array([state.duration for state in self._states])[self._outputs])
        is_space = self._outputs == space
        self._optional = np.where(is_space, 0, _SKIP_NATS).astype(np.float32)
        self._bias = np.where(
            (np.arange(len(is_space)) >= self._starts[self._filler_count]) & ~is_space, _KEY_BIAS, 0
        ).astype(np.float32)

    def _arrays(self, frames: Pixels) -> tuple[Pixels, ...]:
        _, firsts, kinds = np.unique(frames @ (1 << np.arange(ROWS)), return_index=True, return_inverse=True)
        return (
            frame_scores(self._states, frames[firsts]),
            kinds,
            self._outputs,
            self._stay,
            self._leave,
            self._bias,
            self._optional,
        )

    def best_scores(self, stretches: list[Pixels]) -> list[float]:
        """Return the log probability of the best path through each stretch of frames."""
        scores, kinds, *model = self._arrays(np.vstack(stretches))
        parts = np.split(kinds, np.cumsum([len(own) for own in stretches])[:-1])
        return [float(one_pass(scores, own, *model, self._starts)[0][-1]) for own in parts]

    def decode(self, frames: Pixels) -> Iterator[tuple[str, int, int, float]]:
        """Yield each keyword on the best path: its first and last frame, and its log probability."""
        best, models, origins = one_pass(*self._arrays(frames), self._starts)
        end = len(frames)
        while end:
            start = int(origins[end])
            if word := self.words[models[end]]:
                yield word, start, end, float(best[end] - best[start])
            end = start


@cache
def _rivals(faces: tuple[Graphemes, ...], vertical: bool) -> _Network:
    """The commonest syllables as one-syllable keywords. Six fillers alone let too many look-alikes through."""
    syllables = np.arange(0xAC00, 0xD7A4, dtype=np.uint32)
    log_p = ngram_model(PROFILES["kor"]).score_rows(syllables[:, None])[0][:, 0]
    return _Network(
        tuple(map(chr, syllables[np.argsort(-log_p, kind="stable")[:_RIVALS]].tolist())), list(faces), vertical
    )


class Matcher:
    def __init__(self, query: Query, profile: Profile) -> None:
        if other := [word for word in query.words if not all(map(is_hangul, word))]:
            raise UsageError(f"the hmm method takes Hangul syllables only, not {other[0]}: use --method auto")
        self._faces = [own for face in typefaces(profile, query.fonts) if (own := graphemes(face)).usable]
        if not self._faces:
            raise MissingDependencyError(f"no font has the Hangul syllables: give --font, or run: {INSTALL_HINT}")
        self._words, self._threshold = query.words, THRESHOLD if query.threshold is None else query.threshold
        self._networks: dict[bool, _Network] = {}

    def find(self, image: PageImage, language: LanguageChoice) -> list[Match]:
        strips = [line.strip for line in read_page(image, language).lines]
        found, batch = [], []
        for strip, following in zip(strips, [*strips[1:], None], strict=False):
            batch.append(strip)
            if (
                not following
                or following.vertical != strip.vertical
                or sum(own.ink.shape[1] for own in batch) * _SCALE > _FRAMES_AT_ONCE
            ):
                found += self._search(batch)
                batch = []
        return found

    def _search(self, strips: list[Strip]) -> list[Match]:
        """Search lines as one stream of frames, so that a word may wrap."""
        vertical = strips[0].vertical
        if vertical not in self._networks:
            self._networks[vertical] = _Network(self._words, self._faces, vertical)
        margin = round((STRIP_PX - ROWS / _SCALE) / 2)
        sizes = [max(1, round(strip.ink.shape[1] * _SCALE)) for strip in strips]
        pictures = [
            cv2.resize(strip.ink[margin:-margin], (size, ROWS), interpolation=cv2.INTER_AREA)
            for strip, size in zip(strips, sizes, strict=True)
        ]
        frames, offsets = (np.hstack(pictures) > 100).T, np.cumsum([0, *sizes])
        # A long blank tells no more than a short one.
        kept = np.flatnonzero(np.convolve(frames.any(axis=1), np.ones(5), "same") > 0)
        found = []
        hits = list(self._networks[vertical].decode(frames[kept])) if len(kept) else []
        stretches = [frames[kept[start:end]] for _, start, end, _ in hits]
        others = _rivals(tuple(self._faces), vertical).best_scores(stretches) if hits else []
        for (word, start, end, log_p), other in zip(hits, others, strict=True):
            if (score := math.exp(min(log_p - other, 0) / (end - start))) >= self._threshold:
                own = kept[start:end][frames[kept[start:end]].any(axis=1)]
                lines = np.searchsorted(offsets, own, "right") - 1
                spans = {
                    line: (own[lines == line][[0, -1]] + (0, 1) - offsets[line]) / _SCALE
                    for line in np.unique(lines).tolist()
                }
                found.append(
                    Match(
                        word,
                        line_boxes((line, strips[line].boxes(span[None])[0]) for line, span in spans.items()),
                        score,
                    )
                )
        return found[::-1]
