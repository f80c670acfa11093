"""Fits the weights, spacing and confidence of reading: `python -m training.fit_image_weights PAGES`."""

from __future__ import annotations

import sys
from itertools import accumulate

from rapidfuzz.distance import Levenshtein

from dictionaries.language.profiles import PROFILES, LanguageChoice
from dictionaries.user.terms import UserDictionary, searchable
from postproc.correction.weights import fitted
from postproc.pipeline.drafts import Draft
from postproc.pipeline.from_image import Settings, draft_from, printable
from postproc.pipeline.passes import SecondPass
from postproc.text.assembly import choose, confidence_features
from postproc.text.typography import spacing_features, uses_spaces
from training.collect_readings import ReadPage, read_pages
from training.fitting import CHALLENGES, Choice, choices, fit, store
from training.synthesis.terms import among_others, terms_of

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


def _choices(drafted: Drafted) -> list[Choice]:
    data: list[Choice] = []
    for draft, settings, truth in drafted:
        sites = SecondPass([draft.tally]).sites(draft, settings.scorer(draft.lang or ""))
        data += choices(draft.base, sites, truth)
    return data


def _fit_confidence(drafted: Drafted) -> None:
    data: list[Choice] = []
    for draft, settings, truth in drafted:
        scorer, second_pass = settings.scorer(draft.lang or ""), SecondPass([draft.tally])
        decisions = {decision.site.start: decision for decision in second_pass.decisions(draft, scorer)}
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
        scorer, second_pass, start = settings.scorer(draft.lang or ""), SecondPass([]), 0
        decisions = {decision.site.start: decision for decision in second_pass.decisions(draft, scorer)}
        truths = page.truth.split("\n")
        for line, truth in (
            zip(draft.lines, truths, strict=True) if page.has_true_spaces and len(draft.lines) == len(truths) else ()
        ):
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
            terms_of((page.truth for page in pages if page.cells.profile is profile), profile)[::2], profile, 30_000
        )
        for lang, profile in PROFILES.items()
    }
    # The weights decide which readings survive the search, so the fit is repeated on its own result.
    for _ in range(2):
        drafted = _drafts(pages, dictionaries)
        weights, loss = fit(_choices(drafted), fitted("image").values, CHALLENGES)
        print(f"loss {loss:.5f}", flush=True)
        store("image", weights)
    _fit_confidence(drafted)
    _fit_spacing(drafted, pages)


if __name__ == "__main__":
    main(int(sys.argv[1]))
