"""Reads an output folder into astropy and sunpy, which are imported only when they are needed."""
import os
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ._budget import Rows, columns_of, report_tables
from ._library import Array, Error, call, warn, whole
from ._units import optional

_NAME = re.compile(r"cgem\.(?P<series>\w+)\.(?P<region>\d+)\.(?P<time>\d{8}_\d{6}_TAI)\.(?P<segment>\w+)\.fits")
_RECORD_FORMAT = 2


def _header(path: Path, verify: bool = False) -> Any:
    try:
        with optional("astropy.io.fits").open(path, disable_image_compression=True) as file:
            header = file[1].header
            if verify and file[1].verify_datasum() == 0:
                raise OSError("its checksum is wrong")
    except (OSError, IndexError, TypeError) as error:
        raise Error(f"{path} cannot be read ({error}); run poynting again, which repairs it") from error
    if header.get("POYNTFMT", 1) > _RECORD_FORMAT:
        raise Error(f"{path} was written by a later version of poynting; upgrade")
    return header


def _method(header: Any) -> str:
    return str(header.get("INVMETH", "pdfi")) + ("" if header.get("FARADAY", True) else "-raw")


def _times(headers: list[Any], key: str) -> Any:
    texts = [header[key].removesuffix("_TAI").replace(".", "-", 2).replace("_", "T") for header in headers]
    return optional("astropy.time").Time(texts, scale="tai")


def _gaps(start: Array, end: Array) -> Array:
    gaps = np.empty(len(start))
    call("gaps", whole(len(start)), np.ascontiguousarray(start), np.ascontiguousarray(end), gaps)
    return gaps


def _fits_unit(header: Any) -> str:
    """BUNIT without the maxwell, which sunpy does not know."""
    unit = str(header.get("BUNIT", ""))
    return {"Mx/cm^2": "G", "Mx2 cm-2 s-1": "G2 cm2 s-1"}.get(unit, unit)


def _the_one(kind: str, wanted: Any, found: set[Any], folder: Path) -> Any:
    if wanted is None and len(found) == 1:
        return next(iter(found))
    if wanted not in found:
        raise ValueError(f"{folder} holds the {kind}s {sorted(found)}; choose one of them with {kind}=")
    return wanted


class Series:
    """The records of one region in an output folder, in order of time, as they were when it was opened.

    >>> series = poynting.open("out")
    >>> energy = series.rates["energy"][-1]
    """

    # Set for a series from memory: how to name its input, the warnings already given, and what keeps its folder.
    _reword: Callable[[str], str] = str
    _said: frozenset[str] | set[str] = frozenset()
    _keeper: object = None

    def __init__(self, folder: str | os.PathLike[str], region: int | None = None, method: str | None = None) -> None:
        self.folder = Path(folder)
        names = [name for path in sorted(self.folder.iterdir()) if (name := _NAME.fullmatch(path.name))]
        if not names:
            raise ValueError(f"{folder} holds no records; give the output folder of a run")
        self.region: int = _the_one("region", region, {int(name["region"]) for name in names}, self.folder)
        names = [name for name in names if int(name["region"]) == self.region]
        headers = {name["time"]: _header(self.folder / name.string) for name in names
                   if name["series"] == "pdfi_output" and name["segment"] in ("Srll", "Totals")}
        self.method: str | None = None
        if headers:
            self.method = _the_one("method", method, set(map(_method, headers.values())), self.folder)
        chosen = {time: header for time, header in headers.items() if _method(header) == self.method}
        self._headers = list(chosen.values())
        self._files: dict[str, list[Path]] = defaultdict(list)
        for name in names:
            if name["series"] != "pdfi_output" or name["time"] in chosen:
                self._files[name["segment"]].append(self.folder / name.string)
        self._times = list(chosen)

    def __len__(self) -> int:
        return len(self._headers)

    def __repr__(self) -> str:
        return f"<poynting.Series of region {self.region} in {self.folder}: {len(self)} output records by {self.method}>"

    @property
    def segments(self) -> list[str]:
        """The names that map() and array() take.

        >>> "Srll" in poynting.open("out").segments
        True
        """
        return sorted(self._files.keys() - {"Totals"})

    @cached_property
    def rates(self) -> Any:
        """An astropy QTable with a row for each output record. meta["warnings"] has the records' warnings.

        It has every column of the report's rates.*.csv, without the unit in its name: for example helicity_open for
        helicity_open_Mx2. `time` is the middle of the interval from `start` to `end`. A sum such as `energy` runs up to
        `end`. A gap adds nothing to it, nor does a record that overlaps the one before it.

        >>> hours = (series.rates["end"] - series.rates["start"][0]).to("h")
        """
        headers = self._headers
        if not headers:
            raise ValueError(f"{self.folder} holds no output records; 'poynting run' makes them")
        units = optional("astropy.units")
        start, end = _times(headers, "T_OBS0"), _times(headers, "T_OBS1")
        gaps = _gaps((start - start[0]).sec, (end - start[0]).sec)
        table = optional("astropy.table").QTable({
            "time": _times(headers, "T_OBS"), "start": start, "end": end,
            "interval": [header["DT"] for header in headers] * units.s, "gap_before": gaps * units.s})
        for name, key, unit in (("energy", "SRTOT", units.erg), ("helicity", "HMTOT", units.Mx ** 2)):
            table[f"{name}_rate"] = [header[key] for header in headers] * unit / units.s
            if any(key + "ERR" in header for header in headers):
                table[f"{name}_rate_err"] = [header.get(key + "ERR", np.nan) for header in headers] * unit / units.s
            table[name] = np.cumsum(table[f"{name}_rate"] * table["interval"] * (gaps >= 0))
            if any(key + "UNC" in header for header in headers):
                table[f"{name}_rate_unc"] = [header.get(key + "UNC", np.nan) for header in headers] * unit / units.s
        table["terms"] = [header["PDFITERM"] for header in headers]
        table["quality"] = [header["QUALITY"] for header in headers]
        messages = sorted({text for header in headers for text in header["WARN*"].values()})
        if gaps.any():
            messages.append(f"the sums leave out {np.count_nonzero(gaps)} gaps or overlaps; see the column gap_before")
        try:
            rows, _, problems = self._tables
            by_time = {re.sub(r"\D", "", row["t_rec"])[:14]: row for row in rows}
            columns = columns_of([by_time.get(re.sub(r"\D", "", time), {}) for time in self._times], units)
            table.update({name: values for name, values in columns.items() if name not in table.colnames})
            messages += problems
        except (Error, OSError) as error:
            messages.append(f"the columns that need the maps are left out: {error}")
        return self._with_warnings(table, messages)

    @cached_property
    def areas(self) -> Any:
        """The report's areas.*.csv, like `rates`: for both polarities, and for the areas that the run was given.

        >>> positive = series.areas[series.areas["area"] == "positive"]
        """
        return self._area_table(self._tables)

    def budget(self, areas: Sequence[Mapping[str, Any]]) -> Any:
        """The same with further areas, given as for the setting budget.areas. Those have no errors.

        >>> table = series.budget([{"name": "south", "lat": [-90, -15]}])
        """
        return self._area_table(self._report(areas))

    @cached_property
    def _tables(self) -> tuple[Rows, Rows, list[str]]:
        return self._report([])

    def _report(self, areas: Sequence[Mapping[str, Any]]) -> tuple[Rows, Rows, list[str]]:
        files = (path for paths in self._files.values() for path in paths)
        wanted = (path for path in files if path.name.startswith(("cgem.pdfi_output.", "cgem.potential.")))
        (rates, of_areas), problems = report_tables(wanted, ["rates", "areas"], areas)
        return rates, of_areas, problems

    def _area_table(self, tables: tuple[Rows, Rows, list[str]]) -> Any:
        _, rows, problems = tables
        table = optional("astropy.table").QTable(columns_of(rows, optional("astropy.units")))
        table.add_column(optional("astropy.time").Time(list(table["time_utc"]), scale="utc").tai, name="time", index=1)
        return self._with_warnings(table, problems)

    def _with_warnings(self, table: Any, messages: list[str]) -> Any:
        messages = list(map(self._reword, messages))
        for message in messages:
            if message not in self._said:
                warn(message)
        table.meta.update(region=self.region, method=self.method, warnings=messages)
        return table

    def path(self, segment: str, index: int = 0) -> Path:
        """The file of a segment. For one of an output record, `index` is the row of `rates`.

        >>> series.path("Srll", 0).suffix
        '.fits'
        """
        if segment not in self._files and "Totals" in self._files:
            raise KeyError(f'{self.folder} was made without the map {segment}; run again with {{"output.segments": "all"}}')
        if segment not in self._files:
            raise KeyError(f"{self.folder} has no segment {segment!r}; it has {', '.join(self.segments)}")
        files = self._files[segment]
        if not files[0].name.startswith("cgem.pdfi_output."):
            return files[index]
        path = self.folder / f"cgem.pdfi_output.{self.region}.{self._times[index]}.{segment}.fits"
        if path not in files:
            raise KeyError(f"{path} does not exist; that record was made without {segment}")
        return path

    def _read(self, segment: str, index: int) -> tuple[Any, Any]:
        path = self.path(segment, index)
        _header(path, verify=True)
        data, header = optional("astropy.io.fits").getdata(path, 1, header=True, memmap=False)
        return data, header

    def array(self, segment: str, index: int = 0) -> Any:
        """A segment's values with their unit, indexed [latitude, longitude] or [y, x].

        >>> series.array("Elonpdfi", 0).unit
        Unit("V / cm")
        """
        data, header = self._read(segment, index)
        return data * optional("astropy.units").Unit(_fits_unit(header))

    def map(self, segment: str, index: int = 0) -> Any:
        """A segment as a sunpy.map.Map, with its unit and its own place on the staggered grid.

        >>> series.map("Brll0", 0).unit
        Unit("G")
        """
        data, header = self._read(segment, index)
        if data.ndim != 2:
            raise ValueError(f"{self.path(segment, index)} is a cube, not a map; use array()")
        if header["CTYPE1"] == "X":
            raise ValueError(f"{self.path(segment, index)} is on a Cartesian grid, and a sunpy map needs angles; use array()")
        header["BUNIT"] = _fits_unit(header)
        return optional("sunpy.map").Map(data, header)


def open(folder: str | os.PathLike[str], region: int | None = None, method: str | None = None) -> Series:
    """The series in an output folder. Give `region` (CGEMNUM) or `method` if it holds more than one.

    >>> series = poynting.open("out")
    """
    return Series(folder, region, method)
