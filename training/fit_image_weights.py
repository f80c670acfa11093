"""Fits the weights, constants and confidence of reading: `python -m training.fit_image_weights PAGES`."""

from __future__ import annotations

import sys
from itertools import accumulate, product

from rapidfuzz.distance import Levenshtein

from dictionaries.language.profiles import PROFILES, LanguageChoice
from dictionaries.user.terms import UserDictionary, searchable
from postproc.correction.decisions import decide, rescore
from postproc.correction.keywords import Keywords, tally
from postproc.correction.lattice import Weights, fitted
from postproc.pipeline.drafts import Draft
from postproc.pipeline.from_image import Settings, draft_from, printable
from postproc.text.assembly import choose, confidence_features
from postproc.text.typography import spacing_features, uses_spaces
from training.collect_readings import ReadPage, read_pages
from training.fitting import Choice, choices, fit, store
from training.synthesis.terms import among_others, own_terms

_NIWA_GRID = ((3, 10), (0.05, 0.5))

Drafted = list[tuple[Draft, Settings, str]]


def _drafts(pages: list[ReadPage], dictionaries: dict[str, UserDictionary]) -> Drafted:
    found = []
    for index, page in enumerate(pages):
        profile = page.cells.profile
        settings = Settings(
            LanguageChoice(profile), dictionaries[profile.name] if profile and index % 5 == 0 else UserDictionary()
        )
        found.append(
            (
                draft_from(page.image, page.cells, page.readings, printable(page.cells, settings), settings),
                settings,
                searchable(page.truth),
            )
        )
    return found


def _choices(drafted: Drafted, niwa: Weights) -> list[Choice]:
    data: list[Choice] = []
    for draft, settings, truth in drafted:
        scorer = settings.scorer(draft.lang or "")
        keywords = Keywords([tally(draft.base, draft.sites, scorer, niwa)], niwa)
        data += choices(draft.base, draft.sites, [rescore(site, keywords, scorer) for site in draft.sites], truth)
    return data


def _fit_confidence(drafted: Drafted) -> None:
    data: list[Choice] = []
    for draft, settings, truth in drafted:
        scorer, keywords = settings.scorer(draft.lang or ""), Keywords([draft.tally], fitted("niwa"))
        decisions = {site.start: decide(site, keywords, scorer) for site in draft.sites}
        chosen = choose(draft.base, draft.glyphs, 0, len(draft.base), decisions)
        operations = Levenshtein.editops("".join(item.text for item in chosen), truth)
        wrong = {place for tag, place, _ in operations if tag != "insert"}
        data += [
            [({}, index in wrong), (features, index not in wrong)]
            for index, features in enumerate(confidence_features(chosen, scorer.profile))
        ]
    store("confidence", fit(data, {})[0])
    print(f"{sum(choice[0][1] for choice in data)} wrong characters of {len(data)}")


def _fit_spacing(drafted: Drafted, pages: list[ReadPage]) -> None:
    data: list[Choice] = []
    for (draft, settings, _), page in zip(drafted, pages, strict=True):
        scorer, keywords, start = settings.scorer(draft.lang or ""), Keywords([], fitted("niwa")), 0
        decisions = {site.start: decide(site, keywords, scorer) for site in draft.sites}
        for line, truth in zip(draft.lines, page.truth.split("\n"), strict=True):
            chosen, start = choose(draft.base, draft.glyphs, start, line.end, decisions), line.end
            text, printed = "".join(item.text for item in chosen), truth.replace(" ", "")
            if len(text) != len(printed):
                continue
            starts = set(accumulate(map(len, truth.split(" "))))
            evidence = spacing_features(text, [item.glyph for item in chosen], scorer.profile)
            data += [
                [({}, index not in starts), (evidence[index], index in starts)]
                for index in range(1, len(text))
                if uses_spaces(printed[index - 1], printed[index], scorer.profile)
            ]
    store("spacing", fit(data, {})[0])


def main(count: int) -> None:
    pages = list(read_pages(count))
    dictionaries = {
        lang: among_others(
            own_terms((page.truth for page in pages if page.cells.profile is profile), profile)[::2], profile, 30_000
        )
        for lang, profile in PROFILES.items()
    }
    # The weights decide which readings survive the search, so the fit is repeated on its own result.
    for grid in (product(*_NIWA_GRID), None):
        drafted, trials = _drafts(pages, dictionaries), []
        for niwa in [{"a": a, "b": b} for a, b in grid] if grid else [dict(fitted("niwa").values)]:
            weights, loss = fit(_choices(drafted, Weights(niwa)), fitted("image").values)
            print(niwa, f"loss {loss:.5f}", flush=True)
            trials.append((loss, niwa, weights))
        _, niwa, weights = min(trials, key=lambda trial: trial[0])
        store("niwa", niwa)
        store("image", weights)
    _fit_confidence(drafted)
    _fit_spacing(drafted, pages)


if __name__ == "__main__":
    main(int(sys.argv[1]))
