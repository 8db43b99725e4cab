"""Scores every method on the same records, and rewrites the tables and the picture of the accuracy page.

Usage: accuracy.py PROGRAM PAGE
"""
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from observer import Array, FalseVelocities, Observer
from simulation import SCENES, Scene, simulation, sunspot

METHODS: dict[str, list[str]] = {
    "`--preset budget`": ["--preset=budget"],
    "`fit`": ["--set=inversion.method=fit"],
    "`dave4vm`": ["--set=inversion.method=dave4vm"],
    "`pdfi`": [],
    "`pdfi` without Doppler data": ["--set=pdfi.terms=PFI"],
}
SEEDS = range(1, 6)
ANGLES = (0, 50)


def shares(scene: Scene, observer: Observer, methods: int) -> Array:
    """For each of the first methods: the shares of the energy and the helicity, and the error of E, in percent."""
    with tempfile.TemporaryDirectory() as scratch:
        source, found = scene.observe(Path(scratch, "in"), observer), []
        for k, options in enumerate(list(METHODS.values())[:methods]):
            subprocess.run([sys.argv[1], "run", source, "-o", f"{scratch}/{k}", "-q", "-j1", *options], check=True)
            found.append(scene.score(Path(scratch, str(k)))[:3])
    return np.array(found, dtype=float)


def all_shares(cases: list[tuple[Scene, Observer]], methods: int = len(METHODS)) -> Array:
    """As [case, method, figure]."""
    with ProcessPoolExecutor() as pool:
        return np.array(list(pool.map(shares, *zip(*cases), [methods] * len(cases))))


def spread(values: Array) -> str:
    return f"{round(values.mean())} ({round(values.min())} to {round(values.max())})"


def table_of(header: list[str], rows: list[list[str]]) -> str:
    return "".join("| " + " | ".join(row) + " |\n" for row in (header, ["---"] * len(header), *rows))


def draw(scores: Array, picture: Path) -> None:
    figure = Figure(figsize=(10, 3), layout="constrained")
    for k, name in enumerate(("energy", "helicity")):
        axis = figure.add_subplot(1, 2, k + 1)
        axis.axvline(100, color="0.3", linewidth=1)
        axis.scatter(scores[:, :, k], np.indices(scores.shape[:2])[1], s=22, color="#0b5fa5", alpha=0.4)
        axis.set(yticks=range(len(METHODS)), yticklabels=[] if k else [label.replace("`", "") for label in METHODS],
                 xlabel=f"Share of the true {name} that is found (%)", ylim=(len(METHODS) - 0.5, -0.5))
        axis.grid(axis="x", color="0.9")
        axis.set_axisbelow(True)
    figure.savefig(picture, dpi=90)


def left_out_table(cases: list[tuple[Scene, Observer]], usual: Array) -> str:
    """How each effect changes the shares that the preset finds."""
    changes = {label: all_shares([(scene, change(observer)) for scene, observer in cases], 1)[:, 0] - usual[:, 0]
               for label, change in (("HMI's blur", blurred), ("HMI's orbit, at its worst hour", swinging))}
    changes["Field below 250 G"] = np.array([100 * (scene.rates_above(250).sum(0) / scene.rates.sum(0) - 1)
                                             for scene, _ in cases])
    return table_of(["Cause", "Change of the energy, %", "Change of the helicity, %"],
                    [[label, spread(each[:, 0]), spread(each[:, 1])] for label, each in changes.items()])


def blurred(observer: Observer) -> Observer:
    return replace(observer, blur=True)


def swinging(observer: Observer) -> Observer:
    return replace(observer, swing=0.01)


def main(page: Path) -> None:
    cases = [(scene, Observer(angle, FalseVelocities(), seed))
             for angle in ANGLES for scene in map(simulation, SCENES) for seed in SEEDS]
    scores = all_shares(cases)
    draw(scores, page.with_suffix(".png"))
    turning, drifting = (all_shares([(scene, Observer(25, FalseVelocities(), seed)) for seed in SEEDS])
                         for scene in (sunspot(3, 0), sunspot(0, 0.2)))
    head_on = len(cases) // len(ANGLES)
    tables = [table_of(["Method", "Energy, %", "Helicity, %", "Error of E, %"],
                       [[method, *(spread(scores[:, n, k]) for k in range(3))] for n, method in enumerate(METHODS)]),
              table_of(["Method", "Helicity of the turning spot, %", "Energy of the drifting spot, %"],
                       [[method, spread(turning[:, n, 1]), spread(drifting[:, n, 0])] for n, method in enumerate(METHODS)]),
              left_out_table(cases[:head_on], scores[:head_on])]
    print(*tables, sep="\n", end="")
    page.write_text(re.sub(r"(?m)(^\|.*\n)+", lambda _: tables.pop(0), page.read_text()))


if __name__ == "__main__":
    main(Path(sys.argv[2]))
