"""Scores every method on the same pairs, and rewrites the tables and the picture of the accuracy page.

Usage: accuracy.py PROGRAM PAGE [SHARPS]. SHARPS holds three or more real records in a row.
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from astropy.io import fits
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.ndimage import binary_erosion, gaussian_filter

from simulation import SCENES, FalseVelocities, Score, Simulation

Array = NDArray[np.float64]
METHODS = ("pdfi", "fit", "dave4vm")
MHD_METHODS: dict[str, list[str]] = {
    "fit": ["inversion.method=fit"],
    "fit, no Doppler data": ["inversion.method=fit", "pdfi.terms=PFI"],
    "pdfi": [],
    "pdfi, no Doppler data": ["pdfi.terms=PFI"],
    "dave4vm": ["inversion.method=dave4vm"],
}
COMPONENTS = (("Elon", "Mtell"), ("Elat", "Mpell"), ("Erll", "Mcoell"))
SEED = 11


class Row(NamedTuple):
    scene: str
    angle: int
    false: bool


ROWS = [Row(scene, angle, false) for scene in SCENES for angle in (0, 50) for false in (False, True)]


class Case(NamedTuple):
    scene: str
    angle: int
    noise: bool = True

    def label(self) -> str:
        return f"{self.scene.title()}, {self.angle}°" + ", clean" * (not self.noise)


CASES = [case for scene in ("rings", "stirred") for case in (Case(scene, 0, False), *(Case(scene, a) for a in (0, 30, 60)))]


def poynting(*words: object, settings: list[str]) -> None:
    subprocess.run([sys.argv[1], *map(str, words), "-q", *(word for each in settings for word in ("--set", each))], check=True)


def files(folder: Path, segment: str) -> list[Path]:
    return sorted(folder.glob(f"*.{segment}.fits"))


def image(folder: Path, segment: str, index: int = 0) -> Array:
    return np.array(fits.getdata(files(folder, segment)[index]), dtype=float)


def make_pair(folder: Path, case: Case, seed: int) -> None:
    poynting("synth", "-o", folder, "--records", 2, settings=[
        f"synth.scene={case.scene}", f"synth.view_angle={case.angle}", f"synth.noise={str(case.noise).lower()}",
        f"synth.seed={seed}"])
    dice = np.random.default_rng(seed)
    for path in files(folder, "Vlosllcoe"):
        values, header = fits.getdata(path, header=True, memmap=False)
        values = values + case.noise * dice.normal(0, 20, values.shape)
        fits.writeto(path, values, header, overwrite=True, checksum=True)


def score(out: Path, truth: Path) -> list[float]:
    """The shares of the energy and the helicity, and the rms error of E over the rms of the true E, in percent."""
    shares = [fits.getval(files(out, "Srll")[0], key, 1) / fits.getval(files(truth, "Srlltrue")[0], key, 1)
              for key in ("SRTOT", "HMTOT")]
    error = sum((image(out, mask) * (image(out, name + "pdfi") - image(truth, name + "true")) ** 2).sum()
                for name, mask in COMPONENTS)
    size = sum((image(out, mask) * image(truth, name + "true") ** 2).sum() for name, mask in COMPONENTS)
    return [100 * value for value in (*shares, np.sqrt(error / size))]


def table_of(header: list[str], rows: list[list[str]]) -> str:
    return "".join("| " + " | ".join(row) + " |\n" for row in (header, ["---"] * len(header), *rows))


def rounded(value: float) -> str:
    return str(round(value))


def simulation_scores(scratch: Path) -> dict[Row, dict[str, Score]]:
    scores: dict[Row, dict[str, Score]] = {}
    for seed, row in enumerate(ROWS):
        simulation = Simulation(row.scene)
        source = simulation.observe(scratch / f"mhd{seed}", row.angle, FalseVelocities() if row.false else None, seed)
        for k, (method, settings) in enumerate(MHD_METHODS.items()):
            poynting("run", source, "-o", scratch / f"mhd{seed}-{k}", settings=settings)
            scores.setdefault(row, {})[method] = simulation.score(scratch / f"mhd{seed}-{k}")
    return scores


def simulation_tables(scores: dict[Row, dict[str, Score]]) -> list[str]:
    """The range of each method; then each row's energy, helicity and error of E."""
    ranges = []
    for method in MHD_METHODS:
        shares = np.array([each[method][:2] for row, each in scores.items() if row.false])
        ranges.append([method, *(f"{rounded(min(share))} to {rounded(max(share))}" for share in shares.T)])
    tables = [table_of(["Method", "Energy, %", "Helicity, %"], ranges)]
    for k in range(3):
        rows = [[row.scene, str(row.angle), "false velocities" if row.false else "noise",
                 *(rounded(np.array(score[:3])[k]) for score in each.values()),
                 *([rounded(each["fit"].uncertainty[k])] if k < 2 else [])] for row, each in scores.items()]
        tables.append(table_of(["Scene", "Angle", "Doppler errors", *MHD_METHODS, *["Uncertainty of fit"] * (k < 2)], rows))
    return tables


def draw(scores: dict[Row, dict[str, Score]], picture: Path) -> None:
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    for k, name in enumerate(("energy", "helicity")):
        axis = figure.add_subplot(1, 2, k + 1)
        axis.axvline(100, color="0.3", linewidth=1)
        for false, colour, label in ((False, "#0b5fa5", "Noise alone"), (True, "#c85a00", "With false Doppler velocities")):
            points = [(getattr(score, name), place + 0.3 * false - 0.15) for row, each in scores.items() if row.false == false
                      for place, score in enumerate(each.values())]
            axis.scatter(*zip(*points), s=22, color=colour, alpha=0.7, label=label if k == 0 else None)
        axis.set(yticks=range(len(MHD_METHODS)), yticklabels=[] if k else list(MHD_METHODS),
                 xlabel=f"Share of the true {name} that is found (%)", ylim=(len(MHD_METHODS) - 0.5, -0.5))
        axis.grid(axis="x", color="0.9")
        axis.set_axisbelow(True)
    figure.legend(loc="upper left", ncol=2, frameon=False, bbox_to_anchor=(0.3, 1.1))
    figure.savefig(picture, dpi=90, bbox_inches="tight")


def kinematic_table(scratch: Path) -> str:
    rows = []
    for number, case in enumerate(CASES):
        make_pair(scratch / str(number), case, SEED)
        rows.append([case.label()])
        for method in METHODS:
            poynting("run", scratch / str(number), "-o", scratch / f"{number}-{method}", settings=[f"inversion.method={method}"])
            rows[-1] += map(rounded, score(scratch / f"{number}-{method}", scratch / str(number)))
    return table_of(["Pair", *(f"{method}: {name}" for method in METHODS for name in ("energy", "helicity", "error of E"))], rows)


def explained(out: Path, velocity: int, pair: int) -> float:
    """The share of the variance of one pair's smoothed dBr/dt that the velocity of another, or the same, explains."""
    def corners(a: Array) -> Array:
        return np.pad((a[1:, 1:] + a[1:, :-1] + a[:-1, 1:] + a[:-1, :-1]) / 4, 1)

    def mean_field(name: str) -> Array:
        return (image(out, name + "0", pair) + image(out, name + "1", pair)) / 2

    header = fits.getheader(files(out, "Srll")[pair], 1)
    dy = np.radians(header["CDELT2"]) * header["RSUN_REF"] / 1e3
    dx = dy * np.sin((header["MINCOLAT"] + header["MAXCOLAT"]) / 2)
    lon, lat, br = mean_field("Blon"), mean_field("Blat"), corners(mean_field("Brll"))
    lon, lat = np.pad((lon[1:] + lon[:-1]) / 2, ((1, 1), (0, 0))), np.pad((lat[:, 1:] + lat[:, :-1]) / 2, ((0, 0), (1, 1)))
    v = [image(out, f"V{name}perp", velocity) for name in ("lon", "lat", "rll")]
    driven = -np.gradient(v[0] * br - v[2] * lon, dx, axis=1) - np.gradient(v[1] * br - v[2] * lat, dy, axis=0)
    observed = corners(image(out, "Brll1", pair) - image(out, "Brll0", pair)) / header["DT"]
    inside = binary_erosion(image(out, "Mcoell", pair) * image(out, "Mcoell", velocity), iterations=3)
    return float(1 - np.var(gaussian_filter(observed - driven, 2)[inside]) / np.var(gaussian_filter(observed, 2)[inside]))


def real_table(scratch: Path, sharps: Path) -> str:
    table = "| Velocity of | Its own pair | The next pair |\n|---|---|---|\n"
    for method in METHODS:
        poynting("run", sharps, "-o", scratch / method,
                 settings=[f"inversion.method={method}", "inversion.faraday=false", "output.velocity=true"])
        table += f"| {method} | {explained(scratch / method, 0, 0):.2f} | {explained(scratch / method, 0, 1):.2f} |\n"
    return table


def main(page: Path, sharps: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        scores = simulation_scores(Path(scratch))
        draw(scores, page.with_suffix(".png"))
        tables = [*simulation_tables(scores), kinematic_table(Path(scratch)),
                  *(real_table(Path(scratch), Path(each)) for each in sharps)]
    print(*tables, sep="\n", end="")
    page.write_text(re.sub(r"(?m)(^\|.*\n)+", lambda old: tables.pop(0) if tables else old[0], page.read_text()))


if __name__ == "__main__":
    main(Path(sys.argv[2]), sys.argv[3:])
