"""Text for TeX, in which users' words stay words, and how much room it takes."""

import re
import unicodedata
from functools import cache

from explorer.runtime.errors import log

_SIGNS = {c: f"\\{c}" for c in "&%$#_{}"} | {
    **{c: f"{{{c}}}" for c in "-[]*"},  # ligatures, and what a line break takes for its argument
    **{c: f"${c}$" for c in "<>|"},
    "\\": r"$\backslash$",
    "~": r"\~{}",
    "^": r"\^{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "\N{NO-BREAK SPACE}": "~",
    "∅": r"$\emptyset$",
    "∞": r"$\infty$",
    "–": "--",
    "−": "$-$",
    "≤": r"$\le$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "…": r"\dots{}",
    "€": r"\texteuro{}",
    **{c: rf"$^{k}$" for k, c in enumerate("¹²³", 1)},
    **{c: f"$_{k}$" for k, c in enumerate("₀₁")},
    **{c: rf"$\frac{k}$" for c, k in zip("¼½¾", (14, 12, 34), strict=True)},
    "°": r"$^\circ$",
    "·": r"$\cdot$",
    # pdflatex has these only in the encoding T1.
    **{
        c: rf"{{\ifdefined\Umathchar\else\fontencoding{{T1}}\selectfont\fi {c}}}"
        for c in "ąĄęĘįĮųŲþÞðÐđĐ«»„"
    },
}
_OWN_LETTERS = "øØæÆœŒßłŁșȘțȚ£¥§‘’“”—¿¡"
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
FALLBACK = r"\providecommand\explorerchar[2]{\ifdefined\Umathchar#1\else[U+#2]\fi}%"
_EMS = {
    c: ems
    for letters, ems in [
        ("il.,:;!'|[]", 0.28),
        (" \N{NO-BREAK SPACE}fj-", 0.334),
        ("()rstI", 0.395),
        ("cez", 0.445),
        ("0123456789{}∅–ago$/\\*", 0.5),
        ("bdhknpquvxyJS", 0.556),
        ("m%#", 0.834),
        ("MW∞—ÆŒŴ", 1.2),
        ("…", 1.34),
    ]
    for c in letters
}
_DESIGNS = ((10, 1.0), (9, 1.03), (8, 1.065), (7, 1.145), (6, 1.225), (0, 1.7))
"""Computer Modern is drawn wider at small sizes, and LaTeX has none below 5 pt."""


def tex(text: str) -> str:
    r"""Text that TeX prints as it is.

    >>> print(tex("50%_x"))
    50\%\_x
    """
    escaped = "".join(
        _SIGNS.get(c, c) if _is_native(c) else rf"\explorerchar{{{c}}}{{{ord(c):04X}}}"
        for c in text
    )
    return re.sub("'(?=')", "'{}", escaped)


def prelude(text: str) -> list[str]:
    """The lines that must come before this text, if pdflatex lacks some of its characters."""
    if not (foreign := sorted({c for c in text if not _is_native(c)})):
        return []
    shown = ", ".join(foreign[:12])
    log.warning("pdflatex cannot show %s and prints code points: use LuaLaTeX or SVG.", shown)
    return [FALLBACK]


def breadth(text: str, size: float, *, spelled: bool = True) -> float:
    """At least the points that the text takes in Computer Modern, which few text fonts exceed.

    A character that pdflatex lacks is `spelled` as its code point, or else set in another font.
    """
    ems = sum(map(_spelled_ems if spelled else _ems, text))
    return ems * size * next(wider for least, wider in _DESIGNS if size >= least)


@cache
def _ems(c: str) -> float:
    if unicodedata.east_asian_width(c) in "WF":
        return 1.0
    return _EMS.get(c, 0.6 if c.islower() and c not in "wŵæœ" else 0.79)


def _spelled_ems(c: str) -> float:
    return _ems(c) if _is_native(c) else 4.9


def _is_native(c: str) -> bool:
    base, *accents = list(unicodedata.normalize("NFD", c))
    accented = c <= "ž" and base.isascii() and all(accent in _ACCENTS for accent in accents)
    return accented or c in _SIGNS or c in _OWN_LETTERS
