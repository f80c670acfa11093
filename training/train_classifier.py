"""Trains the network that names a cell: `python -m training.train_classifier MINUTES`."""

from __future__ import annotations

import sys
from collections.abc import Iterator

import cv2
import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from dictionaries.language.scripts import fold
from spotter.glyphs.geometry import crop_cells
from spotter.layout.strips import BAND_PX
from training.charsets import class_ids, classes
from training.corpus import FOLDERS
from training.networks import EMBEDDING, embedder, train
from training.paths import WORK
from training.synthesis.strips import Strip, StripSource

CHECKPOINT = WORK / "classifier.pt"
_BATCH = 512
_SHUFFLED_BATCHES = 8
_TURNS = ("chi_tra", "chi_sim", "jpn", "kor", "chi_tra", "chi_sim", "jpn", "chi_tra", "kor")


class Classifier(nn.Module):
    counts: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.embed = embedder()
        self.weights = nn.Parameter(torch.randn(len(classes()), EMBEDDING) * 0.01)
        self.register_buffer("counts", torch.ones(len(FOLDERS), len(classes())))


def _bad_spans(strip: Strip, rng: np.random.Generator) -> NDArray[np.float32]:
    """Cut a glyph short, join two, or take the gap between them."""
    spans = []
    for index in rng.integers(len(strip.spans) - 1, size=2):
        (start, end), (next_start, next_end) = strip.spans[index : index + 2]
        part, kind = rng.uniform(0.3, 0.62), rng.integers(6)
        cut = start + part * (end - start)
        if kind < 2 and end - start > 0.5 * BAND_PX:
            spans.append((start, cut) if kind else (start + end - cut, end))
        elif kind < 5 and next_end - start < 1.3 * BAND_PX:
            spans.append((start, next_end))
        elif kind == 2 and next_end - cut < 1.3 * BAND_PX and end - cut > 6:
            spans.append((cut, next_end))
        elif kind == 3 and end - cut > 6:
            spans.append((cut, next_start + (next_end - next_start) * rng.uniform(0.3, 0.7)))
        elif next_start - end > 12:
            spans.append((end + 3, rng.uniform(end + 6, next_start - 3)))
    return np.array(spans, np.float32).reshape(-1, 2)


def batches(lang: str, seed: int) -> Iterator[tuple[NDArray[np.uint8], NDArray[np.int64]]]:
    """Yield cell pictures and their classes, as places in the language's own list."""
    source, rng = StripSource(lang, seed), np.random.default_rng(seed)
    own = {classes()[index]: place for place, index in enumerate(class_ids(lang))}
    while True:
        crops, labels = [], list[int]()
        while len(labels) < _BATCH * _SHUFFLED_BATCHES:
            strip = source.draw(source.rng.choice([0.1, 0.8, 1, 1, 1, 1]))
            known = [index for index, text in enumerate(strip.texts) if fold(text) in own]
            spans = strip.spans[known]
            spans += rng.normal(0, 0.6, spans.shape).astype(np.float32)
            bad = _bad_spans(strip, rng)
            crops.append(crop_cells(strip.ink, np.vstack([spans, bad]), strip.vertical))
            labels += [own[fold(strip.texts[index])] for index in known] + [0] * len(bad)
        pictures, targets = np.concatenate(crops), np.array(labels)
        for chosen in rng.permutation(len(labels))[: _BATCH * _SHUFFLED_BATCHES].reshape(-1, _BATCH):
            yield pictures[chosen], targets[chosen]


def main(minutes: float) -> None:
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    torch.manual_seed(0)
    model = Classifier().to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    streams = {lang: batches(lang, seed) for seed, lang in enumerate(FOLDERS)}
    members = {lang: torch.tensor(class_ids(lang)) for lang in FOLDERS}
    turns = (lang for _ in iter(int, 1) for lang in _TURNS)

    def step_loss() -> tuple[Tensor, float]:
        lang = next(turns)
        pictures, targets = map(torch.from_numpy, next(streams[lang]))
        counts = model.counts[list(FOLDERS).index(lang)]
        counts.index_add_(0, members[lang][targets], torch.ones(_BATCH))
        with torch.autocast("cpu", torch.bfloat16):
            vectors = model.embed(pictures[:, None] / 255)
            logits = vectors @ model.weights.index_select(0, members[lang]).T
        # With the sampling prior added here, the network's own scores are free of it.
        logits = logits.float() + counts[members[lang]].log()
        error = (logits[:64].argmax(1) != targets[:64]).float().mean().item()
        return nn.functional.cross_entropy(logits, targets), error

    train(model, step_loss, minutes, CHECKPOINT, adam_rate=0.004)


if __name__ == "__main__":
    main(float(sys.argv[1]))
