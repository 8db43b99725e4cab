"""Arrays whose memory is used again once nothing refers to them."""
import ctypes
import math
import weakref
from typing import Any

import numpy as np

from ._library import Array


class Recycler:
    """Fresh memory from the system would add a third to the time of an inversion. Safe to share among threads."""

    def __init__(self, capacity: int, most_kept: int) -> None:
        self._capacity, self._most_kept = capacity, most_kept
        self._spare: list[Array] = []

    def empty(self, shape: tuple[int, int]) -> Array:
        """Of at most `capacity` values."""
        try:
            memory = self._spare.pop()
        except IndexError:
            memory = np.empty(self._capacity)
        # Every view of the result keeps this object alive, and no other.
        owner: Any = (ctypes.c_double * math.prod(shape)).from_buffer(memory.data)
        weakref.finalize(owner, _keep, weakref.ref(self), memory).atexit = False
        return np.frombuffer(owner).reshape(shape)

    def __deepcopy__(self, memo: Any) -> "Recycler":
        return self


def _keep(recycler: "weakref.ref[Recycler]", memory: Array) -> None:
    if (alive := recycler()) and len(alive._spare) < alive._most_kept:
        alive._spare.append(memory)
