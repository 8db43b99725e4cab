"""A series from maps or arrays in memory. They are saved in a temporary folder, and go through the command like any files."""
import math
import re
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._library import Array, warn
from ._program import NOTHING_DONE, Settings, execute, setting_words
from ._run import RunError
from ._series import Series
from ._units import doubles, number, optional

Images = Iterator[tuple[str, Any, dict[str, Any]]]  # The name of a file, its values and its keywords.
# They say how a file was stored, which is no longer true of the values in memory.
_OF_STORAGE = re.compile(r"SIMPLE|XTENSION|EXTEND|BITPIX|NAXIS\d*|[PG]COUNT|BSCALE|BZERO|BLANK|"
                         r"CHECKSUM|DATASUM|Z[A-Z]+\d*|COMMENT")


def _save(path: Path, values: Any, keywords: Mapping[str, Any]) -> None:
    fits = optional("astropy.io.fits")
    hdu = fits.PrimaryHDU(values)
    for key, value in keywords.items():
        if key == "HISTORY":
            for line in str(value).splitlines():
                hdu.header.add_history(re.sub(r"[^ -~]", " ", line))
        elif isinstance(value, str):
            hdu.header[key] = re.sub(r"[^ -~]", " ", value)
        elif isinstance(value, (float, np.floating)) and math.isfinite(value):
            # astropy would round it to 16 digits.
            hdu.header.append(fits.Card.fromstring(f"{key:8}= {repr(float(value)).upper():>20}"))
        elif isinstance(value, (int, np.integer, np.bool_)):
            hdu.header[key] = value
    hdu.writeto(path, output_verify="ignore")


def _invert(images: Images, argument_of: Callable[[str], str], settings: Settings, preset: str | None) -> Series:
    """`argument_of` turns the name of a file into that of the argument which it came from."""
    words = ["--set=output.velocity=true", *setting_words(settings, preset)]
    folder = Path(tempfile.mkdtemp(prefix="poynting."))

    def in_callers_words(message: str) -> str:
        return re.sub(rf"({re.escape(str(folder))}/in/)?(given\.[\w.]+\.fits)", lambda found: argument_of(found[2]), message)

    try:
        (folder / "in").mkdir()
        for name, values, keywords in images:
            _save(folder / "in" / name, values, keywords)
        code, summary, errors = execute(["run", folder / "in", "--output", folder / "out", *words], progress=None)
        if summary is None:
            raise RunError(errors, {"exit_code": code})
        problems = [in_callers_words(message) for message in summary["errors"] + summary["warnings"]]
        if summary["written"] == 0:
            raise ValueError("\n".join(problems) or errors) if code in (0, NOTHING_DONE) else RunError(errors, summary)
        shutil.rmtree(folder / "in")
        series = Series(folder / "out")
        for problem in problems:
            warn(problem)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    series._reword, series._said, series._keeper = in_callers_words, set(problems), _Keeper(folder)
    return series


class _Keeper:
    """Removes a temporary folder once no series refers to it."""

    def __init__(self, folder: Path) -> None:
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)

    def __deepcopy__(self, memo: Any) -> "_Keeper":
        return self

    def __reduce__(self) -> Any:
        raise TypeError("a series from memory cannot be pickled, since its folder is temporary; pickle its tables or maps")


def _map_images(maps: Mapping[str, list[Any]]) -> Images:
    for segment, sequence in maps.items():
        for k, each in enumerate(sequence):
            keywords = {key.upper(): value for key, value in each.meta.items()
                        if re.fullmatch(r"[\w-]{1,8}", key, re.ASCII) and not _OF_STORAGE.fullmatch(key.upper())}
            if "T_REC" not in keywords and "T_OBS" not in keywords:
                if not keywords.keys() & {"DATE-OBS", "DATE_OBS", "DATE-AVG", "DATE-BEG"}:
                    raise ValueError(f'maps["{segment}"][{k}] has no time; set its meta["t_rec"] or meta["date-obs"]')
                keywords["T_REC"] = each.date.tai.strftime("%Y.%m.%d_%H:%M:%S.%f_TAI")
            values = np.asarray(each.data, dtype=float)
            if np.asarray(each.data).dtype.kind in "iu" and "blank" in each.meta:
                values[values == each.meta["blank"]] = np.nan
            for mask in (each.mask, getattr(each.data, "mask", None)):
                values = values if mask is None else np.where(mask, np.nan, values)
            yield f"given.map{k}.{segment}.fits", values, keywords


def from_maps(maps: Mapping[str, Any], settings: Settings = None, preset: str | None = None) -> Series:
    """The Series of sunpy maps, with the numbers that run() gives for their files.

    Each key is a segment as the JSOC names it, such as "Br", "Bp", "Bt" and "Dopplergram". Each value is a MapSequence
    or a list of maps, in any order. `settings` and `preset` are as in run(). The series also has the velocity across B,
    as the segments Vlonperp, Vlatperp and Vrllperp. A record that fails gives a warning, and a gap.

    >>> series = poynting.from_maps({"Br": br_maps, "Bp": bp_maps, "Bt": bt_maps}, preset="budget")
    >>> helicity = series.rates["helicity_open"][-1]
    """
    if not isinstance(maps, Mapping) or not maps:
        raise TypeError('maps must be a dictionary of segments, such as {"Br": maps, "Bp": maps, "Bt": maps}')
    lists = {}
    for segment, given in maps.items():
        if not isinstance(segment, str) or not re.fullmatch(r"\w+", segment, re.ASCII):
            raise ValueError(f'maps has the key {segment!r}; name each segment as the JSOC does, such as "Br"')
        is_sequence = not hasattr(given, "data") and not isinstance(given, str) and hasattr(given, "__iter__")
        lists[segment] = list(given.maps if hasattr(given, "maps") else given if is_sequence else [given])
        if not lists[segment] or not all(hasattr(each, "meta") and np.ndim(each.data) == 2 for each in lists[segment]):
            raise TypeError(f'maps["{segment}"] must be a MapSequence or a list of sunpy maps; for files, use poynting.run')
    if max(map(len, lists.values())) < 2:
        raise ValueError("maps has only one time, and a rate needs two; give at least two maps of each segment")
    return _invert(_map_images(lists), lambda name: re.sub(r"given\.map(\d+)\.(\w+)\.fits", r'maps["\2"][\1]', name), settings,
                   preset)


def _seconds(times: Any, count: int) -> Array:
    """Since 2000, by TAI."""
    if hasattr(times, "tai") or np.asarray(times).dtype.kind in "OUM" and not hasattr(next(iter(np.ravel(times))), "unit"):
        time = optional("astropy.time").Time
        try:
            times = (time(times).tai - time("2000-01-01", scale="tai")).sec
        except ValueError as error:
            raise ValueError("times cannot be read; give seconds, quantities, or astropy times") from error
    seconds = doubles(times.sec if hasattr(times, "sec") else times, "s", "times")
    if seconds.shape != (count,) or not np.isfinite(seconds).all():
        raise ValueError(f"times has the shape {seconds.shape}; give {count} numbers, one for each plane of the arrays")
    if np.diff(seconds).min() < 1:
        raise ValueError("times must rise by at least 1 s from plane to plane; sort the planes, and give the times in seconds")
    return seconds


def from_arrays(bx: ArrayLike, by: ArrayLike, bz: ArrayLike, times: Any, dx: float, settings: Settings = None,
                preset: str | None = None, *, dy: float | None = None, vx: ArrayLike | None = None,
                vy: ArrayLike | None = None, vz: ArrayLike | None = None) -> Series:
    """The Series of a simulation's arrays, which are indexed [time, y, x].

    Plain numbers are in G, s, km and km/s. z points up, and (x, y, z) is right-handed: swapping x and y reverses the sign
    of the helicity. `dy` is `dx` unless it is given. vz takes the place of a Dopplergram. With vx and vy, PDFI tracks
    nothing. Otherwise it is like from_maps(). sunpy has no flat maps, so use series.array() for the results.

    >>> series = poynting.from_arrays(bx, by, bz, [0, 720, 1440], 364, preset="budget")
    >>> flux = series.array("Srll", 0)
    """
    given = {"bx": bx, "by": by, "bz": bz, "vx": vx, "vy": vy, "vz": vz}
    cubes = {name: doubles(values, "G" if name[0] == "b" else "km/s", name)
             for name, values in given.items() if values is not None or name[0] == "b"}
    shape = cubes["bx"].shape
    if len(shape) != 3 or shape[0] < 2:
        raise ValueError(f"bx has the shape {shape}; give it as [time, y, x], with at least two times")
    if odd := [name for name, cube in cubes.items() if cube.shape != shape]:
        raise ValueError(f"{odd[0]} has the shape {cubes[odd[0]].shape}, and bx has {shape}; give all on one grid")
    if (vx is None) != (vy is None):
        raise ValueError("only one of vx and vy is given; give both or neither")
    steps = {"dx": number(dx, "km", "dx"), "dy": number(dx if dy is None else dy, "km", "dy")}
    if bad := [name for name, step in steps.items() if not 0 < step < math.inf]:
        raise ValueError(f"{bad[0]} is {steps[bad[0]]}; give the size of a pixel, above 0")
    keywords = {"CUNIT1": "km", "CUNIT2": "km", "CDELT1": steps["dx"], "CDELT2": steps["dy"]}
    images = ((f"given.plane{k}.{name}.fits", cube[k], {**keywords, "TIME": time})
              for k, time in enumerate(_seconds(times, shape[0]).tolist()) for name, cube in cubes.items())
    return _invert(images, lambda name: re.sub(r"given\.plane(\d+)\.(\w+)\.fits", r"\2[\1]", name), settings, preset)
