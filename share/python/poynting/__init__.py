"""Photospheric electric fields from NumPy arrays, over the C interface of poynting.

Arrays are indexed [latitude, longitude], as astropy reads them. Units are those of the program's files:
G, V/cm, km/s, km, seconds and degrees. Every call releases the GIL, and is safe from several threads.
"""
from ._grid import Grid, Location, Padding, choose_padding, pad
from ._library import Array, Error, version
from ._potential import Energies, LineMaps, MagneticField, PotentialField
from ._solver import PdfiResult, Rails, Snapshot, Solver

__all__ = ["Array", "Energies", "Error", "Grid", "LineMaps", "Location", "MagneticField", "Padding", "PdfiResult",
           "PotentialField", "Rails", "Snapshot", "Solver", "choose_padding", "pad", "version"]
