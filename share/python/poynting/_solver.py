"""Tracking, the inversions, and the fields that drive a model."""
import ctypes
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._grid import CE, COE, PE, TE, Grid, Location
from ._library import (FIT_SETTINGS, Array, FlctOptions, GridStruct, InversionOptions, PdfiOptions, ResultStruct,
                       SnapshotStruct, call, choice, create, whole)


class Snapshot(NamedTuple):
    """One time, on COE and already padded. v_los is in m/s, redshift positive, and l points to the observer."""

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
    """The same tuple, with the fit's standard deviations of the two rates. Other methods leave them None."""

    energy_rate_unc: float | None = None
    helicity_rate_unc: float | None = None


class Rails(NamedTuple):
    top_lon: Array
    top_lat: Array
    bottom_lon: Array
    bottom_lat: Array
    e_r: Array


def _term_bits(terms: str) -> int:
    if "P" not in terms or not set(terms) <= set("PDFI"):
        raise ValueError(f"terms must be P with any of D, F and I, not {terms!r}")
    return sum(1 << k for k, letter in enumerate("DFI") if letter in terms)


class Solver:
    """Keeps the plans for one grid. Keyword options mean what the program's settings of those names do."""

    def __init__(self, grid: Grid, threads: int = 1) -> None:
        self.grid = grid
        self.handle = create("solver", GridStruct(grid.rows, grid.cols, grid.south, grid.dlat, grid.dlon, grid.radius),
                             whole(threads))

    def stagger(self, corners: ArrayLike, where: Location) -> Array:
        values = self.grid.empty(where)
        call("stagger", self.handle, self.grid.take(corners, COE, "corners"), whole(where.value), values)
        return values

    def flct(self, first: ArrayLike, second: ArrayLike, seconds: float, *, sigma: float = 5, threshold: float = 200,
             threshold_kind: Literal["absolute", "fraction"] = "absolute", low_pass: float = 0,
             bias_correction: bool = False, skip: int = 1) -> tuple[Array, Array]:
        """v_lon and v_lat on COE."""
        options = FlctOptions(sigma, threshold, low_pass, choice(threshold_kind, "absolute", "fraction"),
                              bias_correction, skip)
        v = self.grid.empty(COE), self.grid.empty(COE)
        call("flct", self.handle, self.grid.take(first, COE, "first"), self.grid.take(second, COE, "second"),
             float(seconds), options, *v)
        return v

    def pdfi(self, before: Snapshot, after: Snapshot, seconds: float, *, terms: str = "PDFI", bmin: float = 250,
             iterations: int = 25, sigma_pil: float = 1, los_field: Literal["exact", "jsoc"] = "exact",
             doppler_region: Literal["everywhere", "radial-pil"] = "everywhere",
             boundary: Literal["flux-imbalance", "zero"] = "flux-imbalance", mask_rule: Literal["any", "all"] = "any",
             masked_terms: Literal["all", "doppler"] = "all") -> PdfiResult:
        options = PdfiOptions(bmin, sigma_pil, _term_bits(terms), iterations, choice(los_field, "exact", "jsoc"),
                              choice(doppler_region, "everywhere", "radial-pil"),
                              choice(boundary, "flux-imbalance", "zero"), choice(mask_rule, "any", "all"),
                              choice(masked_terms, "all", "doppler"))
        return self._invert(before, after, seconds, options, InversionOptions())

    def invert(self, before: Snapshot, after: Snapshot, seconds: float, method: Literal["pdfi", "fit", "dave4vm"], *,
               faraday: bool = True, bmin: float = 250, boundary: Literal["flux-imbalance", "zero"] = "flux-imbalance",
               mask_rule: Literal["any", "all"] = "any", window: int = 19, fixed: bool = False,
               **fit: float) -> InversionResult:
        """By any method, from all that the snapshots hold. Further keywords are the fit settings, such as smoothing."""
        if unknown := fit.keys() - FIT_SETTINGS.split():
            raise TypeError(f"{min(unknown)} is no setting of the fit, which has {FIT_SETTINGS}")
        terms = "PI" + "D" * (before.v_los is not None) + "F" * (before.v_lon is not None)
        shared = PdfiOptions(bmin, 1, _term_bits(terms), 25, 0, 0, choice(boundary, "flux-imbalance", "zero"),
                             choice(mask_rule, "any", "all"))
        options = InversionOptions(*(fit.get(name, 0.0) for name in FIT_SETTINGS.split()),
                                   choice(method, "pdfi", "fit", "dave4vm"), not faraday, window, 0, bool(fixed))
        return self._invert(before, after, seconds, shared, options)

    def _invert(self, before: Snapshot, after: Snapshot, seconds: float, shared: PdfiOptions,
                options: InversionOptions) -> InversionResult:
        given = [[None if values is None else self.grid.take(values, COE, name) for name, values in time._asdict().items()]
                 for time in (before, after)]
        structs = (SnapshotStruct(*(None if a is None else ctypes.c_void_p(a.ctypes.data) for a in time)) for time in given)
        maps = [self.grid.empty(where) for where in (TE, PE, COE, COE, TE, PE, CE, CE, COE)]
        result = ResultStruct(*(ctypes.c_void_p(values.ctypes.data) for values in maps))
        call("invert", self.handle, *structs, float(seconds), shared, options, result)
        found = InversionResult._make([*maps, result.energy_rate, result.helicity_rate])
        if result.energy_rate_unc >= 0:
            found.energy_rate_unc, found.helicity_rate_unc = result.energy_rate_unc, result.helicity_rate_unc
        return found

    def nudge(self, rate_r: ArrayLike) -> tuple[Array, Array]:
        """e_lon on TE and e_lat on PE, which change Br on CE at this rate in G/s."""
        e = self.grid.empty(TE), self.grid.empty(PE)
        call("nudge", self.handle, self.grid.take(rate_r, CE, "rate_r"), *e)
        return e

    def nudge_rails(self, rate_lon: ArrayLike, rate_lat: ArrayLike, rate_r: ArrayLike, thickness: float) -> Rails:
        rails = Rails._make(self.grid.empty(where) for where in (TE, PE, TE, PE, COE))
        call("nudge_rails", self.handle, self.grid.take(rate_lon, PE, "rate_lon"), self.grid.take(rate_lat, TE, "rate_lat"),
             self.grid.take(rate_r, CE, "rate_r"), float(thickness), *rails)
        return rails

    def match(self, e_lon: ArrayLike, e_lat: ArrayLike, model: tuple[ArrayLike, ArrayLike] | None = None,
              tolerance: float = 0) -> tuple[Array, Array]:
        """E with the rim of the model's (e_lon, e_lat), or with a zero rim. `tolerance` is each value's error in V/cm."""
        e = self.grid.take(e_lon, TE, "e_lon").copy(), self.grid.take(e_lat, PE, "e_lat").copy()
        rim = (None, None) if model is None else (self.grid.take(model[0], TE, "model"), self.grid.take(model[1], PE, "model"))
        call("match", self.handle, *e, *rim, float(tolerance))
        return e

    def downsample(self, fine: ArrayLike, where: Location, factor_lon: int, factor_lat: int | None = None) -> Array:
        factor_lat = factor_lon if factor_lat is None else factor_lat
        coarse = np.empty(Grid(self.grid.rows // max(factor_lat, 1), self.grid.cols // max(factor_lon, 1), 0).shape(where))
        call("downsample", self.handle, whole(where.value), whole(factor_lon), whole(factor_lat),
             self.grid.take(fine, where, "fine"), coarse)
        return coarse
