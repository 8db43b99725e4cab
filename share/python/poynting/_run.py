"""Runs the main job of the program."""
import json
import os
import subprocess
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ._library import Error
from ._paths import program_path

PathName = str | os.PathLike[str]
Summary = dict[str, Any]
BAD_USAGE = 2


class RunError(Error):
    """Some or all records failed. `summary` says which, and has the exit code. Finished records are kept."""

    def __init__(self, message: str, summary: Summary) -> None:
        super().__init__(message, summary)
        self.summary = summary

    def __str__(self) -> str:
        return str(self.args[0])


def _plain(value: Any) -> Any:
    """What json cannot write by itself: paths, and NumPy's numbers and arrays."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "unit") or not hasattr(value, "tolist"):
        raise ValueError(f"{value!r} cannot be a setting; give plain numbers, in the setting's own unit")
    return value.tolist()


def assignments(settings: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from assignments(value, f"{prefix}{key}.")
        else:
            yield f"--set={prefix}{key}={value if isinstance(value, str) else json.dumps(value, default=_plain)}"


def run(inputs: PathName | Iterable[PathName], output: PathName, settings: Mapping[str, Any] | PathName | None = None, *,
        preset: str | None = None, jobs: int | None = None, start: str | None = None, end: str | None = None,
        force: bool = False, check: bool = True) -> Summary:
    """Does what `poynting run INPUTS -o OUTPUT --json` does, and returns that summary.

    `settings` is a JSON file, or a dictionary with dotted or nested keys. `start` and `end` are --from and --to.
    The run's warnings become RuntimeWarnings. Bad settings raise ValueError. Any other failure, also of one record
    among many, raises RunError; with check=False, look at the summary's "exit_code" instead.
    """
    words = [program_path(), "run", "--json", "--quiet", "--output", os.fspath(output), *["--force"] * force]
    if isinstance(settings, Mapping):
        words += assignments(settings)
    elif settings is not None:
        words += ["--config", os.fspath(settings)]
    for option, value in {"--preset": preset, "--jobs": jobs, "--from": start, "--to": end}.items():
        if value is not None:
            words += [option, str(value)]
    paths = [os.fspath(path) for path in ([inputs] if isinstance(inputs, (str, os.PathLike)) else inputs)]
    words += ["./" * path.startswith("-") + path for path in paths]

    result = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")
    message = result.stderr.strip() or f"poynting ended with the status {result.returncode}"
    if result.returncode == BAD_USAGE:
        raise ValueError(message)
    try:
        summary: Summary = json.loads(result.stdout)
    except json.JSONDecodeError:
        raise RunError(message, {"exit_code": result.returncode}) from None
    for warning in summary["warnings"]:
        warnings.warn(warning, RuntimeWarning, stacklevel=2)
    if check and result.returncode != 0:
        raise RunError(message, summary)
    return summary
