"""The parts of a tree that a user picks."""

import os
from collections.abc import Iterable

from fecd.errors import InvalidRequestError
from fecd.sidecar.manifest import Manifest, folders_above
from fecd.sidecar.tree import Tree


class Selection:
    """Some protected files and folders, with all that they hold and the folders on the way to them.

    A path is named as reports show it, or else from the tree's root.
    """

    def __init__(self, names: Iterable[str], tree: Tree, manifest: Manifest) -> None:
        protected = {entry.path for entry in manifest.entries}
        self._paths = set()
        for name in names:
            readings = tree.path_to(name), os.fsencode(os.path.normpath(name))
            if not name or not (found := [path for path in readings if path in protected]):
                raise InvalidRequestError(f"the parity file does not protect {name!r}")
            self._paths.add(found[0])
        self._on_the_way = self._paths.union(*map(folders_above, self._paths))

    def __contains__(self, path: bytes) -> bool:
        return path in self._on_the_way or not self._paths.isdisjoint(folders_above(path))
