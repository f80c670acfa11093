"""A finished document's keywords, for people to read: Niwa's equation 3 over words as users know them."""

from __future__ import annotations

from dataclasses import dataclass

from dictionaries.language.profiles import PROFILES
from dictionaries.language.vocabulary import vocabulary
from postproc.correction.keywords import KEYWORDS_KEPT, bunsetsu_evaluation, excess
from postproc.correction.weights import fitted
from postproc.document import Document, Keyword


@dataclass(frozen=True)
class ListedKeyword(Keyword):
    """Its word is the dictionary form."""

    part_of_speech: str
    forms: list[str]
    """As it is printed, the commonest first."""


def keyword_list(document: Document) -> list[ListedKeyword]:
    if (profile := PROFILES.get(document.lang or "")) is None:
        return []
    listed = []
    for word, usage in vocabulary([document.text], profile).items():
        # The text is decided, so all its characters count as reliable.
        score = usage.count * excess(bunsetsu_evaluation(1.0, len(word)), usage.frequency, fitted("niwa"))
        if score > 0:
            forms = [form for form, _ in usage.forms.most_common()]
            listed.append(ListedKeyword(word, round(score, 2), usage.count, usage.part_of_speech, forms))
    return sorted(listed, key=lambda keyword: (-keyword.score, keyword.word))[:KEYWORDS_KEPT]
