"""Photospheric electric fields, and the energy and helicity that they carry.

run() does the program's main job on files, and open() reads its results into astropy and sunpy.

Solver and PotentialField work on NumPy arrays, indexed [latitude, longitude], as astropy reads them. Units are those of
the program's files: G, V/cm, km/s, km, seconds and degrees. Every call releases the GIL, and is safe from several threads.
"""
from ._grid import Grid, Location, Padding, choose_padding, pad
from ._library import Array, Error, version
from ._potential import Energies, LineMaps, MagneticField, PotentialField
from ._run import RunError
from ._run import run as run  # noqa: F401
from ._series import Series
from ._series import open as open  # noqa: F401
from ._solver import InversionResult, PdfiResult, Rails, Snapshot, Solver

# Without open and run, which "import *" would put in the place of a program's own.
__all__ = ["Array", "Energies", "Error", "Grid", "InversionResult", "LineMaps", "Location", "MagneticField", "Padding",
           "PdfiResult", "PotentialField", "Rails", "RunError", "Series", "Snapshot", "Solver", "choose_padding", "pad",
           "version"]
