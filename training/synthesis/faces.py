"""The typefaces that models are trained on, all from Debian's packages.

WenQuanYi Zen Hei, TW-Sung, the IPA family with its derivatives, and the Un fonts are reserved for
testing and must never be listed here.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path

SC, TC, JP, KR = "chi_sim", "chi_tra", "jpn", "kor"


@dataclass(frozen=True)
class Face:
    file: str
    index: int = 0
    langs: tuple[str, ...] = ()
    """Empty for a Latin face."""
    weight: float = 1.0
    """How often the face is drawn, against the others of a language."""
    held_out: bool = False
    """Kept from the glyph networks, so that weights can be fitted on shapes that they never saw."""

    @property
    def path(self) -> Path:
        if self.file not in _installed():
            raise SystemExit(f"font {self.file} is missing: run `make training-setup`")
        return _installed()[self.file]


@cache
def _installed() -> dict[str, Path]:
    return {path.name: path for path in Path("/usr/share/fonts").rglob("*.[ot]t[fc]")}


_NOTO = {
    "SansCJK-Light": 0.6,
    "SansCJK-Regular": 1.4,
    "SansCJK-Bold": 0.7,
    "SerifCJK-ExtraLight": 0.9,
    "SerifCJK-Regular": 1.4,
    "SerifCJK-Bold": 0.7,
}

CJK_FACES = (
    *(
        Face(f"Noto{name}.ttc", index, (lang,), weight)
        for name, weight in _NOTO.items()
        for index, lang in enumerate((JP, KR, SC, TC))
    ),
    Face("NotoSerifCJK-Light.ttc", 1, (TC,), 1.0),  # Korean hanja keep the Kangxi forms of old print.
    Face("gbsn00lp.ttf", 0, (SC,), 2.0),
    Face("gkai00mp.ttf", 0, (SC,), 1.6),
    Face("bsmi00lp.ttf", 0, (TC,), 2.0),
    Face("bkai00mp.ttf", 0, (TC,), 1.4),
    Face("uming.ttc", 0, (SC, JP), 1.0),
    Face("uming.ttc", 2, (TC,), 1.2),
    Face("ukai.ttc", 0, (SC, TC), 0.5),
    Face("BabelStoneHan.ttf", 0, (SC, TC), 1.2),
    Face("TW-Kai-98_1.ttf", 0, (SC, TC), 1.2),
    Face("cwfs.ttf", 0, (TC, SC), 1.0),
    Face("cwheib.ttf", 0, (TC,), 0.7),
    Face("cwkai.ttf", 0, (TC,), 0.5),
    Face("cwming.ttf", 0, (TC,), 1.0, held_out=True),
    Face("cwyen.ttf", 0, (TC,), 0.5),
    Face("wqy-microhei.ttc", 0, (SC, TC, JP, KR), 1.1),
    Face("HanaMinA.ttf", 0, (SC, TC, JP), 1.0),
    Face("LXGWWenKai-Regular.ttf", 0, (SC, TC, KR), 0.6),
    Face("LXGWWenKai-Light.ttf", 0, (SC,), 0.6),
    Face("BIZUDGothic-Regular.ttf", 0, (JP,), 1.0),
    Face("BIZUDPGothic-Bold.ttf", 0, (JP,), 0.5),
    Face("BIZUDMincho-Regular.ttf", 0, (JP,), 2.0),
    Face("BIZUDPMincho-Regular.ttf", 0, (JP,), 0.7),
    Face("ume-tmo3.ttf", 0, (JP,), 1.6),
    Face("ume-tgo4.ttf", 0, (JP,), 0.8),
    Face("ume-pgo5.ttf", 0, (JP,), 0.5),
    Face("KleeOne-Regular.ttf", 0, (JP,), 0.5),
    Face("Mplus1-Regular.otf", 0, (JP,), 0.5),
    Face("MTLmr3m.ttf", 0, (JP,), 0.5),
    Face("MTLc3m.ttf", 0, (JP,), 1.0, held_out=True),
    Face("dejima-mincho-r227.ttf", 0, (JP,), 0.4),
    Face("OradanoGSRR.ttf", 0, (JP, TC), 0.6),
    Face("sawarabi-gothic-medium.ttf", 0, (JP,), 0.5),
    Face("sawarabi-mincho-medium.ttf", 0, (JP,), 1.0, held_out=True),
    Face("batang.ttf", 0, (KR,), 1.6),
    Face("dotum.ttf", 0, (KR,), 1.0),
    Face("gulim.ttf", 0, (KR,), 1.0),
    Face("hline.ttf", 0, (KR,), 0.3),
    Face("NanumGothic.ttf", 0, (KR,), 1.2),
    Face("NanumGothicExtraBold.ttf", 0, (KR,), 0.4),
    Face("NanumMyeongjo.ttf", 0, (KR,), 1.6),
    Face("NanumMyeongjoExtraBold.ttf", 0, (KR,), 0.6),
    Face("NanumBarunGothic.ttf", 0, (KR,), 0.7),
    Face("NanumBarunpenR.ttf", 0, (KR,), 0.3),
    Face("NanumSquareR.ttf", 0, (KR,), 0.5),
    Face("NanumSquareRoundB.ttf", 0, (KR,), 0.3),
    Face("LexiGulim.ttf", 0, (KR,), 1.0, held_out=True),
    Face("LexiSaebomR.ttf", 0, (KR,), 0.5),
    Face("NotoSansCJK-Black.ttc", 1, (KR,), 0.6),
    Face("NotoSansCJK-Black.ttc", 2, (SC,), 0.3),
    Face("SmileySans-Oblique.ttf", 0, (SC,), 0.15),
    Face("DotGothic16-Regular.ttf", 0, (JP,), 0.3),
    Face("YOzRS_.ttf", 0, (JP,), 0.2),
    Face("NanumSquareEB.ttf", 0, (KR,), 0.3),
    Face("NanumBarunGothicLight.ttf", 0, (KR,), 0.4),
    Face("NanumPen.ttf", 0, (KR,), 0.15),
    Face("BMDOHYEON_ttf.ttf", 0, (KR,), 0.45),
    Face("BMJUA_ttf.ttf", 0, (KR,), 0.4),
    Face("BMHANNAPro.ttf", 0, (KR,), 0.35),
    Face("BMEULJIROTTF.ttf", 0, (KR,), 0.2),
    Face("BMYEONSUNG_ttf.ttf", 0, (KR,), 0.15),
)

LATIN_FACES = tuple(
    Face(name)
    for name in """
    LiberationSerif-Regular.ttf LiberationSerif-Bold.ttf LiberationSerif-Italic.ttf LiberationSans-Regular.ttf
    LiberationSans-Bold.ttf LiberationSansNarrow-Regular.ttf LiberationMono-Regular.ttf NimbusRoman-Regular.otf
    NimbusSans-Regular.otf NimbusMonoPS-Regular.otf C059-Roman.otf P052-Roman.otf URWBookman-Light.otf
    Carlito-Regular.ttf Caladea-Regular.ttf DejaVuSans.ttf DejaVuSerif.ttf DejaVuSansMono.ttf cmunrm.ttf
    OpenSans-Regular.ttf Roboto-Regular.ttf EBGaramond12-Regular.otf LinLibertine_R.otf LinBiolinum_R.otf
    NimbusRoman-Italic.otf NimbusRoman-Bold.otf cmunti.ttf LiberationSans-Italic.ttf Carlito-Bold.ttf URWGothic-Book.otf
    OpenSans-Light.ttf OpenSans-ExtraBold.ttf DejaVuSans-Bold.ttf RobotoCondensed-Bold.ttf
    """.split()
)
