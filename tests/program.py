"""Runs the program under test."""
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("POYNTING_BUILD", ROOT / "build")).resolve()
SANITIZED = BUILD.name.endswith("san")
SMALL = ("--set", "pad.guess=6")
DOUBLE = ("--set", "output.precision=float64")


def command(*words):
    return [str(BUILD / "poynting"), *map(str, words)]


def run(*words, code=0, **options):
    result = subprocess.run(command(*words), capture_output=True, text=True, errors="replace", timeout=600, **options)
    assert result.returncode in (code if isinstance(code, tuple) else [code]), result.stderr
    return result


def summary(*words, **options):
    return json.loads(run(*words, "--json", **options).stdout)


def sets(**values):
    """--set options, with __ for the dot in a key."""
    return [word for key, value in values.items() for word in ("--set", f"{key.replace('__', '.')}={value}")]


def written(*words, **options):
    """The hour and minute of each record that a run wrote."""
    records = summary(*words, **options)["records"]
    return [record["name"][-10:-6] for record in records if record["status"] == "written"]
