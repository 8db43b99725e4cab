"""Grids, the places on them, and padding."""
import ctypes
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from ._library import Array, call, library, whole
from ._units import checked, doubles, number


class Location(Enum):
    """A place on the staggered grid.

    >>> poynting.Grid(4, 6, south=10).shape(poynting.Location.COE)
    (5, 7)
    """

    CE = 0  # Cell centres.
    COE = 1  # Corners.
    TE = 2  # Edges of constant latitude.
    PE = 3  # Edges of constant longitude.


CE, COE, TE, PE = Location.CE, Location.COE, Location.TE, Location.PE


class Padding(NamedTuple):
    """The cells of zeros on each side."""

    south: int
    north: int
    east: int
    west: int


@dataclass(frozen=True)
class Grid:
    """rows x cols cells, whose first row of corners lies at the latitude `south`. Angles are in degrees, and the radius in km.

    >>> grid = poynting.Grid(br.shape[0] - 1, br.shape[1] - 1, south=-20)
    """

    rows: int
    cols: int
    south: float
    dlat: float = 0.03
    dlon: float = 0.03
    radius: float = 6.96e5

    def __post_init__(self) -> None:
        object.__setattr__(self, "radius", number(self.radius, "km", "radius"))
        for name in ("south", "dlat", "dlon"):
            object.__setattr__(self, name, number(getattr(self, name), "deg" if self.radius else "km", name))

    @staticmethod
    def cartesian(rows: int, cols: int, dx: float, dy: float) -> "Grid":
        """A flat grid, with spacings in km.

        >>> flat = poynting.Grid.cartesian(90, 144, 364, 364)
        """
        return Grid(rows, cols, 0, number(dy, "km", "dy"), number(dx, "km", "dx"), 0)

    def shape(self, where: Location) -> tuple[int, int]:
        """That of an array at this location.

        >>> poynting.Grid(4, 6, 0).shape(poynting.Location.TE)
        (5, 6)
        """
        return self.rows + (where in (COE, TE)), self.cols + (where in (COE, PE))

    def padded(self, padding: Padding) -> "Grid":
        """The grid with these cells around it.

        >>> poynting.Grid(4, 6, 0).padded(poynting.Padding(1, 1, 2, 2)).cols
        10
        """
        return replace(self, rows=self.rows + padding.south + padding.north, cols=self.cols + padding.east + padding.west,
                       south=self.south - padding.south * self.dlat)

    def empty(self, where: Location) -> Array:
        """An array for this location, whose values are not set.

        >>> values = grid.empty(poynting.Location.CE)
        """
        return np.empty(self.shape(where))

    def take(self, values: ArrayLike, where: Location, name: str, unit: str | None = None) -> Array:
        """The values as doubles in this unit, or else in their own. A wrong shape raises a ValueError with this name.

        >>> values = grid.take(br, poynting.Location.COE, "br", "G")
        """
        return checked(values, self.shape(where), own_unit(values) if unit is None else unit, name)


def own_unit(values: ArrayLike) -> str:
    return str(getattr(values, "unit", ""))


def with_unit_of(given: ArrayLike, values: Array) -> Array:
    return cast(Array, values << getattr(given, "unit")) if hasattr(given, "to_value") else values


def choose_padding(grid: Grid, guess: int | None = None) -> Padding:
    """The JSOC's padding, for about `guess` cells a side. The default is that of the setting pad.guess.

    >>> padded_grid = grid.padded(poynting.choose_padding(grid))
    """
    guess = library.poynting_default_pad_guess() if guess is None else guess
    sides = (ctypes.c_int * 4)()
    call("choose_padding", whole(grid.rows), whole(grid.cols), whole(guess), sides)
    return Padding(*sides)


def pad(values: ArrayLike, padding: Padding) -> Array:
    """The values with zeros around them. A quantity keeps its unit.

    >>> poynting.pad([[1.0]], poynting.Padding(0, 1, 2, 0)).tolist()
    [[0.0, 0.0, 1.0], [0.0, 0.0, 0.0]]
    """
    array = doubles(values, own_unit(values), "values")
    if array.ndim != 2:
        raise ValueError(f"values has the shape {array.shape}; give an image")
    rows, cols = array.shape
    padded = np.empty((rows + padding.south + padding.north, cols + padding.east + padding.west))
    call("pad", whole(rows), whole(cols), (ctypes.c_int * 4)(*padding), array, padded)
    return with_unit_of(values, padded)
