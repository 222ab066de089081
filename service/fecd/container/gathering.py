"""Assembling a container's stripe from whatever is left of its rows."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from fecd import work
from fecd.container.header import HEADER_SIZE, LABEL_SIZE, Plan
from fecd.container.scanning import Sighting
from fecd.kernels.arrays import Bytes
from fecd.storage import Readable


class State(IntEnum):
    SOUND = 0
    """It passes its checksum."""
    SUSPECT = 1
    """It is where its header, or most of it, says, but may hold errors."""
    DOUBTFUL = 2
    """Its neighbours say that it should be here, but its header is gone."""
    MISSING = 3


@dataclass
class Stripe:
    rows: Bytes
    """Unmasked payloads; zeros where nothing was found."""
    states: Bytes
    checksums: dict[int, int]
    """Of the suspect rows whose headers survive."""


class Gatherer:
    def __init__(self, source: Readable, plan: Plan, sightings: list[Sighting]) -> None:
        self._source, self._plan, self._mask = source, plan, plan.mask
        self._sightings: dict[int, list[Sighting]] = defaultdict(list)
        for sighting in sightings:
            self._sightings[sighting.stripe * plan.rows + sighting.row].append(sighting)
        # Rows of known place, by number; the ends of the input stand in at either side.
        self._anchors = [
            (-1, -plan.row_size),
            *sorted((number, seen[0].offset) for number, seen in self._sightings.items()),
            (plan.stripes * plan.rows, source.size),
        ]

    def gather(self, index: int) -> Stripe:
        plan = self._plan
        work.reserve(2 * plan.rows * plan.width, "a stripe")
        states = np.full(plan.rows, State.MISSING, np.uint8)
        stripe = Stripe(np.zeros((plan.rows, plan.width), np.uint8), states, {})
        for row in range(plan.rows):
            number = index * plan.rows + row
            if seen := self._sightings.get(number):
                states[row], payload, checksum = self._best_copy(seen)
                if states[row] != State.SOUND:
                    stripe.checksums[row] = checksum
            else:
                states[row], payload = self._infer(number)
            size = len(payload)
            np.bitwise_xor(payload, self._mask[:size], out=stripe.rows[row, :size])
        return stripe

    def _best_copy(self, seen: list[Sighting]) -> tuple[State, Bytes, int]:
        for sighting in seen:
            payload = sighting.payload(self._source)
            if sighting.matches(payload, self._plan):
                return State.SOUND, payload, sighting.checksum
        whole = len(payload) == self._plan.width
        return State.SUSPECT if whole else State.DOUBTFUL, payload, sighting.checksum

    def _infer(self, number: int) -> tuple[State, Bytes]:
        """Count rows from the nearest known one on each side; take the place that looks right."""
        plan, source = self._plan, self._source
        after = bisect_left(self._anchors, (number,))
        sides = self._anchors[after - 1 : after + 1]
        places = {offset + (number - known) * plan.row_size for known, offset in sides}
        label = np.frombuffer(plan.header(*divmod(number, plan.rows)), np.uint8, LABEL_SIZE)
        for offset in places:
            if 0 <= offset <= source.size - plan.row_size:
                same = source.read(offset, LABEL_SIZE) == label
                # Other rows share all but the last bytes, so those must not name another place.
                alike = same.sum() > LABEL_SIZE // 2 and (len(places) == 1 or same[-1])
                if alike or len(places) == 1:
                    state = State.SUSPECT if alike else State.DOUBTFUL
                    return state, source.read(offset + HEADER_SIZE, plan.width)
        return State.MISSING, np.empty(0, np.uint8)
