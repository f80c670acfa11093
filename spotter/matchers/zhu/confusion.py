"""Keyword recognition with confusion sets: the testing phase (Zhu, Hong and Hull 1997, Fig. 5).

The paper takes its characters as already isolated; here the glyph model's segments stand for them. The margins were
chosen on worn pages of corpus text, in faces that give no template.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dictionaries.errors import UsageError
from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.arrays import Floats
from spotter.fonts import drawable_forms
from spotter.hits import Match, Place, Query, line_boxes
from spotter.images.pages import PageImage
from spotter.matchers.bitmaps import STRIP_EM_PX, normalised
from spotter.matchers.zhu.confusion_sets import ConfusionSet, confusion_set
from spotter.matchers.zhu.font_features import PageSimilarities, templates
from spotter.matchers.zhu.stroke_directions import SIZE, features
from spotter.reader.page import GlyphPage, read_page

LENGTHS = range(2, 9)
_MARGIN = 0.35
"""t_recog lies this far below the best that any string reaches at the place, in units of the page's wear."""
_FARTHEST = 4.0
"""And at most this far below 1, for no template may fit there at all."""
_WEAR_A_NAT = 0.07
"""The similarity, in the same units, that is worth one nat of frequency."""
_HEAD_START_NATS = 2.0
"""A rival must beat the keyword by this for each character that they share."""


class Hypothesis(NamedTuple):
    start: int
    word: str
    similarity: float
    printed: str


def isolate(page: GlyphPage) -> tuple[Floats, list[Place]]:
    """Return the features and the places of the page's characters, in reading order."""
    pictures, places = [], []
    for number, line in enumerate(page.lines):
        strip, spans = line.strip, line.cuts.spans[line.sure_path]
        places += [Place(number, box) for box in strip.boxes(spans)]
        for start, end in np.rint(spans).clip(0, strip.ink.shape[1] - 1).astype(int).tolist():
            ink = strip.ink[:, start : max(end, start + 1)]
            pictures.append(normalised(np.ascontiguousarray(ink.T) if strip.vertical else ink, STRIP_EM_PX, SIZE))
    return features(np.array(pictures, bool).reshape(-1, SIZE, SIZE)), places


class Matcher:
    def __init__(self, query: Query, profile: Profile) -> None:
        if odd := [word for word in query.words if len(word) not in LENGTHS]:
            raise UsageError(f"the confusion method takes words of 2 to 8 characters, not {odd[0]}: use --method auto")
        self._known, self._threshold = templates(profile, query.fonts), query.threshold
        self._forms = {
            word: [drawable_forms(forms, self._known.faces) for forms in query.forms(word, profile)]
            for word in query.words
        }
        self._chars = "".join(sorted({char for by_place in self._forms.values() for char in "".join(by_place)}))
        self._vectors = self._known.of(self._chars)
        self.sets = [
            replace(confusion_set("".join(forms[0] for forms in by_place), profile, self._known), word=word)
            for word, by_place in self._forms.items()
        ]

    def find(self, image: PageImage, language: LanguageChoice) -> list[Match]:
        return self.find_in(read_page(image, language))

    def find_in(self, page: GlyphPage) -> list[Match]:
        return self.recognise(*isolate(page))

    def recognise(self, vectors: Floats, places: list[Place]) -> list[Match]:
        if not places:
            return []
        page = PageSimilarities(vectors, self._known)
        by_char = dict(zip(self._chars, page.to(self._vectors).T, strict=True))
        accepted = [hypothesis for rivals in self.sets for hypothesis in self._accepted(rivals, page, by_char)]
        return [
            Match(word, line_boxes(places[start : start + len(word)]), min(max(similarity, 0.0), 1.0), printed)
            for start, word, similarity, printed in written_out(accepted)
        ]

    def _accepted(
        self, rivals: ConfusionSet, page: PageSimilarities, by_char: dict[str, Floats]
    ) -> Iterator[Hypothesis]:
        word = rivals.word
        start_count = max(len(page.best) - len(word) + 1, 0)
        windows = [slice(offset, offset + start_count) for offset in range(len(word))]
        forms = self._forms[word]
        by_form = [
            np.array([by_char[form][window] for form in chars]) for chars, window in zip(forms, windows, strict=True)
        ]
        by_offset = np.array([similarities.max(axis=0) for similarities in by_form])
        similarities = by_offset.mean(axis=0)

        # Hypothesis generation.
        reachable = np.mean([page.best[window] for window in windows], axis=0)
        t_recog = np.maximum(reachable - _MARGIN * page.wear, 1 - _FARTHEST * page.wear)
        for start in np.flatnonzero(similarities > (t_recog if self._threshold is None else self._threshold)).tolist():
            # Hypothesis testing. A rival differs in one character, so only that one's similarity counts.
            gains = page.to_common(slice(start, start + len(word))) - by_offset[:, start, None]
            leads = gains[rivals.offsets, rivals.replacements] / (_WEAR_A_NAT * page.wear) - rivals.handicaps
            if not (leads > _HEAD_START_NATS * (len(word) - 1)).any():
                printed = "".join(chars[fits[:, start].argmax()] for chars, fits in zip(forms, by_form, strict=True))
                yield Hypothesis(start, word, float(similarities[start]), printed)


def written_out(accepted: list[Hypothesis]) -> Iterator[Hypothesis]:
    """Fig. 5's outer loops: go through the text, longest words first, and keep quiet where two of one length fit.

    The paper skips a written word's characters. Here they may serve other keywords too, if those read them alike.
    """
    output_sets: dict[tuple[int, int], set[str]] = defaultdict(set)
    for start, word, _, printed in accepted:
        output_sets[start, len(word)].add(printed)
    readings: dict[int, str] = {}
    ends: dict[str, int] = {}
    for hypothesis in sorted(accepted, key=lambda hypothesis: (hypothesis.start, -len(hypothesis.word))):
        start, word, _, printed = hypothesis
        agrees = all(readings.get(position, char) == char for position, char in enumerate(printed, start))
        if len(output_sets[start, len(word)]) == 1 and agrees and start >= ends.get(word, 0):
            readings.update(enumerate(printed, start))
            ends[word] = start + len(word)
            yield hypothesis
