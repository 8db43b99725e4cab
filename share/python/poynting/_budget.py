"""Has the program sum up records, and reads its tables."""
import csv
import os
import re
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ._library import Error, warn
from ._program import PathName, assignments, execute
from ._units import optional

Rows = list[dict[str, str]]
_UNIT = re.compile(r"(?P<name>.+?)(?:_(?P<unit>erg|Mx2|Mx|km4|deg))?(?P<seconds>_s)?")
_TEXT_COLUMNS = {"area", "t_rec", "time_utc", "gap", "terms", "method", "run", "noaa_ars", "start_utc", "end_utc",
                 "largest_flare"}
_WHOLE_COLUMNS = {"quality", "region", "harpnum", "records", "flares"}


def _rows(path: Path) -> Rows:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def report_tables(inputs: Iterable[Path], names: Sequence[str], areas: Sequence[Mapping[str, Any]] = ()
                  ) -> tuple[list[Rows], list[str]]:
    """The rows of the report's tables whose names start so, and its warnings and errors."""
    with tempfile.TemporaryDirectory(prefix="poynting.") as scratch:
        folder = Path(scratch)
        (folder / "files").write_bytes(b"\n".join(os.fsencode(path.absolute()) for path in inputs))
        _, summary, errors = execute(["report", f"@{folder / 'files'}", "--tables", "--output", folder / "tables",
                                      *assignments({"budget.areas": list(areas)} if areas else {})])
        tables = [_rows(path) for name in names if (path := next(folder.glob(f"tables/{name}*.csv"), None))]
    if summary is None or len(tables) != len(names):
        raise Error(errors)
    return tables, summary["errors"] + summary["warnings"]


def columns_of(rows: Sequence[Mapping[str, str]], units: Any) -> dict[str, Any]:
    """Each column's unit moves from the end of its name to its values. An empty cell becomes NaN, or 0 among whole numbers."""
    columns: dict[str, Any] = {}
    for title in max(rows, key=len):
        cells = [row.get(title, "") for row in rows]
        parts = _UNIT.fullmatch(title)
        assert parts
        name, unit = parts["name"], "/".join(filter(None, (parts["unit"], parts["seconds"] and "s")))
        try:
            numbers = None if name in _TEXT_COLUMNS else np.array([float(cell or "nan") for cell in cells])
        except ValueError:  # A keyword of the input can hold text.
            numbers = None
        if numbers is None:
            columns[name] = [re.sub(r"^'(?=[=+@-])", "", cell) for cell in cells]
        else:
            columns[name] = [int(cell or 0) for cell in cells] if name in _WHOLE_COLUMNS else numbers * units.Unit(unit)
    return columns


def regions(folder: PathName) -> Any:
    """A survey's regions.csv as an astropy QTable, with a row for each region and run.

    `folder` is that of a report, or else the output folder of a run. The unit moves from a column's name to its values:
    helicity_open_Mx2 becomes helicity_open. `start` and `end` are astropy times.

    >>> table = poynting.regions("out")
    >>> gained = table["helicity_open"].to("Mx2")
    """
    path = Path(folder)
    if not path.exists():
        raise ValueError(f"folder is {os.fspath(folder)!r}, which does not exist; give the folder of a report or of a run")
    table_path = path / "regions.csv" if path.is_dir() else path
    if table_path.is_file():
        rows = _rows(table_path)
    else:
        try:
            (rows,), problems = report_tables([path], ["regions"])
        except Error as error:
            raise ValueError(f"folder {path} has no regions.csv and no records; give a report's folder ({error})") from None
        for problem in problems:
            warn(problem)
    if not rows or "start_utc" not in rows[0]:
        raise ValueError(f"{table_path} is no table of regions; give the folder of a report")
    table = optional("astropy.table").QTable(columns_of(rows, optional("astropy.units")))
    for name in ("start", "end"):
        table[name] = optional("astropy.time").Time(list(table[name + "_utc"]), scale="utc")
    return table
