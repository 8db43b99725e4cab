"""Tracking, the inversions, and the fields that drive a model."""
import ctypes
import math
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._grid import CE, COE, PE, TE, Grid, Location, with_unit_of
from ._library import (Array, FlctOptions, GridStruct, Handle, ResultStruct, SnapshotStruct, call, choice, create, library,
                       names_of, options, whole)
from ._recycling import Recycler
from ._units import in_unit, number

_SNAPSHOT_UNITS = ("G", "G", "G", "km/s", "km/s", "m/s", "", "", "")
_RESULT_PLACES = (TE, PE, COE, COE, TE, PE, CE, CE, COE)
_SETTING_UNITS = {key: library.poynting_setting_unit(k).decode() for k, key in enumerate(names_of("setting"))}
_TOTALS = names_of("total")
# As in the C structs. The list never grows.
_ZERO_IS_DEFAULT = ("knot_spacing smoothing br_noise model_error doppler_noise inner_scale outer_scale horizontal_speed "
                    "vertical_speed parallel_speed parallel_scale window sigma_pil").split()


class Snapshot(NamedTuple):
    """One time, on COE and already padded. from_maps() and from_arrays() need neither.

    lon is westward and lat northward, so from a SHARP b_lon = Bp and b_lat = -Bt. B is in G, and v_lon and v_lat in km/s.
    v_los is in m/s, redshift positive, and l points to the observer.

    >>> before = poynting.Snapshot(bp, -bt, br)
    """

    b_lon: ArrayLike
    b_lat: ArrayLike
    b_r: ArrayLike
    v_lon: ArrayLike | None = None
    v_lat: ArrayLike | None = None
    v_los: ArrayLike | None = None
    l_lon: ArrayLike | None = None
    l_lat: ArrayLike | None = None
    l_r: ArrayLike | None = None


class PdfiResult(NamedTuple):
    """E in V/cm, the flux maps per cm² and second, the mask, and SRTOT and HMTOT."""

    e_lon: Array
    e_lat: Array
    e_r: Array
    e_r_inductive: Array
    de_lon_dr: Array
    de_lat_dr: Array
    poynting_flux: Array
    helicity_flux: Array
    mask: Array
    energy_rate: float
    helicity_rate: float


class InversionResult(PdfiResult):
    """The same tuple, with more rates as attributes, in erg/s or Mx²/s.

    Each total of a report is there as NAME_rate, such as helicity_open_rate and free_energy_rate. NAME_rate_unc is the
    fit's standard deviation. What the method does not give is None.
    """

    energy_rate_unc: float | None = None
    helicity_rate_unc: float | None = None
    helicity_open_rate: float | None = None
    helicity_open_rate_unc: float | None = None
    free_energy_rate: float | None = None
    free_energy_rate_unc: float | None = None


class Rails(NamedTuple):
    """E in V/cm on the top and the bottom rails of the voxels, and between them."""

    top_lon: Array
    top_lat: Array
    bottom_lon: Array
    bottom_lat: Array
    e_r: Array


def _settings(method: str, given: dict[str, Any]) -> Handle:
    handle = create("settings", str(method).encode())
    for name, value in given.items():
        keys = [key for key in _SETTING_UNITS if name in (key, key.partition(".")[2])]
        if not keys:
            raise TypeError(f"{name} is no setting of an inversion; choose from {', '.join(_SETTING_UNITS)}")
        key = next((each for each in keys if each.startswith(f"{method}.")), keys[0])
        value = in_unit(value, _SETTING_UNITS[key], name)
        if value is None or (name in _ZERO_IS_DEFAULT and np.ndim(value) == 0 and value == 0):
            continue
        text = str(value).lower() if isinstance(value, (bool, np.bool_)) else value if isinstance(value, str) else None
        call("settings_set", handle, key.encode(), (repr(number(value, "", name)) if text is None else text).encode())
    return handle


class Solver:
    """Keeps the plans and the buffers for one grid. Keyword options are the program's settings of those names.

    None is the default. Arrays and numbers may be astropy quantities.

    >>> solver = poynting.Solver(grid)
    """

    def __init__(self, grid: Grid, threads: int = 1) -> None:
        self.grid = grid
        self.handle = create("solver",
                             GridStruct(whole(grid.rows), whole(grid.cols), grid.south, grid.dlat, grid.dlon, grid.radius),
                             whole(threads))
        self._results = Recycler(math.prod(grid.shape(COE)), len(_RESULT_PLACES))

    def stagger(self, corners: ArrayLike, where: Location) -> Array:
        """Takes values on COE to another location, as the inversions do with B.

        >>> on_cells = solver.stagger(br, poynting.Location.CE)
        """
        values = self.grid.empty(where)
        call("stagger", self.handle, self.grid.take(corners, COE, "corners"), whole(where.value), values)
        return with_unit_of(corners, values)

    def flct(self, first: ArrayLike, second: ArrayLike, seconds: float, *, sigma: float | None = None,
             threshold: float | None = None, threshold_kind: Literal["absolute", "fraction"] | None = None,
             low_pass: float | None = None, bias_correction: bool | None = None, skip: int | None = None) -> tuple[Array, Array]:
        """v_lon and v_lat on COE, in km/s. By default, only pixels of 200 G or more are tracked. See also poynting.flct().

        >>> v_lon, v_lat = solver.flct(br, later_br, 720, sigma=5)
        """
        unit = image_unit(first, threshold)
        chosen = options(FlctOptions, "flct", sigma=sigma, threshold=in_unit(threshold, unit, "threshold"), low_pass=low_pass,
                         skip=skip, threshold_is_fraction=choice(threshold_kind, "absolute", "fraction"),
                         correct_bias=bias_correction)
        v = self._results.empty(self.grid.shape(COE)), self._results.empty(self.grid.shape(COE))
        call("flct", self.handle, self.grid.take(first, COE, "first", unit), self.grid.take(second, COE, "second", unit),
             number(seconds, "s", "seconds"), chosen, *v)
        return v

    def pdfi(self, before: Snapshot, after: Snapshot, seconds: float, *, terms: str | None = None, **settings: Any) -> PdfiResult:
        """The field by PDFI, with all four terms unless `terms` names fewer. It is quicker than invert(), with fewer totals.

        >>> energy_rate = solver.pdfi(before, after, 720, terms="PI", bmin=300).energy_rate
        """
        return self._solve(before, after, seconds, _settings("pdfi", {**settings, "terms": terms or "PDFI"}), 0)

    def invert(self, before: Snapshot, after: Snapshot, seconds: float, method: str, **settings: Any) -> InversionResult:
        """By "pdfi", "fit" or "dave4vm", from all that the snapshots hold.

        Each setting of a method is taken by its name without the group: `smoothing` for fit.smoothing.

        >>> result = solver.invert(before, after, 720, "fit", smoothing=900, bmin=300)
        >>> rates = result.helicity_open_rate, result.free_energy_rate
        """
        return self._solve(before, after, seconds, _settings(method, settings), len(_TOTALS))

    def _solve(self, before: Snapshot, after: Snapshot, seconds: float, settings: Handle, totals: int) -> InversionResult:
        given = [[None if values is None else self.grid.take(values, COE, f"{time}.{name}", unit)
                  for (name, values), unit in zip(snapshot._asdict().items(), _SNAPSHOT_UNITS)]
                 for time, snapshot in (("before", before), ("after", after))]
        structs = (SnapshotStruct(*(None if a is None else ctypes.c_void_p(a.ctypes.data) for a in time)) for time in given)
        maps = [self._results.empty(self.grid.shape(where)) for where in _RESULT_PLACES]
        result = ResultStruct(*(ctypes.c_void_p(values.ctypes.data) for values in maps))
        rates, deviations = np.empty((2, totals))
        call("solve", self.handle, *structs, number(seconds, "s", "seconds"), settings, result, whole(totals), rates, deviations)
        found = InversionResult._make([*maps, result.energy_rate, result.helicity_rate])
        for ending, values in (("_rate", rates), ("_rate_unc", deviations)):
            for name, value in zip(_TOTALS, values.tolist()):
                if name + ending not in found._fields:
                    setattr(found, name + ending, None if math.isnan(value) else value)
        return found

    def nudge(self, rate_r: ArrayLike) -> tuple[Array, Array]:
        """e_lon on TE and e_lat on PE, in V/cm, which change Br on CE at this rate in G/s.

        >>> e_lon, e_lat = solver.nudge(solver.stagger(later_br - br, poynting.Location.CE) / 720)
        """
        e = self.grid.empty(TE), self.grid.empty(PE)
        call("nudge", self.handle, self.grid.take(rate_r, CE, "rate_r", "G/s"), *e)
        return e

    def nudge_rails(self, rate_lon: ArrayLike, rate_lat: ArrayLike, rate_r: ArrayLike, thickness: float) -> Rails:
        """The field that changes all of B at these rates, on PE, TE and CE, in voxels that are so many km thick.

        >>> places = poynting.Location.PE, poynting.Location.TE, poynting.Location.CE
        >>> rails = solver.nudge_rails(*(solver.stagger(b / 1e5, where) for b, where in zip(before, places)), 200)
        """
        rails = Rails._make(self.grid.empty(where) for where in (TE, PE, TE, PE, COE))
        call("nudge_rails", self.handle, self.grid.take(rate_lon, PE, "rate_lon", "G/s"),
             self.grid.take(rate_lat, TE, "rate_lat", "G/s"), self.grid.take(rate_r, CE, "rate_r", "G/s"),
             number(thickness, "km", "thickness"), *rails)
        return rails

    def match(self, e_lon: ArrayLike, e_lat: ArrayLike, model: tuple[ArrayLike, ArrayLike] | None = None,
              tolerance: float = 0) -> tuple[Array, Array]:
        """E that equals the model's (e_lon, e_lat) on the boundary, or 0 there. `tolerance` is each value's error in V/cm.

        >>> e_lon, e_lat = solver.match(e_lon, e_lat, model=(e_lon, e_lat))
        """
        def both(lon: ArrayLike, lat: ArrayLike, *names: str) -> tuple[Array, Array]:
            return self.grid.take(lon, TE, names[0], "V/cm").copy(), self.grid.take(lat, PE, names[1], "V/cm").copy()

        e = both(e_lon, e_lat, "e_lon", "e_lat")
        edge = (None, None) if model is None else both(*model, "model", "model")
        call("match", self.handle, *e, *edge, number(tolerance, "V/cm", "tolerance"))
        return e

    def downsample(self, fine: ArrayLike, where: Location, factor_lon: int, factor_lat: int | None = None) -> Array:
        """The values on a coarser grid. Fluxes and circulations are kept.

        >>> coarse = solver.downsample(e_lon, poynting.Location.TE, 2)
        """
        factor_lat = factor_lon if factor_lat is None else factor_lat
        coarse = np.empty(Grid(self.grid.rows // max(factor_lat, 1), self.grid.cols // max(factor_lon, 1), 0).shape(where))
        call("downsample", self.handle, whole(where.value), whole(factor_lon), whole(factor_lat),
             self.grid.take(fine, where, "fine"), coarse)
        return with_unit_of(fine, coarse)


def image_unit(image: Any, threshold: Any) -> str:
    """Images are tracked in G if they are a field, and else in their own unit."""
    unit = getattr(image, "unit", None) or getattr(threshold, "unit", None)
    return "" if unit is None else "G" if unit.is_equivalent("G") else str(unit)
