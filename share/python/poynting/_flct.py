"""FLCT with the arguments of pyflct."""
import math
import operator
import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._grid import Grid
from ._library import Array
from ._solver import Solver, image_unit
from ._units import doubles, number

_SMALLEST = 5


def _unconfirmed(what: str, cure: str) -> ValueError:
    return ValueError(f"{what} is not offered, since we could not confirm what the original FLCT does with it; {cure}")


def _positive(value: Any, unit: str, name: str) -> float:
    found = number(value, unit, name)
    if not 0 < found < math.inf:
        raise ValueError(f"{name} is {found}; give a number above 0")
    return found


def _grid(shape: tuple[int, ...], pc: bool, latmin: float, latmax: float) -> Grid:
    """One on which a velocity in km/s is a shift in pixels."""
    rows, cols = shape[0] - 1, shape[1] - 1
    if not pc:
        return Grid.cartesian(rows, cols, 1, 1)
    south, north = number(latmin, "rad", "latmin"), number(latmax, "rad", "latmax")
    if not -math.pi / 2 < south < north < math.pi / 2:
        raise ValueError(f"latmin and latmax are {south} and {north}; give the first and the last row's latitude, in radians")
    step = (north - south) / rows
    return Grid(rows, cols, math.degrees(south), math.degrees(step), math.degrees(step), 1 / step)


def flct(image1: ArrayLike, image2: ArrayLike, deltat: float, deltas: float, sigma: float, order: str = "row",
         quiet: bool = False, biascor: bool = False, thresh: float = 0.0, absflag: bool = False, skip: int | None = None,
         xoff: int = 0, yoff: int = 0, interp: bool = False, kr: float | None = None, pc: bool = False, latmin: float = 0,
         latmax: float = 0.2) -> tuple[Array, Array, Array]:
    """Fourier local correlation tracking (Fisher and Welsch 2008), with the arguments and results of pyflct.flct.

    The images are [y, x], `deltat` apart, with pixels of the size `deltas`. Returns vx (along a row) and vy in
    deltas/deltat, or in km/s if both are quantities. The third result, vm, is 1 where a pixel was tracked, 0.5 where it
    was interpolated, and else 0.

    sigma: the window's width in pixels. 0 gives one velocity for the whole image, in arrays of 1 x 1.
    biascor: corrects the velocities, which the window makes too small.
    thresh: weaker pixels are not tracked. Between 0 and 1 it is a fraction of the peak, unless `absflag` is set.
    skip: tracks every k-th pixel each way. With `interp`, the others are interpolated.
    kr: the width of a low-pass filter, as a fraction of the Nyquist wavenumber.
    pc: the images are Plate Carree, and their rows run from `latmin` to `latmax`, in radians.
    quiet: nothing is printed in either case.

    order="column", xoff, yoff, and skip together with pc raise a ValueError.

    >>> vx, vy, vm = poynting.flct(br, later_br, 720, 364, 5, thresh=200)
    """
    if str(order).lower() != "row":
        raise _unconfirmed(f"order={order!r}", "give the images as [y, x], with order='row'; use image.T for [x, y]")
    if xoff or yoff:
        raise _unconfirmed("xoff or yoff", "leave them 0, and crop the images to move the tracked pixels")
    unit = image_unit(image1, thresh)
    first, second = doubles(image1, unit, "image1"), doubles(image2, unit, "image2")
    if first.ndim != 2 or first.shape != second.shape or min(first.shape) < _SMALLEST:
        raise ValueError(f"image1 and image2 have the shapes {first.shape} and {second.shape}; "
                         f"give two images of one shape, with at least {_SMALLEST} pixels each way")
    if hasattr(deltas, "unit") != hasattr(deltat, "unit"):
        raise ValueError("only one of deltat and deltas has a unit; give both as quantities, or both as plain numbers")
    speed = _positive(deltas, "km", "deltas") / _positive(deltat, "s", "deltat")
    step = 1 if skip is None else operator.index(skip)
    if not 0 < step < min(first.shape):
        raise ValueError(f"skip is {skip}; give None, or a number from 1 to below the images' size")
    if step > 1 and pc:
        raise _unconfirmed("skip with pc", "leave out skip")
    if kr is not None and not 0 < number(kr, "", "kr") < 20:
        raise ValueError(f"kr is {kr}; give None, or a number between 0 and 20")
    width, threshold = number(sigma, "pix", "sigma"), number(thresh, unit, "thresh")
    if width == 0 and (threshold or biascor or pc or step > 1):
        raise _unconfirmed("sigma=0 with thresh, biascor, skip or pc", "leave those out")
    if not 0 <= threshold < math.inf:
        raise ValueError(f"thresh is {thresh}; give 0 or more")

    known = [np.nan_to_num(image, posinf=0, neginf=0) for image in (first, second)]
    if threshold < 1 and not absflag and not hasattr(thresh, "unit"):
        threshold *= max(float(np.abs(image).max()) for image in known)
    threads = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    vx, vy = Solver(_grid(first.shape, pc, latmin, latmax), threads).flct(
        first, second, 1, sigma=width, threshold=threshold, low_pass=kr, bias_correction=bool(biascor), skip=step)
    if width == 0:
        return speed * vx[:1, :1], speed * vy[:1, :1], np.ones((1, 1))
    vm = np.full(first.shape, 0.5 if interp else 0.0)
    vm[::step, ::step] = 1
    vm *= np.abs(known[0] + known[1]) / 2 >= threshold
    return np.where(vm > 0, speed * vx, 0), np.where(vm > 0, speed * vy, 0), vm
