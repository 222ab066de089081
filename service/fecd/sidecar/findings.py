"""What has become of one protected file."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from fecd.sidecar.manifest import Entry
from fecd.sidecar.restoring import Remnant
from fecd.sidecar.tree import TreeFile
from fecd.storage import Readable

Condition: TypeAlias = Literal[
    "sound", "damaged", "missing", "renamed", "edited", "obstructed", "unreadable"
]


class Link(NamedTuple):
    """What the names of one unsound file have in common, if it has several."""

    device: int
    inode: int
    digest: bytes
    names: int


@dataclass(slots=True)
class Finding:
    entry: Entry
    condition: Condition
    content: Readable
    """The file as it should be: a sound copy, or a `Remnant`."""
    present: TreeFile | None = None
    """The file that is at the entry's path."""
    copy: TreeFile | None = None
    """The file, at another path, that the content comes from."""
    error: str | None = None
    """Why an unreadable file could not be read."""
    link: Link | None = None
    has_other_access: bool = False
    """Whether its mode, user or group has changed."""
    has_bad_sectors: bool = False
    changed: TreeFile | None = None
    """The file itself, under its own name or a new one, if its content is not what it was."""
    change: Literal["damage", "edit"] | None = None

    @property
    def is_restorable(self) -> bool:
        return not isinstance(self.content, Remnant) or self.content.is_restored

    @property
    def is_gone(self) -> bool:
        """Whether no trace of its content is left: it is not there, or it was emptied."""
        if self.copy or self.condition in ("sound", "unreadable"):
            return False
        return self.present is None or not self.present.size
