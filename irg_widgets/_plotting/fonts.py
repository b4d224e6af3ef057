"""Drawing users' names as they are, in any script that an installed font has."""

from functools import lru_cache
from typing import Any


def plain(words: str) -> dict[str, Any]:
    """Keywords for a matplotlib text: no markup is read, and other fonts fill in for the usual."""
    from matplotlib import rcParams

    usual = tuple(rcParams["font.family"])
    return {"parse_math": False, "usetex": False, "family": _families(usual, frozenset(words))}


@lru_cache(maxsize=256)
def _families(usual: tuple[str, ...], characters: frozenset[str]) -> list[str]:
    from matplotlib import font_manager

    def lacking(path: str, codes: set[int]) -> set[int]:
        font = font_manager.get_font(path)
        return {code for code in codes if not font.get_char_index(code)}

    families = list(usual)
    first = font_manager.findfont(font_manager.FontProperties(family=families))
    missing = lacking(first, {ord(c) for c in characters if c.isprintable()})
    upright = (f for f in font_manager.fontManager.ttflist if f.style == "normal")
    for font in sorted(upright, key=lambda f: ("Sans" not in f.name, f.name)):
        if not missing:
            break
        if font.name not in families and "Last Resort" not in font.name:
            try:
                rest = lacking(font.fname, missing)
            except (OSError, RuntimeError):  # It was removed after matplotlib listed it.
                continue
            if rest != missing:
                families.append(font.name)
                missing = rest
    return families
