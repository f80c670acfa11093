"""What differs between the languages, as data."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from dictionaries.errors import UsageError

DATA = Path(__file__).parent.parent / "data"


@dataclass(frozen=True)
class Profile:
    name: str
    """Tesseract's name for the language."""
    title: str
    tag: str
    """The BCP 47 tag."""
    encodings: tuple[str, ...]
    """Legacy encodings that the language's files come in."""
    spaces_between_words: bool
    wide_punctuation: str
    """ASCII marks that are full width next to the language's own letters, unless the image says otherwise."""
    fonts: tuple[str, ...]
    """Faces that print the language, best first, as FILE or FILE#INDEX."""
    dash: str = "—"
    """The code point that the language's texts use for a long dash."""
    sister: str = ""
    """The same language in another script, which its quotations usually come from."""

    @property
    def data(self) -> Path:
        return DATA / self.name


def _noto(index: int) -> tuple[str, ...]:
    return f"NotoSerifCJK-Regular.ttc#{index}", f"NotoSansCJK-Regular.ttc#{index}"


PROFILES = {
    profile.name: profile
    for profile in (
        Profile(
            "chi_sim", "Simplified Chinese", "zh-Hans", ("gb18030",), False, ",:;!?()",
            (*_noto(2), "simsun.ttc", "msyh.ttc", "Songti.ttc", "Hiragino Sans GB.ttc"), sister="chi_tra",
        ),
        Profile(
            "chi_tra", "Traditional Chinese", "zh-Hant", ("cp950", "big5hkscs"), False, ",:;!?()",
            (*_noto(3), "mingliu.ttc", "msjh.ttc", "Songti.ttc", "STHeiti Light.ttc"), sister="chi_sim",
        ),
        Profile(
            "jpn", "Japanese", "ja", ("cp932", "euc_jis_2004"), False, ",:;!?()",
            (*_noto(0), "msmincho.ttc", "msgothic.ttc", "YuGothR.ttc", "Hiragino Sans GB.ttc"), "―",
        ),
        Profile(
            "kor", "Korean", "ko", ("cp949",), True, "",
            (*_noto(1), "batang.ttc", "malgun.ttf", "AppleMyungjo.ttf", "AppleSDGothicNeo.ttc"),
        ),
    )
}  # fmt: skip


_ALIASES = {
    alias: name
    for name, aliases in {
        "chi_sim": "zh zho chi zh_hans zh_cn zh_sg zh_hans_cn zh_hans_sg zh_hans_hk",
        "chi_tra": "zh_hant zh_tw zh_hk zh_mo zh_hant_tw zh_hant_hk zh_hant_mo",
        "jpn": "ja ja_jp",
        "kor": "ko ko_kr",
        "eng": "en en_us en_gb",
    }.items()
    for alias in (name, *aliases.split())
}
"""Tesseract's names by the tags of BCP 47 and of locales, in lower case and with _ for -."""


@dataclass(frozen=True)
class LanguageChoice:
    """What a `-l` value asks for. None stands for "find it from the input"."""

    profile: Profile | None = None
    vertical: bool | None = None
    others: tuple[Profile, ...] = ()
    """Further languages that the pages hold besides `profile`."""

    @property
    def profiles(self) -> tuple[Profile, ...]:
        """All the languages that were named, the main one first."""
        return (self.profile, *self.others) if self.profile else ()

    @property
    def identity(self) -> tuple[str | bool | None, ...]:
        """The choice as plain values for fingerprints. Stored indexes hold these, so they must not change."""
        return (self.profile.name if self.profile else None, self.vertical, *(other.name for other in self.others))


def parse_language(value: str | None) -> LanguageChoice:
    """Read a language string such as `jpn`, `chi_tra_vert`, `zh-TW` or `jpn+kor+eng`."""
    if value is None:
        return LanguageChoice()
    parts = [part.strip().lower().replace("-", "_") for part in value.split("+")]
    # Latin letters are always read, so English adds nothing.
    parts = [part for part in parts if _ALIASES.get(part) != "eng"]
    names = dict.fromkeys(_ALIASES.get(part.removesuffix("_vert"), "") for part in parts)
    if not names or not names.keys() <= PROFILES.keys():
        raise UsageError(
            f"unsupported language {value!r}: give {', '.join(PROFILES)} or a tag such as ja or zh-TW; "
            "add _vert for vertical text, and join several with +"
        )
    first, *others = (PROFILES[name] for name in names)
    return LanguageChoice(first, all(part.endswith("_vert") for part in parts) or None, tuple(others))
