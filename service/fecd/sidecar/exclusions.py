"""The patterns of what a parity file leaves out, which mean what they do in a .gitignore."""

import os
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

Excludes: TypeAlias = Callable[[bytes, bool], bool]
"""Tells from a path, and whether it is a folder, if it is left out with all that it holds."""


class _Rule(NamedTuple):
    matches: Callable[[str], bool]
    is_negated: bool
    is_for_folders: bool


def _rule(pattern: str) -> _Rule:
    from wcmatch import glob  # noqa: PLC0415 - slow to import, and seldom needed

    body = re.sub(r"(?<!\\) +$", "", pattern.removeprefix("!"))
    path = body.removesuffix("/")
    path = path.removeprefix("/") if "/" in path else f"**/{path}"
    matcher = glob.compile(path, flags=glob.GLOBSTAR | glob.DOTGLOB | glob.CASE)
    return _Rule(matcher.match, pattern.startswith("!"), body.endswith("/"))


def excluding(patterns: Sequence[str]) -> Excludes:
    """The last pattern that matches a path decides."""
    rules = [_rule(one) for one in reversed(patterns) if one.strip("!/ ") and one[0] != "#"]

    def excludes(path: bytes, is_folder: bool) -> bool:
        for rule in rules:
            if (is_folder or not rule.is_for_folders) and rule.matches(os.fsdecode(path)):
                return not rule.is_negated
        return False

    return excludes
