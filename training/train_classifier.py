"""Trains the network that names a segment: `python -m training.train_classifier MINUTES`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import count

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from spotter.glyphs.network_shapes import crop_segments
from spotter.layout.strips import BAND_PX
from training.charsets import classes
from training.loop import QUICK_FLOAT, compiled, prepare, quick_floats, train
from training.networks import EMBEDDING, embedder
from training.paths import WORK
from training.synthesis.strips import Strip, StripSource, class_text

CHECKPOINT = WORK / "classifier.npz"
_BATCH = 512
_SHUFFLED_BATCHES = 8
_LANGUAGE_SHARES = {"chi_sim": 0.28, "chi_tra": 0.3, "jpn": 0.22, "kor": 0.2}
_PUBLISHED_SHARE = 0.1
_LATIN_SHARE = 0.07
_RIVALS = 8
"""A step scores each of its classes against this many look-alikes, not against all 20,000 classes."""
_RANDOM_CLASSES = 600


class Classifier(nn.Module):
    counts: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.embed = embedder()
        self.weights = nn.Parameter(torch.randn(len(classes()), EMBEDDING) * 0.01)
        self.register_buffer("counts", torch.ones(len(classes())))

    @torch.no_grad()
    def look_alikes(self) -> Tensor:
        unit = nn.functional.normalize(self.weights).to(QUICK_FLOAT)
        return torch.cat([(part @ unit.T).float().topk(4 * _RIVALS).indices for part in unit.split(1024)])


def _bad_spans(strip: Strip, rng: np.random.Generator) -> NDArray[np.float32]:
    """Cut a glyph short, join two, or take the gap between them."""
    spans = []
    for index in rng.integers(len(strip.spans) - 1, size=2) if len(strip.spans) > 8 else ():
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


def batches(seed: int) -> Iterator[tuple[NDArray[np.uint8], NDArray[np.int64]]]:
    """Yield segment pictures of all languages, and their classes."""
    sources = [StripSource(lang, seed + place) for place, lang in enumerate(_LANGUAGE_SHARES)]
    rng, ids = np.random.default_rng(seed), {text: index for index, text in enumerate(classes())}
    while True:
        crops, labels = [], list[int]()
        while len(labels) < _BATCH * _SHUFFLED_BATCHES:
            source, chance = sources[rng.choice(len(sources), p=list(_LANGUAGE_SHARES.values()))], rng.random()
            if chance < _PUBLISHED_SHARE:
                strip = source.published()
            else:
                strip = source.composed(source.rng.choice([0.1, 0.7, 1, 1, 1]), latin=chance > 1 - _LATIN_SHARE)
            known = [index for index, text in enumerate(strip.texts) if class_text(text) in ids]
            spans = strip.spans[known]
            spans += rng.normal(0, 0.6, spans.shape).astype(np.float32)
            bad = _bad_spans(strip, rng)
            crops.append(crop_segments(strip.ink, np.vstack([spans, bad]), strip.vertical))
            labels += [ids[class_text(strip.texts[index])] for index in known] + [0] * len(bad)
        pictures, targets = np.concatenate(crops), np.array(labels)
        for chosen in rng.permutation(len(labels))[: _BATCH * _SHUFFLED_BATCHES].reshape(-1, _BATCH):
            yield pictures[chosen], targets[chosen]


def main(minutes: float) -> None:
    torch.manual_seed(0)
    model = Classifier()
    prepare(model, CHECKPOINT)
    # A run that goes on from a checkpoint must not see the same lines again.
    stream, steps = batches(int(model.counts.sum())), count()
    look_alikes, embed = model.look_alikes(), compiled(model.embed)

    def step_loss() -> tuple[Tensor, float]:
        if next(steps) % 1000 == 999:
            look_alikes[:] = model.look_alikes()
        pictures, targets = map(torch.from_numpy, next(stream))
        model.counts.index_add_(0, targets, torch.ones(_BATCH))
        # The nearest always take part, and the next nearest in turns.
        places = torch.cat([torch.arange(_RIVALS // 2), torch.randint(_RIVALS // 2, 4 * _RIVALS, (_RIVALS // 2,))])
        rivals = [targets, look_alikes[targets][:, places].ravel(), torch.randint(len(classes()), (_RANDOM_CLASSES,))]
        members, owners = torch.cat(rivals).unique(return_inverse=True)
        with quick_floats():
            logits = embed(pictures[:, None] / 255) @ model.weights.index_select(0, members).T
        # With the sampling prior added here, the network's own scores are free of it.
        logits = logits.float() + model.counts[members].log()
        error = (logits[:64].argmax(1) != owners[:64]).float().mean().item()
        return nn.functional.cross_entropy(logits, owners[:_BATCH]), error

    # With a small epsilon, one sight of a rare letter would move its score by ten nats.
    train(model, step_loss, minutes, CHECKPOINT, muon_rate=0.005, adam_rate=0.002, adam_epsilon=0.0012)


if __name__ == "__main__":
    main(float(sys.argv[1]))
