"""Looking up a code by name."""

import difflib
import re

from fecd.descriptions import presets
from fecd.descriptions.modern_presets import MODERN
from fecd.descriptions.presets import Preset, Raw
from fecd.errors import InvalidCodeError, listing, quote

PRESETS = [*presets.CLASSICAL, *MODERN]
NAMES = [*presets.SHORTHANDS, *PRESETS]

_NUMBER = "[0-9]{1,40}"
_PLACEHOLDERS = {"R": f"({_NUMBER}-{_NUMBER})", "G2...": f"({_NUMBER}(?:-{_NUMBER})*)"}
_MAX_NAME = 1000


def _pattern(preset: Preset) -> re.Pattern[str]:
    parts = [
        _PLACEHOLDERS.get(part, f"({_NUMBER})") if part[0].isupper() else part
        for part in preset.name.split("-")
    ]
    return re.compile("-".join(parts))


_PATTERNS = [(_pattern(preset), preset) for preset in NAMES]


def _normal(name: str) -> str:
    """
    >>> _normal(" RS(255, 223)"), _normal("Reed_Solomon [15,11]"), _normal("dvb-conv-3/4")
    ('rs-255-223', 'rs-15-11', 'dvb-conv-3-4')
    """
    normal = re.sub(r"[-\s_,/()\[\]]+", "-", name[:_MAX_NAME].lower()).strip("-")
    return re.sub("^reed-solomon", "rs", normal)


def _stem(name: str) -> str:
    return re.sub(r"[-.]|(?<![a-z])[0-9]+|[0-9]+$|[A-Z]+[0-9]*", "", name)


def expand(name: str) -> Raw:
    """The description that a name stands for."""
    normal = _normal(name)
    for pattern, preset in _PATTERNS:
        if found := pattern.fullmatch(normal):
            return preset.describe(*(int(n) for group in found.groups() for n in group.split("-")))
    stems = [_stem(preset.name) for preset in NAMES]
    close = difflib.get_close_matches(_stem(normal), stems, n=1, cutoff=0.5)
    offered = [
        preset.name
        if preset.name == preset.example
        else f"{preset.name} (such as {preset.example})"
        for preset, stem in zip(NAMES, stems, strict=True)
        if preset.name.startswith(normal + "-") or stem in close
    ]
    advice = f"did you mean {listing(offered)}?" if offered else "GET /v1/codes lists the names"
    raise InvalidCodeError(f"no code is named {quote(name)}; {advice}")


def is_preset(name: str) -> bool:
    """Whether a standard's preset, and not a mere shorthand, has this name."""
    return any(pattern.fullmatch(name) for pattern, preset in _PATTERNS if preset in PRESETS)


def fixed_names() -> list[str]:
    """The presets that can be listed in full."""
    return [
        name
        for preset in PRESETS
        for name in preset.members or [preset.name] * (preset.name == preset.example)
    ]
