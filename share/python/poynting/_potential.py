"""The potential field, layer by layer."""
import ctypes
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._grid import CE, PE, TE
from ._library import Array, PotentialOptions, call, choice, create, options, whole
from ._solver import Solver
from ._units import in_unit, number


class MagneticField(NamedTuple):
    """In G, on PE, TE and CE."""

    b_lon: Array
    b_lat: Array
    b_r: Array


class Energies(NamedTuple):
    """In erg."""

    volume: float
    vector_potential: float
    scalar_potential: float


class LineMaps(NamedTuple):
    """The maps of the trace command, on CE. A line that could not be finished is NaN in all four."""

    open: Array
    expansion: Array
    length: Array
    apex: Array
    open_flux: float
    lost: int


class PotentialField:
    """From Br on CE, or with a bh_weight above 0 also from b_lon on PE and b_lat on TE. `height` is in km.

    >>> field = poynting.PotentialField(solver, solver.stagger(br, poynting.Location.CE), layers=20)
    """

    def __init__(self, solver: Solver, b_r: ArrayLike, b_lon: ArrayLike | None = None, b_lat: ArrayLike | None = None, *,
                 layers: int | None = None, height: float | None = None, bh_weight: float | None = None,
                 sides: Literal["closed", "periodic"] | None = None, net_flux: Literal["keep", "drop"] | None = None) -> None:
        self.grid = solver.grid
        given = (None if values is None else self.grid.take(values, where, name, "G")
                 for values, where, name in ((b_lon, PE, "b_lon"), (b_lat, TE, "b_lat"), (b_r, CE, "b_r")))
        chosen = options(PotentialOptions, "potential", height=in_unit(height, "km", "height"), bh_weight=bh_weight,
                         layers=layers, periodic=choice(sides, "closed", "periodic"),
                         drop_net_flux=choice(net_flux, "keep", "drop"))
        self.handle = create("potential", solver.handle, *given, chosen)

    def photosphere(self) -> MagneticField:
        """The field on the photosphere.

        >>> b_lon, b_lat, b_r = field.photosphere()
        """
        b = MagneticField._make(self.grid.empty(where) for where in (PE, TE, CE))
        call("potential_photosphere", self.handle, *b)
        return b

    def layers(self, first: int, count: int = 1) -> MagneticField:
        """Cubes of `count` layers: Br on their lower faces, and the horizontal field at their middles.

        >>> cubes = field.layers(0, 5)
        """
        b = MagneticField._make(np.empty((count, *self.grid.shape(where))) for where in (PE, TE, CE))
        call("potential_layers", self.handle, whole(first), whole(count), *b)
        return b

    def b_r(self, face: int) -> Array:
        """On one radial face, from 0 to the number of layers.

        >>> on_top = field.b_r(20)
        """
        values = self.grid.empty(CE)
        call("potential_layers", self.handle, whole(face), whole(1), None, None, values)
        return values

    def energies(self) -> Energies:
        """The energy in the volume, found in three ways.

        >>> erg = field.energies().volume
        """
        values = np.empty(3)
        call("potential_energies", self.handle, values)
        return Energies._make(values.tolist())

    def trace(self) -> LineMaps:
        """Follows a line up from every cell.

        >>> maps = field.trace()
        """
        maps = [self.grid.empty(CE) for _ in range(4)]
        flux, lost = ctypes.c_double(), ctypes.c_int()
        call("trace_maps", self.handle, *maps, ctypes.byref(flux), ctypes.byref(lost))
        return LineMaps._make([*maps, flux.value, lost.value])

    def line(self, lon: float, lat: float, height: float = 0) -> Array:
        """Rows of (lon, lat, height) along B through this point. lon counts from the first column of corners.

        >>> points = field.line(0.5, -19.5)
        """
        unit = "deg" if self.grid.radius else "km"
        seed = np.array([number(lon, unit, "lon"), number(lat, unit, "lat"), number(height, "km", "height")])
        count = ctypes.c_int()
        call("trace_line", self.handle, seed, whole(0), None, ctypes.byref(count))
        points = np.empty((count.value, 3))
        call("trace_line", self.handle, seed, whole(count.value), points, ctypes.byref(count))
        return points
