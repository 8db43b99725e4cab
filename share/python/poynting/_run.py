"""Runs the main job of the program."""
import os
from collections.abc import Iterable

from ._library import Error, warn
from ._program import PathName, Settings, Summary, execute, setting_words


class RunError(Error):
    """Some or all records failed. `summary` says which, and has the exit code. Finished records are kept."""

    def __init__(self, message: str, summary: Summary) -> None:
        super().__init__(message, summary)
        self.summary = summary

    def __str__(self) -> str:
        return str(self.args[0])


def run(inputs: PathName | Iterable[PathName], output: PathName, settings: Settings = None, preset: str | None = None, *,
        jobs: int | None = None, start: str | None = None, end: str | None = None, force: bool = False, check: bool = True,
        progress: bool | None = None) -> Summary:
    """Does what `poynting run INPUTS -o OUTPUT --json` does, and returns that summary.

    `settings` is a JSON file, or a dictionary with dotted or nested keys. `start` and `end` are --from and --to.
    A progress bar shows in a terminal or a notebook, unless `progress` says otherwise.
    The run's warnings become RuntimeWarnings. Bad settings raise ValueError. Any other failure, also of one record
    among many, raises RunError; with check=False, look at the summary's "exit_code" instead.

    >>> summary = poynting.run("sharps", "out", {"pdfi.bmin": 300}, preset="budget")
    """
    words = ["run", "--output", os.fspath(output), *["--force"] * force, *setting_words(settings, preset)]
    for option, value in {"--jobs": jobs, "--from": start, "--to": end}.items():
        if value is not None:
            words += [option, str(getattr(getattr(value, "utc", None), "isot", value))]
    paths = [os.fspath(path) for path in ([inputs] if isinstance(inputs, (str, os.PathLike)) else inputs)]
    code, summary, errors = execute([*words, *("./" * path.startswith("-") + path for path in paths)], progress)
    if summary is None:
        raise RunError(errors, {"exit_code": code})
    for warning in summary["warnings"]:
        warn(warning)
    if check and code != 0:
        raise RunError(errors, summary)
    return summary
