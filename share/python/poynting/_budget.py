"""Has the program sum up a series' maps, and reads its tables."""
import csv
import json
import os
import re
import subprocess
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ._library import Error
from ._paths import program_path
from ._run import BAD_USAGE, assignments

Rows = list[dict[str, str]]
_UNITS = {"erg_s": "erg/s", "Mx2_s": "Mx2/s", "erg": "erg", "Mx2": "Mx2", "Mx": "Mx", "s": "s", "deg": "deg"}
_TEXT_COLUMNS = {"area", "t_rec", "time_utc", "gap", "terms", "method"}


def report_tables(files: Iterable[Path], areas: Sequence[Mapping[str, Any]]) -> tuple[Rows, Rows, list[str]]:
    """The rows of the report's tables of rates and of areas, and its warnings and errors."""
    with tempfile.TemporaryDirectory(prefix="poynting.") as scratch:
        folder = Path(scratch)
        (folder / "files").write_bytes(b"\n".join(os.fsencode(path.absolute()) for path in files))
        result = subprocess.run([program_path(), "report", f"@{folder / 'files'}", "--tables", "--json", "--quiet",
                                 "--output", folder / "tables", *assignments({"budget.areas": list(areas)})],
                                stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")
        if result.returncode == BAD_USAGE:
            raise ValueError(result.stderr.strip())
        found = [next(folder.glob(f"tables/{name}.*.csv"), None) for name in ("rates", "areas")]
        tables = [list(csv.DictReader(path.read_text(encoding="utf-8").splitlines())) for path in found if path]
    if len(tables) != 2:
        raise Error(result.stderr.strip() or f"poynting ended with the status {result.returncode}")
    summary = json.loads(result.stdout)
    return tables[0], tables[1], summary["errors"] + summary["warnings"]


def columns_of(rows: Sequence[Mapping[str, str]], units: Any) -> dict[str, Any]:
    """Each column's unit moves from the end of its name to its values. An empty cell becomes NaN."""
    columns: dict[str, Any] = {}
    for title in max(rows, key=len):
        cells = [row.get(title, "") for row in rows]
        unit = next((ending for ending in _UNITS if title.endswith("_" + ending)), "")
        name = title.removesuffix("_" + unit)
        if name in _TEXT_COLUMNS:
            columns[name] = [re.sub(r"^'(?=[=+@-])", "", cell) for cell in cells]
        elif name == "quality":
            columns[name] = [int(cell or 0) for cell in cells]
        else:
            columns[name] = np.array([float(cell or "nan") for cell in cells]) * units.Unit(_UNITS.get(unit, ""))
    return columns
