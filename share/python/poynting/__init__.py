"""Photospheric electric fields, and the energy and helicity that they carry.

from_maps() and from_arrays() turn sunpy maps or a simulation's arrays into a Series, whose `rates` are the budget.
run() does the same for files, open() reads its results, and regions() those of a survey. flct() tracks two images.

Solver and PotentialField work on NumPy arrays, indexed [latitude, longitude], as astropy reads them. Plain numbers are in
G, V/cm, km/s, km, seconds and degrees. Every call releases the GIL, and is safe from several threads.
"""
from ._budget import regions
from ._flct import flct
from ._grid import Grid, Location, Padding, choose_padding, pad
from ._library import Array, Error, version
from ._memory import from_arrays, from_maps
from ._potential import Energies, LineMaps, MagneticField, PotentialField
from ._run import RunError
from ._run import run as run  # noqa: F401
from ._series import Series
from ._series import open as open  # noqa: F401
from ._solver import InversionResult, PdfiResult, Rails, Snapshot, Solver

__version__ = version()
# Without open and run, which "import *" would put in the place of a program's own.
__all__ = ["Array", "Energies", "Error", "Grid", "InversionResult", "LineMaps", "Location", "MagneticField", "Padding",
           "PdfiResult", "PotentialField", "Rails", "RunError", "Series", "Snapshot", "Solver", "choose_padding", "flct",
           "from_arrays", "from_maps", "pad", "regions", "version"]
