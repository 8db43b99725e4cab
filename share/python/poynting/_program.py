"""Starts the program, shows its progress, and stops it on Ctrl-C."""
import functools
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import IO, Any, NamedTuple

from ._paths import program_path
from ._units import in_unit

PathName = str | os.PathLike[str]
Settings = Mapping[str, Any] | PathName | None
Summary = dict[str, Any]
BAD_USAGE = 2
NOTHING_DONE = 4
_CLEAR_LINE = b"\r\033[K"


class Ending(NamedTuple):
    code: int
    summary: Summary | None  # None if it crashed.
    errors: str


@functools.cache
def _schema() -> Any:
    return json.loads(subprocess.check_output([program_path(), "config", "--schema"]))


def _unit_of(key: str) -> str:
    node = _schema()
    for part in key.split("."):
        node = node.get("properties", {}).get(part, {})
    return str(node.get("unit", ""))


def _plain(key: str, value: Any) -> Any:
    """What json cannot write by itself: paths, times, quantities, and NumPy's numbers and arrays."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "isot"):
        return value.utc.isot if value.isscalar else value.utc.isot.tolist()
    if hasattr(value, "unit"):
        return in_unit(value, _unit_of(key), f"the setting {key}").tolist()
    if not hasattr(value, "tolist"):
        raise ValueError(f"the setting {key} is {value!r}; give numbers, text, or lists of them")
    return value.tolist()


def assignments(settings: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in settings.items():
        key = f"{prefix}{name}"
        if isinstance(value, Mapping):
            yield from assignments(value, key + ".")
        else:
            yield f"--set={key}={value if isinstance(value, str) else json.dumps(value, default=functools.partial(_plain, key))}"


def setting_words(settings: Settings, preset: str | None) -> list[str]:
    words = [] if preset is None else ["--preset", preset]
    if isinstance(settings, Mapping):
        return [*words, *assignments(settings)]
    if settings is None or isinstance(settings, (str, os.PathLike)):
        return words if settings is None else [*words, "--config", os.fspath(settings)]
    raise TypeError(f"settings is a {type(settings).__name__}; give a dictionary, or the name of a JSON file")


def _screen(wanted: bool | None) -> IO[str] | None:
    """Where a progress bar goes. A notebook shows stderr as an error."""
    if type(sys.stdout).__module__.startswith("ipykernel") and wanted is not False:
        return sys.stdout
    return sys.stderr if wanted or (wanted is None and sys.stderr is not None and sys.stderr.isatty()) else None


def _follow(log: int, screen: IO[str] | None) -> str:
    """Copies the bar to the screen until the program ends, and returns the rest of its log."""
    chunks, shown = [], ""
    while chunk := os.read(log, 1 << 16):
        chunks.append(chunk)
        bar = chunk.rpartition(_CLEAR_LINE)[2].decode(errors="replace")
        if screen and bar.startswith("[") and "\n" not in bar:
            print("\r" + bar.ljust(len(shown)), end="", file=screen, flush=True)
            shown = bar
    if screen and shown:
        print(file=screen)
    return "".join(part.decode(errors="replace") for part in b"".join(chunks).split(_CLEAR_LINE) if part.endswith(b"\n"))


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """Ctrl-C in a terminal has already reached the program, and a second signal would leave its drafts behind."""
    for seconds, step in ((0.3, process.terminate), (20, process.kill)):
        with suppress(subprocess.TimeoutExpired):
            process.wait(seconds)
            return
        step()


def execute(words: Sequence[PathName], progress: bool | None = False) -> Ending:
    """Raises a ValueError for bad settings."""
    screen = _screen(progress)
    command = [program_path(), *words, "--json", "--quiet", *["--progress"] * (screen is not None)]
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE) as process:
            try:
                assert process.stderr
                log = _follow(process.stderr.fileno(), screen)
            except BaseException:
                _stop(process)
                raise
        output.seek(0)
        text = output.read().decode(errors="replace")
    errors = log.strip() or f"poynting ended with the status {process.returncode}"
    if process.returncode == BAD_USAGE:
        raise ValueError(errors)
    try:
        return Ending(process.returncode, json.loads(text), errors)
    except json.JSONDecodeError:
        return Ending(process.returncode, None, errors)
