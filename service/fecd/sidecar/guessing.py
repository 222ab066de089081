"""Placing the chunks that are sound nowhere, since most of their bytes may still be right."""

import numpy as np

from fecd import work
from fecd.kernels.arrays import Integers, Mask
from fecd.sidecar import chunks
from fecd.sidecar.placement import Placement, Trust


def place_unsound(placement: Placement, table: chunks.Table, anchored: Integers) -> Mask:
    """Give a shift and a level of trust to each unsound chunk. Return which chunks were recognised.

    `anchored` has the index and the shift of each chunk whose anchor was seen in just one place.
    """
    trust, shifts = placement.trust, placement.shifts
    is_sound, sound_shifts = trust == Trust.SOUND, shifts.copy()
    trust[~is_sound] = Trust.DOUBTFUL
    # A repeated chunk is sound in many places, so it does not say where its neighbours are.
    is_landmark = is_sound & _is_unique(table["check"])
    # In a large file many anchors match by chance, so a shift counts only if two chunks have it.
    indexes, hints = anchored[~is_sound[anchored[:, 0]]].T
    is_agreed = ~_is_unique(np.r_[hints, shifts[is_landmark]])[: len(hints)]
    is_landmark[indexes[is_agreed]], shifts[indexes[is_agreed]] = True, hints[is_agreed]
    found = is_landmark | _align(placement, table, is_landmark)
    placement.interpolate(found)
    trust[is_sound], shifts[is_sound] = Trust.SOUND, sound_shifts[is_sound]
    recognised: Mask = found | is_sound
    return recognised


def _is_unique(values: Integers) -> Mask:
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    is_unique: Mask = counts[inverse] == 1
    return is_unique


def _align(placement: Placement, table: chunks.Table, is_landmark: Mask) -> Mask:
    """Shift the chunks between landmarks, and return which of them then have their anchors.

    The shift changes from that of one landmark to that of the next where most anchors agree.
    """
    found = np.zeros_like(is_landmark)
    for gap, before, after in placement.gaps(is_landmark):
        early = _has_anchors(placement, table, gap, before)
        late = early if after == before else _has_anchors(placement, table, gap, after)
        change = np.r_[0, np.cumsum(early.astype(int) - late)].argmax()
        is_early = np.arange(len(early)) < change
        placement.shifts[gap] = np.where(is_early, before, after)
        found[gap] = np.where(is_early, early, late)
    return found


def _has_anchors(placement: Placement, table: chunks.Table, gap: slice, shift: int) -> Mask:
    starts = np.arange(gap.start, gap.stop) * placement.piece_size + table["anchor_offset"][gap]
    starts += shift
    windows = np.zeros((len(starts), chunks.ANCHOR_SIZE), np.uint8)
    is_within = (starts >= 0) & (starts < placement.source.size)
    for row in np.flatnonzero(is_within).tolist():
        work.spend(10_000, "searching for moved data")
        data = placement.source.read(int(starts[row]), chunks.ANCHOR_SIZE)
        windows[row, : len(data)] = data
    matches: Mask = is_within & (chunks.anchors_of(windows) == table["anchor"][gap])
    return matches
