"""Tracking, the inversions, and the fields that drive a model."""
import ctypes
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._grid import CE, COE, PE, TE, Grid, Location
from ._library import (FIT_SETTINGS, Array, FlctOptions, GridStruct, InversionOptions, PdfiOptions, ResultStruct,
                       SnapshotStruct, call, choice, create, method_names, options, whole)

_Boundary = Literal["flux-imbalance", "zero"] | None
_MaskRule = Literal["any", "all"] | None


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


def _term_bits(terms: str | None) -> int | None:
    if terms is None:
        return None
    if "P" not in terms or not set(terms) <= set("PDFI"):
        raise ValueError(f"terms must be P with any of D, F and I, not {terms!r}")
    return sum(1 << k for k, letter in enumerate("DFI") if letter in terms)


def _shared_options(terms: str | None, bmin: float | None, boundary: _Boundary, mask_rule: _MaskRule,
                    **others: float | None) -> PdfiOptions:
    return options(PdfiOptions, "pdfi", terms=_term_bits(terms), bmin=bmin, mask_needs_all=choice(mask_rule, "any", "all"),
                   zero_boundary=choice(boundary, "flux-imbalance", "zero"), **others)


class Solver:
    """Keeps the plans for one grid. Keyword options are the program's settings of those names. None is the default."""

    def __init__(self, grid: Grid, threads: int = 1) -> None:
        self.grid = grid
        self.handle = create("solver", GridStruct(grid.rows, grid.cols, grid.south, grid.dlat, grid.dlon, grid.radius),
                             whole(threads))

    def stagger(self, corners: ArrayLike, where: Location) -> Array:
        values = self.grid.empty(where)
        call("stagger", self.handle, self.grid.take(corners, COE, "corners"), whole(where.value), values)
        return values

    def flct(self, first: ArrayLike, second: ArrayLike, seconds: float, *, sigma: float | None = None,
             threshold: float | None = None, threshold_kind: Literal["absolute", "fraction"] | None = None,
             low_pass: float | None = None, bias_correction: bool | None = None, skip: int | None = None) -> tuple[Array, Array]:
        """v_lon and v_lat on COE."""
        chosen = options(FlctOptions, "flct", sigma=sigma, threshold=threshold, low_pass=low_pass, skip=skip,
                         threshold_is_fraction=choice(threshold_kind, "absolute", "fraction"), correct_bias=bias_correction)
        v = self.grid.empty(COE), self.grid.empty(COE)
        call("flct", self.handle, self.grid.take(first, COE, "first"), self.grid.take(second, COE, "second"),
             float(seconds), chosen, *v)
        return v

    def pdfi(self, before: Snapshot, after: Snapshot, seconds: float, *, terms: str | None = None, bmin: float | None = None,
             iterations: int | None = None, sigma_pil: float | None = None, los_field: Literal["exact", "jsoc"] | None = None,
             doppler_region: Literal["everywhere", "radial-pil"] | None = None, boundary: _Boundary = None,
             mask_rule: _MaskRule = None, masked_terms: Literal["all", "doppler"] | None = None) -> PdfiResult:
        shared = _shared_options(terms, bmin, boundary, mask_rule, sigma_pil=sigma_pil, iterations=iterations,
                                 jsoc_los_field=choice(los_field, "exact", "jsoc"),
                                 radial_pil_only=choice(doppler_region, "everywhere", "radial-pil"),
                                 mask_doppler_only=choice(masked_terms, "all", "doppler"))
        return self._invert(before, after, seconds, shared, InversionOptions())

    def invert(self, before: Snapshot, after: Snapshot, seconds: float, method: str, *, faraday: bool | None = None,
               bmin: float | None = None, boundary: _Boundary = None, mask_rule: _MaskRule = None, window: int | None = None,
               fixed: bool | None = None, **fit: float) -> InversionResult:
        """By "pdfi", "fit" or "dave4vm", from all that the snapshots hold. Further keywords are settings of the fit."""
        if unknown := fit.keys() - FIT_SETTINGS.split():
            raise TypeError(f"{min(unknown)} is no setting of the fit, which has {FIT_SETTINGS}")
        terms = "PI" + "D" * (before.v_los is not None) + "F" * (before.v_lon is not None)
        chosen = options(InversionOptions, "inversion", method=choice(method, *method_names()), window=window, fixed=fixed,
                         skip_faraday=None if faraday is None else not faraday, **fit)
        return self._invert(before, after, seconds, _shared_options(terms, bmin, boundary, mask_rule), chosen)

    def _invert(self, before: Snapshot, after: Snapshot, seconds: float, shared: PdfiOptions,
                chosen: InversionOptions) -> InversionResult:
        given = [[None if values is None else self.grid.take(values, COE, name) for name, values in time._asdict().items()]
                 for time in (before, after)]
        structs = (SnapshotStruct(*(None if a is None else ctypes.c_void_p(a.ctypes.data) for a in time)) for time in given)
        maps = [self.grid.empty(where) for where in (TE, PE, COE, COE, TE, PE, CE, CE, COE)]
        result = ResultStruct(*(ctypes.c_void_p(values.ctypes.data) for values in maps))
        call("invert", self.handle, *structs, float(seconds), shared, chosen, result)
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
        """E that equals the model's (e_lon, e_lat) on the boundary, or 0 there. `tolerance` is each value's error in V/cm."""
        e = self.grid.take(e_lon, TE, "e_lon").copy(), self.grid.take(e_lat, PE, "e_lat").copy()
        edge = (None, None) if model is None else (self.grid.take(model[0], TE, "model"), self.grid.take(model[1], PE, "model"))
        call("match", self.handle, *e, *edge, float(tolerance))
        return e

    def downsample(self, fine: ArrayLike, where: Location, factor_lon: int, factor_lat: int | None = None) -> Array:
        factor_lat = factor_lon if factor_lat is None else factor_lat
        coarse = np.empty(Grid(self.grid.rows // max(factor_lat, 1), self.grid.cols // max(factor_lon, 1), 0).shape(where))
        call("downsample", self.handle, whole(where.value), whole(factor_lon), whole(factor_lat),
             self.grid.take(fine, where, "fine"), coarse)
        return coarse
