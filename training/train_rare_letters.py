"""Gives the rare letters class weights on the finished embedder: `python -m training.train_rare_letters`.

A linear map from a letter's mean vector to its weights is learned on the trained classes, and gives the rare
ones their start. They then learn to stand apart from their look-alikes, whose weights stay as they are.
"""

from __future__ import annotations

from dataclasses import replace
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor

from dictionaries.language.scripts import is_cjk_letter, is_hangul
from spotter.glyphs.alphabet import embed
from spotter.glyphs.network_shapes import crop_segments
from training.build_classes import RARE_WEIGHTS
from training.charsets import classes, rare_letters
from training.loop import QUICK_FLOAT
from training.synthesis.atlas import EM_PX, Atlas, atlas
from training.synthesis.faces import CJK_FACES
from training.synthesis.strips import wear
from training.synthesis.typeset import draw_style, set_line
from training.train_classifier import CHECKPOINT

_WIDE_FACES = ("CJK-Regular.ttc", "HanaMinA.ttf", "BabelStoneHan.ttf", "TW-Kai-98_1.ttf", "NanumMyeongjo.ttf")
_PRINTS_A_LETTER, _PRINTS_A_SYLLABLE = 12, 4
"""The unused Hangul syllables are made of known parts, and almost never printed."""
_LINE_LETTERS = 24
_RIVALS, _BATCH, _EPOCHS = 10, 512, 4
_RARITY_NATS = 2.0
"""The rare letters must win by this much in training, as they must against a language's priors."""


def _prints(faces: list[Atlas], wanted: list[str], rng: Random) -> tuple[list[str], Tensor]:
    """Return the letters, and the vector of each as one of the faces prints it."""
    shares: list[list[str]] = [[] for _ in faces]
    for char in wanted:
        if places := [place for place, face in enumerate(faces) if char in face]:
            shares[rng.choice(places)].append(char)
    texts, vectors = [], []
    for face, chars in zip(faces, shares, strict=True):
        rng.shuffle(chars)
        for start in range(0, len(chars), _LINE_LETTERS):
            style = replace(draw_style("chi_tra", False, rng), face=face, tracking_px=0)
            line = set_line("".join(chars[start : start + _LINE_LETTERS]), style, (_LINE_LETTERS + 2) * EM_PX)
            strip = wear(line, False, rng, rng.choice(["clean", "clean", None]))
            texts += strip.texts
            vectors.append(embed(crop_segments(strip.ink, strip.spans, False)))
    return texts, torch.from_numpy(np.concatenate(vectors))


def main() -> None:
    torch.set_num_threads(1)
    torch.manual_seed(0)
    cv2.setNumThreads(1)
    rng, faces = Random(0), [face for face in CJK_FACES if face.file.endswith(_WIDE_FACES)]
    with np.load(CHECKPOINT) as stored:
        trained = torch.from_numpy(stored["weights"])
    ids = {text: index for index, text in enumerate([*classes(), *rare_letters()])}
    rare = [char for char in rare_letters() for _ in range(_PRINTS_A_SYLLABLE if is_hangul(char) else _PRINTS_A_LETTER)]
    rare_texts, rare_vectors = _prints([atlas(face, rare=True) for face in faces], rare, rng)
    texts, vectors = _prints([atlas(face) for face in faces], list(filter(is_cjk_letter, classes())) * 8, rng)
    vectors, labels = torch.cat([rare_vectors, vectors]), torch.tensor([ids[text] for text in rare_texts + texts])
    counts = labels.bincount(minlength=len(ids))
    means = torch.zeros(len(ids), vectors.shape[1]).index_add_(0, labels, vectors) / counts[:, None].clamp(min=1)
    means = torch.cat([torch.nn.functional.normalize(means), torch.ones(len(ids), 1)], dim=1)
    seen = counts[: len(trained)] > 0
    mapping = torch.linalg.lstsq(means[: len(trained)][seen], trained[seen]).solution
    weights = (means[len(trained) :] @ mapping).requires_grad_()
    unit = torch.nn.functional.normalize(torch.cat([trained, weights.detach()])).to(QUICK_FLOAT)
    rivals = torch.cat([(part @ unit.T).float().topk(_RIVALS).indices for part in unit.split(512)])
    optimiser = torch.optim.SGD([weights], lr=1.0)
    for epoch in range(_EPOCHS):
        optimiser.param_groups[0]["lr"], wrong = 0.004 * (1 - epoch / _EPOCHS), 0
        for batch in torch.randperm(len(labels)).split(_BATCH):
            members = rivals[labels[batch]]
            members[:, 0] = labels[batch]
            is_rare = members >= len(trained)
            rare_rows = torch.nn.functional.embedding((members - len(trained)).clamp(min=0), weights, sparse=True)
            rows = torch.where(is_rare[..., None], rare_rows, trained[members.clamp(max=len(trained) - 1)])
            logits = (rows @ vectors[batch, :, None])[..., 0] - _RARITY_NATS * is_rare
            optimiser.zero_grad()
            (-logits.log_softmax(dim=1)[:, 0].sum()).backward()
            optimiser.step()
            wrong += int((logits.argmax(dim=1) != 0).sum())
        print(f"epoch {epoch}: {wrong / len(labels):.2%} lose to a look-alike", flush=True)
    np.save(RARE_WEIGHTS, weights.detach().numpy())


if __name__ == "__main__":
    main()
