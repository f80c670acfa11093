"""Trains the model that tells which listed value a reading stands for: `python -m training.train_value_model`.

It also prints, by cross-validation on the training names, what each minimum confidence would bring.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from random import Random

import numpy as np

from dictionaries.language.profiles import PROFILES
from dictionaries.user.terms import Entry, UserDictionary
from postproc.candidates.fitted_models import SHIPPED
from postproc.values.correcting import ValueCorrector
from postproc.values.master_list import MasterList, key_of
from postproc.values.measures import matches
from training.paths import CORPUS
from training.perceptrons import Examples, trained
from training.synthesis.values import KINDS, ValueFile, value_file

NAMES = CORPUS.parent / "names"
ENGINES = ("vision", "robota")
# The mix below was set by hand.
_FOLDS, _PARTS = 4, 20
"""The real names are cut into files of some 500, each of which has all the others as its list."""
_SYNTHETIC_FILES = 36
"""For each language and kind of value."""
_LIST_SIZES = (2, 5, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000)
_FILE_SIZES = (3, 10, 30, 100, 300, 500)
_LISTED_SHARES = (0.2, 0.5, 0.8, 0.9, 0.97)
_ERROR_RATES = (0.0, 0.02, 0.1, 0.2, 0.3, 0.5, 0.8)
_EPOCHS = 20
_CONFIDENCES = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)


def real_names(name: str) -> list[str]:
    return (NAMES / f"{name}.txt").read_text(encoding="utf-8").removesuffix("\n").split("\n")


def dictionary_of(listed: list[str]) -> UserDictionary:
    return UserDictionary(tuple(Entry(term, count) for term, count in Counter(listed).items() if term))


def _real_file(engine: str, part: int) -> ValueFile:
    readings, truths = (real_names(f"train_{engine}.{side}") for side in ("ocr", "gt"))
    listed = [truth for row, truth in enumerate(truths) if row % _PARTS != part]
    return ValueFile(listed, readings[part::_PARTS], truths[part::_PARTS])


def _varied(file: ValueFile, rng: Random) -> ValueFile:
    """Return the file with a shorter list, perhaps without frequencies, and with some of its errors mended."""
    listed = rng.sample(file.listed, round(len(file.listed) * rng.choice((0.05, 0.2, 0.5, 1))))
    errors_left = rng.choice((0.3, 1, 1))
    readings = [read if rng.random() < errors_left else true for read, true in zip(*file[1:], strict=True)]
    return ValueFile(rng.choice((listed, sorted(set(listed)))), readings, file.truths)


def _labelled(file: ValueFile, lang: str, fold: int) -> Iterator[Examples]:
    master, keys = MasterList(dictionary_of(file.listed).entries, PROFILES[lang]), list(map(key_of, file.readings))
    truths: dict[str, Counter[str]] = {}
    for key, truth in zip(keys, file.truths, strict=True):
        truths.setdefault(key, Counter())[key_of(truth)] += 1
    for readings, numbers, measures in matches(keys, master):
        shares = [truths[key][master.keys[at]] / truths[key].total() for key, at in zip(readings, numbers, strict=True)]
        yield Examples(measures, np.array(shares), np.full(len(shares), fold))


def _examples() -> Iterator[Examples]:
    rng = Random(0)
    for part in range(_PARTS):
        vision, robota = (_real_file(engine, part) for engine in ENGINES)
        for file in (vision, vision, robota, _varied(vision, rng), _varied(vision, rng), _varied(robota, rng)):
            yield from _labelled(file, "jpn", part % _FOLDS)
    for lang in PROFILES:
        for kind in KINDS * _SYNTHETIC_FILES:
            file = value_file(
                lang,
                kind,
                rng,
                list_size=rng.choice(_LIST_SIZES),
                size=rng.choice(_FILE_SIZES),
                listed_share=rng.choice(_LISTED_SHARES),
                error_rate=rng.choice(_ERROR_RATES),
            )
            yield from _labelled(file, lang, _FOLDS)


def _cross_validate(examples: Examples) -> None:
    counts: Counter[tuple[str, float, str]] = Counter()
    for fold in range(_FOLDS):
        model = trained(examples.measures[examples.folds != fold], examples.right[examples.folds != fold], _EPOCHS)
        for engine, part in ((engine, part) for engine in ENGINES for part in range(fold, _PARTS, _FOLDS)):
            file = _real_file(engine, part)
            results = ValueCorrector(dictionary_of(file.listed), PROFILES["jpn"], 0, model).correct(file.readings)
            for result, truth in zip(results, map(key_of, file.truths), strict=True):
                was_right = key_of(result.original) == truth
                for least in _CONFIDENCES:
                    changed = result.status == "corrected" and result.confidence >= least
                    is_right = key_of(result.text) == truth if changed else was_right
                    found = {"all": True, "as read": was_right, "exact": is_right, "changed": changed}
                    found |= {"changed wrongly": changed and not is_right, "broken": was_right and not is_right}
                    counts.update((engine, least, name) for name, holds in found.items() if holds)
    for engine in ENGINES:
        for least in _CONFIDENCES:
            print(engine, least, {name: count for (*row, name), count in counts.items() if row == [engine, least]})


if __name__ == "__main__":
    all_examples = Examples.joined(_examples())
    _cross_validate(all_examples)
    np.savez(SHIPPED / "value_model.npz", *trained(all_examples.measures, all_examples.right, _EPOCHS).layers)
