"""How cjkpost 0.1.0 spelled the settings in its fingerprints, so that a batch stopped under it resumes.

It took the `repr` of its classes as they were then. Nothing here may follow their later changes.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.digests import digest

if TYPE_CHECKING:
    from spotter.hits import Query


class _Profile(NamedTuple):
    """The fields that a language's profile had after its name."""

    title: str
    tag: str
    encodings: tuple[str, ...]
    spaces_between_words: bool
    wide_punctuation: str
    fonts: tuple[str, ...]
    dash: str


def _fonts(noto_index: int, others: str) -> tuple[str, ...]:
    noto = (f"Noto{style}CJK-Regular.ttc#{noto_index}" for style in ("Serif", "Sans"))
    return (*noto, *others.split(","))


_PROFILES = {
    "chi_sim": _Profile("Simplified Chinese", "zh-Hans", ("gb18030",), False, ",:;!?()",
                        _fonts(2, "simsun.ttc,msyh.ttc,Songti.ttc,Hiragino Sans GB.ttc"), "—"),
    "chi_tra": _Profile("Traditional Chinese", "zh-Hant", ("cp950", "big5hkscs"), False, ",:;!?()",
                        _fonts(3, "mingliu.ttc,msjh.ttc,Songti.ttc,STHeiti Light.ttc"), "—"),
    "jpn": _Profile("Japanese", "ja", ("cp932", "euc_jis_2004"), False, ",:;!?()",
                    _fonts(0, "msmincho.ttc,msgothic.ttc,YuGothR.ttc,Hiragino Sans GB.ttc"), "―"),
    "kor": _Profile("Korean", "ko", ("cp949",), True, "",
                    _fonts(1, "batang.ttc,malgun.ttf,AppleMyungjo.ttf,AppleSDGothicNeo.ttc"), "—"),
}  # fmt: skip


def fingerprint(command: str, *settings: object) -> str:
    return digest(command, "0.1.0", *settings)


def profile(chosen: Profile | None) -> str | None:
    if chosen is None:
        return None
    # A language that came later has no fields here, and so matches nothing that was stored.
    fields = _PROFILES[chosen.name]._asdict() if chosen.name in _PROFILES else {}
    spelled = ", ".join(f"{name}={value!r}" for name, value in ({"name": chosen.name} | fields).items())
    return f"Profile({spelled})"


def language(choice: LanguageChoice) -> str:
    # That release took one language only, so a choice of several matches nothing that it stored.
    others = "".join(f"+{other.name}" for other in choice.others)
    return f"LanguageChoice(profile={profile(choice.profile)}, vertical={choice.vertical}){others}"


def query(asked: Query) -> str:
    return (
        f"Query(keywords={asked.keywords!r}, method={asked.method!r}, threshold={asked.threshold!r}, "
        f"fonts={asked.fonts!r})"
    )
