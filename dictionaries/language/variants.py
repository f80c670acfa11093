"""Old and foreign forms of Han characters, such as 靑 for 青, or 國 for 国 in Japanese."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cache

from dictionaries.language.profiles import Profile


@cache
def usual_forms(profile: Profile) -> Mapping[str, str]:
    """Map each such character to the one that the language's texts have in its place.

    The n-grams and the lexicon know only the usual forms. They are shown those, and the glyph decides what is printed.
    """
    stored = json.loads((profile.data / "variants.json").read_text(encoding="utf-8"))
    return dict(zip(stored["variants"], stored["usual"], strict=True))
