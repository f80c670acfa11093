"""Writes the glyph classes, with their weights and each language's priors: `python -m training.build_classes`."""

from __future__ import annotations

import json

import numpy as np
import onnx
from onnx import TensorProto, helper

from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import is_cjk_letter, is_han, is_hangul
from dictionaries.language.variants import usual_forms
from spotter.arrays import ClassIds, Floats, Mask, Numbers
from spotter.glyphs.classes import BYTE_ZERO
from training.charsets import CLUSTERS, classes, letters, line_classes, rare_letters, symbols
from training.corpus import FOLDERS, character_counts
from training.paths import GLYPH_DATA, WORK

RARE_WEIGHTS = WORK / "rare_weights.npy"
_WIDER_STANDARDS = {"chi_sim": ("gbk",), "chi_tra": ("big5hkscs",), "jpn": ("cp932", "euc_jis_2004"), "kor": ("cp949",)}
_FLATTENING = 0.6
"""Letters' priors are their corpus counts to this power: near the mix of training, and kind to names."""
_WIDER_WEIGHT, _FOREIGN_WEIGHT, _UNUSED_HANGUL_WEIGHT = 0.6, 0.2, 0.04
"""Against 1.9 for a letter of the language's standard that its corpus lacks, and 3,000 for its commonest."""
_QUOTED_SHARE = 0.012
"""Another language's letter is this much rarer than it is at home."""
_VARIANT_SHARE = 0.012
"""And an old form is this much rarer than the usual one."""
_LOOK_ALIKES = 24
_LARGEST_WEIGHT = 63
"""Seven-bit weights cannot overflow the 8-bit multiply-add of processors without VNNI."""


def _log_priors(lang: str, texts: list[str], counts: Numbers) -> tuple[Floats, Mask]:
    """Return each class's log prior, and whether it is the language's own.

    Signs are as common as in training. Letters share the rest, far more evenly than in real text.
    """
    native = {"", *letters(lang), *symbols(lang), *CLUSTERS}
    is_letter, corpus = np.array([bool(is_cjk_letter(text)) for text in texts]), character_counts(lang)

    def weight(char: str) -> float:
        if char in native:
            return float((corpus[ord(char)] + 3) ** _FLATTENING)
        if is_hangul(char):
            return _UNUSED_HANGUL_WEIGHT
        in_wider = any(char.encode(standard, "ignore") for standard in _WIDER_STANDARDS[lang])
        return _WIDER_WEIGHT if in_wider and is_han(char) else _FOREIGN_WEIGHT

    is_native = np.array([text in native for text in texts])
    priors = counts * np.where(is_native, 1, 0.03)
    codes = [ord(text) for text in texts if is_cjk_letter(text)]
    quoted = _QUOTED_SHARE * np.max([character_counts(other)[codes] for other in FOLDERS], axis=0) ** _FLATTENING
    usual = usual_forms(PROFILES[lang])
    as_variant = [_VARIANT_SHARE * weight(usual[char]) if char in usual else 0 for char in map(chr, codes)]
    shares = np.max([[weight(chr(code)) for code in codes], quoted, as_variant], axis=0)
    priors[is_letter] = shares / shares.sum() * counts[is_letter].sum()
    return np.log(priors / priors.sum()).astype(np.float16), is_native


def _write_scorer() -> None:
    """Write the product of vectors and weights, in bytes, as an ONNX model of one node."""
    graph = helper.make_graph(
        [helper.make_node("MatMulInteger", ["input", "weights", "zero"], ["scores"])],
        "class_scorer",
        [
            helper.make_tensor_value_info("input", TensorProto.UINT8, ["segments", "features"]),
            helper.make_tensor_value_info("weights", TensorProto.INT8, ["features", "classes"]),
        ],
        [helper.make_tensor_value_info("scores", TensorProto.INT32, ["segments", "classes"])],
        [helper.make_tensor("zero", TensorProto.UINT8, [], [BYTE_ZERO])],
    )
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=9)
    onnx.save(model, GLYPH_DATA / "class_scorer.onnx")


def _look_alikes(weights: Floats, texts: list[str]) -> ClassIds:
    """Return for each class its old and foreign forms, and the others whose weights point most nearly the same way.

    Training pushes the weights of two close forms apart, so they would not find each other by those.
    """
    ids = {text: number for number, text in enumerate(texts)}
    forms = {(ids[usual], ids[form]) for each in PROFILES.values() for form, usual in usual_forms(each).items()}
    usual_ids, form_ids = np.array(sorted(forms)).T
    directions, found = weights / np.linalg.norm(weights, axis=1, keepdims=True), []
    for part in np.array_split(np.arange(len(weights)), 64):
        cosines = directions[part] @ directions.T
        cosines[np.arange(len(part)), part] = -1
        is_here = (usual_ids >= part[0]) & (usual_ids <= part[-1])
        cosines[usual_ids[is_here] - part[0], form_ids[is_here]] += 1
        found.append(np.argpartition(-cosines, _LOOK_ALIKES)[:, :_LOOK_ALIKES].astype(np.uint16))
    return np.concatenate(found)


def main() -> None:
    with np.load(WORK / "classifier.npz") as stored:
        trained, counts = stored["weights"], stored["counts"]
    place = len(classes()) - len(CLUSTERS)
    weights = np.insert(trained, place, np.load(RARE_WEIGHTS), axis=0)
    counts = np.insert(counts, place, np.zeros(len(rare_letters())))
    characters = "".join(classes()[:place]) + rare_letters()
    weights -= weights.mean(axis=0)  # Changes no probability, and needs fewer bits.
    step = float(np.percentile(np.abs(weights), 99.995)) / _LARGEST_WEIGHT
    steps = np.rint(weights / step).clip(-_LARGEST_WEIGHT, _LARGEST_WEIGHT).astype(np.int8)
    np.save(GLYPH_DATA / "class_weights.npy", steps)
    np.save(GLYPH_DATA / "class_look_alikes.npy", _look_alikes(weights, ["", *characters, *CLUSTERS]))
    _write_scorer()
    priors: dict[str, Numbers] = {}
    for lang in FOLDERS:
        priors[lang], priors[f"{lang}_native"] = _log_priors(lang, ["", *characters, *CLUSTERS], counts)
    np.savez_compressed(GLYPH_DATA / "class_priors.npz", allow_pickle=False, **priors)
    listed = {
        "characters": characters,
        "clusters": CLUSTERS,
        "signs": "".join(line_classes()),
        "weight_step": step,
    }
    (GLYPH_DATA / "classes.json").write_text(json.dumps(listed, ensure_ascii=False), encoding="utf-8")


if __name__ == "__main__":
    main()
