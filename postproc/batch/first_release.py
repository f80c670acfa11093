"""How cjkpost 0.1.0 spelled the settings in its fingerprints, so that a batch stopped under it resumes.

It took the `repr` of its classes as they were then. Nothing here may follow their later changes.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from dictionaries.base.digests import digest
from dictionaries.language.profiles import LanguageChoice, Profile

if TYPE_CHECKING:
    from spotter.hits import Query

_PROFILE = (
    "Profile(name={!r}, title={!r}, tag={!r}, encodings={!r}, spaces_between_words={!r}, wide_punctuation={!r}, "
    "fonts={!r}, dash={!r})"
)


def _fonts(noto_index: int, others: str) -> tuple[str, ...]:
    noto = (f"Noto{style}CJK-Regular.ttc#{noto_index}" for style in ("Serif", "Sans"))
    return (*noto, *others.split(","))


_PROFILES = {
    "chi_sim": ("Simplified Chinese", "zh-Hans", ("gb18030",), False, ",:;!?()",
                _fonts(2, "simsun.ttc,msyh.ttc,Songti.ttc,Hiragino Sans GB.ttc"), "—"),
    "chi_tra": ("Traditional Chinese", "zh-Hant", ("cp950", "big5hkscs"), False, ",:;!?()",
                _fonts(3, "mingliu.ttc,msjh.ttc,Songti.ttc,STHeiti Light.ttc"), "—"),
    "jpn": ("Japanese", "ja", ("cp932", "euc_jis_2004"), False, ",:;!?()",
            _fonts(0, "msmincho.ttc,msgothic.ttc,YuGothR.ttc,Hiragino Sans GB.ttc"), "―"),
    "kor": ("Korean", "ko", ("cp949",), True, "",
            _fonts(1, "batang.ttc,malgun.ttf,AppleMyungjo.ttf,AppleSDGothicNeo.ttc"), "—"),
}  # fmt: skip


def fingerprint(command: str, *settings: object) -> str:
    return digest(command, "0.1.0", *settings)


def profile(chosen: Profile | None) -> str | None:
    return _PROFILE.format(chosen.name, *_PROFILES.get(chosen.name, [None] * 7)) if chosen else None


def language(choice: LanguageChoice) -> str:
    # That release took one language only, so a choice of several matches nothing that it stored.
    others = "".join(f"+{other.name}" for other in choice.others)
    return f"LanguageChoice(profile={profile(choice.profile)}, vertical={choice.vertical}){others}"


def query(asked: Query) -> str:
    return (
        f"Query(keywords={asked.keywords!r}, method={asked.method!r}, threshold={asked.threshold!r}, "
        f"fonts={asked.fonts!r})"
    )
