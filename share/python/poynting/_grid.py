"""Grids, the places on them, and padding."""
import ctypes
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._library import Array, call, checked, library, whole


class Location(Enum):
    CE = 0  # Cell centres.
    COE = 1  # Corners.
    TE = 2  # Edges of constant latitude.
    PE = 3  # Edges of constant longitude.


CE, COE, TE, PE = Location.CE, Location.COE, Location.TE, Location.PE


class Padding(NamedTuple):
    south: int
    north: int
    east: int
    west: int


@dataclass(frozen=True)
class Grid:
    """rows x cols cells, whose first row of corners lies at the latitude `south`."""

    rows: int
    cols: int
    south: float
    dlat: float = 0.03
    dlon: float = 0.03
    radius: float = 6.96e5

    @staticmethod
    def cartesian(rows: int, cols: int, dx: float, dy: float) -> "Grid":
        return Grid(rows, cols, 0, dy, dx, 0)

    def shape(self, where: Location) -> tuple[int, int]:
        return self.rows + (where in (COE, TE)), self.cols + (where in (COE, PE))

    def padded(self, padding: Padding) -> "Grid":
        return replace(self, rows=self.rows + padding.south + padding.north, cols=self.cols + padding.east + padding.west,
                       south=self.south - padding.south * self.dlat)

    def empty(self, where: Location) -> Array:
        return np.empty(self.shape(where))

    def take(self, values: ArrayLike, where: Location, name: str) -> Array:
        return checked(values, self.shape(where), name)


def choose_padding(grid: Grid, guess: int | None = None) -> Padding:
    """The JSOC's padding, for about `guess` cells a side. The default is that of the setting pad.guess."""
    guess = library.poynting_default_pad_guess() if guess is None else guess
    sides = (ctypes.c_int * 4)()
    call("choose_padding", whole(grid.rows), whole(grid.cols), whole(guess), sides)
    return Padding(*sides)


def pad(values: ArrayLike, padding: Padding) -> Array:
    rows, cols = np.shape(values)
    padded = np.empty((rows + padding.south + padding.north, cols + padding.east + padding.west))
    call("pad", whole(rows), whole(cols), (ctypes.c_int * 4)(*padding), checked(values, (rows, cols), "values"), padded)
    return padded
