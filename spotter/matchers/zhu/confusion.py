"""Keyword recognition with confusion sets (Zhu, Hong and Hull 1997).

The paper takes its characters as already isolated; here the glyph model's cells stand for them.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from dictionaries.base.errors import UsageError
from dictionaries.language.confusions import confusion_table
from dictionaries.language.ngrams import ORDER, encode, ngram_model
from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.boxes import Box
from spotter.fonts import glyphs, typefaces
from spotter.glyphs.page import read_page
from spotter.hits import Match, Query, line_boxes
from spotter.images.pages import PageImage
from spotter.matchers.bitmaps import normalised
from spotter.matchers.zhu.stroke_directions import SIZE, features, similarity
from spotter.pixels import Floats

LENGTHS = range(2, 9)
MARGINS = {2: 0.04, 3: 0.044, 4: 0.048, 5: 0.05, 6: 0.052, 7: 0.054, 8: 0.056}
"""t_recog for each length lies this far below the page's usual best similarity, which wear and typeface lower."""
DELTA_0, DELTA_1, T_CONF = 0.92, 0.88, 10
_CORPUS_CHARACTERS = 2e7
_LOOK_ALIKES = 300
_BEAM = 150
_LARGEST_SET = 100


class Templates:
    """Feature vectors of characters in each typeface; a face that lacks one borrows another's glyph."""

    def __init__(self, profile: Profile, fonts: tuple[str, ...]) -> None:
        self._faces = typefaces(profile, fonts)
        self._vectors: dict[str, Floats] = {}
        first = self._faces[0]
        drawn = {
            char: ink
            for char in map(chr, confusion_table(profile).targets.tolist())
            if (ink := first.render(char)) is not None
        }
        self.common = "".join(drawn)
        self.common_vectors = features(np.stack([normalised(ink, SIZE) for ink in drawn.values()]))

    def of(self, chars: str) -> Floats:
        """Return an array of characters × typefaces × features."""
        if new := sorted(set(chars) - self._vectors.keys()):
            inks = [(glyphs(char, self._faces) * len(self._faces))[: len(self._faces)] for char in new]
            vectors = features(np.stack([normalised(ink, SIZE) for own in inks for ink in own]))
            self._vectors |= zip(new, vectors.reshape(len(new), len(self._faces), -1), strict=True)
        return np.stack([self._vectors[char] for char in chars])


templates = cache(Templates)


def confusion_set(word: str, profile: Profile, known: Templates) -> list[str]:
    """The training phase of Fig. 4, on the corpus strings that the n-gram model keeps."""
    alike = similarity(known.of(word)[:, 0], known.common_vectors)
    strings, totals = np.zeros((1, 0), np.uint32), np.zeros(1)
    for index, char in enumerate(word):
        nearest = [place for place in np.argsort(-alike[index])[:_LOOK_ALIKES] if known.common[place] != char]
        codes, gains = (
            encode(char + "".join(known.common[place] for place in nearest)),
            np.append(1, alike[index, nearest]),
        )
        strings = np.hstack([np.repeat(strings, len(codes), axis=0), np.tile(codes, len(strings))[:, None]])
        totals = (totals[:, None] + gains).ravel()
        # A string is in the corpus if its last characters are; the keyword's own beginning always may be.
        tail = strings[:, -min(ORDER, 3) :]
        occurs = ngram_model(profile).score_rows(tail)[1][:, -1] == tail.shape[1]
        occurs[0] = True
        best = np.flatnonzero(occurs)[np.argsort(-totals[occurs], kind="stable")[: _BEAM if index else None]]
        strings, totals = strings[best], totals[best]
    likeness = totals / len(word)
    frequency = np.exp(ngram_model(profile).score_rows(strings)[0].sum(axis=1)) * _CORPUS_CHARACTERS
    shared = (strings == encode(word)).sum(axis=1)
    member = (
        ((likeness > DELTA_0) | ((frequency > T_CONF) & (likeness > DELTA_1))) & (shared > 0) & (shared < len(word))
    )
    return ["".join(map(chr, codes)) for codes in strings[member][:_LARGEST_SET].tolist()]


def isolate(image: PageImage, language: LanguageChoice) -> tuple[Floats, list[tuple[int, Box]]]:
    """Return the features of the page's characters in reading order, with each one's line and box."""
    pictures, places = [], []
    for number, line in enumerate(read_page(image, language).lines):
        spans = line.cuts.spans[line.sure_path]
        places += [(number, box) for box in line.strip.boxes(spans)]
        for start, end in np.rint(spans).clip(0, line.strip.ink.shape[1] - 1).astype(int).tolist():
            ink = line.strip.ink[:, start : max(end, start + 1)]
            pictures.append(normalised(np.ascontiguousarray(ink.T) if line.strip.vertical else ink, SIZE))
    return features(np.array(pictures, bool).reshape(-1, SIZE, SIZE)), places


class Matcher:
    def __init__(self, query: Query, profile: Profile) -> None:
        if odd := [word for word in query.words if len(word) not in LENGTHS]:
            raise UsageError(f"the confusion method takes words of 2 to 8 characters, not {odd[0]}: use --method auto")
        known = templates(profile, query.fonts)
        self.sets = {word: confusion_set(word, profile, known) for word in query.words}
        self._chars = "".join(sorted({char for word, rivals in self.sets.items() for char in word + "".join(rivals)}))
        self._vectors = known.of(self._chars)
        self._threshold, self._common = query.threshold, known.common_vectors

    def find(self, image: PageImage, language: LanguageChoice) -> list[Match]:
        return self.recognise(*isolate(image, language))

    def recognise(self, vectors: Floats, places: list[tuple[int, Box]]) -> list[Match]:
        """The testing phase of Fig. 5."""
        if not places:
            return []
        usual = float(np.median(similarity(vectors[:: 1 + len(vectors) // 300], self._common).max(axis=1)))
        faces = [similarity(self._vectors[:, face], vectors) for face in range(self._vectors.shape[1])]
        alike = dict(zip(self._chars, np.max(faces, axis=0), strict=True))
        accepted: dict[int, list[tuple[str, float]]] = {}
        for word, rivals in self.sets.items():
            count = max(len(places) - len(word) + 1, 0)
            scores = np.mean([alike[char][index : index + count] for index, char in enumerate(word)], axis=0)
            threshold = usual - MARGINS[len(word)] if self._threshold is None else self._threshold
            starts = np.flatnonzero(scores > threshold)
            for rival in rivals if len(starts) else ():
                others = np.mean([alike[char][starts + index] for index, char in enumerate(rival)], axis=0)
                starts = starts[others <= scores[starts]]
            for start in starts.tolist():
                accepted.setdefault(start, []).append((word, float(scores[start])))
        found, free = [], 0
        for start in sorted(accepted):
            for length in reversed(LENGTHS) if start >= free else ():
                output_set = [pair for pair in accepted[start] if len(pair[0]) == length]
                if len(output_set) == 1:
                    found.append(Match(output_set[0][0], line_boxes(places[start : start + length]), output_set[0][1]))
                    free = start + length
                    break
        return found
