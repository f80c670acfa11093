"""What differs between the languages, as data."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from dictionaries.base.errors import UsageError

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
            (*_noto(2), "simsun.ttc", "msyh.ttc", "Songti.ttc", "Hiragino Sans GB.ttc"),
        ),
        Profile(
            "chi_tra", "Traditional Chinese", "zh-Hant", ("cp950", "big5hkscs"), False, ",:;!?()",
            (*_noto(3), "mingliu.ttc", "msjh.ttc", "Songti.ttc", "STHeiti Light.ttc"),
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


@dataclass(frozen=True)
class LanguageChoice:
    """What a `-l` value asks for. None stands for "find it from the input"."""

    profile: Profile | None = None
    vertical: bool | None = None


def parse_language(value: str | None) -> LanguageChoice:
    """Read a Tesseract language string such as `jpn`, `chi_tra_vert` or `kor+eng`."""
    if value is None:
        return LanguageChoice()
    names = [name for name in value.split("+") if name != "eng"]
    bases = {name.removesuffix("_vert") for name in names}
    if len(bases) != 1 or not bases <= PROFILES.keys():
        raise UsageError(
            f"unsupported language {value!r}: give one of {', '.join(PROFILES)}, with _vert or +eng if you like"
        )
    return LanguageChoice(PROFILES[bases.pop()], all(name.endswith("_vert") for name in names) or None)
