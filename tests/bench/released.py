"""Times the build and the short commands beside released versions, which it builds from the git history."""
import os
import resource
import shutil
import statistics
import subprocess
import time
from pathlib import Path

from program import ROOT

COMMITS = {"1.0.0": "0e76fac", "1.1.0": "6e41305", "this commit": "HEAD"}
TO = "-o scratch -q -j 1"
SHORT = ["--version", "config", "info OUT", "verify OUT -q -j 1", f"downsample OUT --factor 1 {TO}",
         f"downsample OUT --factor 4 {TO}", f"nudge OUT {TO}", f"nudge OUT --thickness 500 {TO}", f"match OUT {TO}"]
RUNS = 15


def cpu_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def build(commit):
    """The CPU seconds of a clean scripts/build, in a folder named after the commit."""
    Path(commit).mkdir()
    source = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x", "-C", commit], input=source, check=True)
    settings = {**os.environ, "POYNTING_BUILD": "build"}
    start = cpu_seconds()
    subprocess.run([f"{commit}/scripts/build"], stdout=subprocess.DEVNULL, env=settings, check=True)
    return cpu_seconds() - start


def seconds(commit, words):
    shutil.rmtree("scratch", ignore_errors=True)
    start = time.perf_counter()
    subprocess.run([f"{commit}/build/poynting", *words], capture_output=True, check=True)
    return time.perf_counter() - start


def compare(pair):
    builds = {version: build(commit) for version, commit in COMMITS.items()}
    print("| Work | Released | Its seconds | Now | Ratio |\n|---|---|---|---|---|")
    old, new = builds["1.1.0"], builds["this commit"]
    print(f"| A clean build, in CPU time | 1.1.0 | {old:.0f} | {new:.0f} | {new / old:.2f} |")
    rivals = (COMMITS["1.0.0"], "HEAD")
    for commit in rivals:
        seconds(commit, ["run", pair, "-o", f"{commit}/out", "--set", "pdfi.boundary=zero"])
    for line in SHORT:
        # In turns, so that a busy moment slows both alike.
        times = [[seconds(commit, line.replace("OUT", f"{commit}/out").split()) for commit in rivals] for _ in range(RUNS)]
        old, new = map(statistics.median, zip(*times))
        print(f"| `{line.replace(' OUT', '').removesuffix(' ' + TO)}` | 1.0.0 | {old:.3f} | {new:.3f} | {new / old:.2f} |")
    print()
