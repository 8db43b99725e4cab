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

Array = NDArray[np.float64]
METHODS: dict[str, list[str]] = {
    "pdfi": [], "fit": ["inversion.method=fit"], "dave4vm": ["inversion.method=dave4vm"],
    "dave4vm, no Faraday step": ["inversion.method=dave4vm", "inversion.faraday=false"]}
COMPONENTS = (("Elon", "Mtell"), ("Elat", "Mpell"), ("Erll", "Mcoell"))
SEEDS = (11, 12, 13)


class Case(NamedTuple):
    scene: str
    angle: int
    noise: bool = True
    bias: float = 0  # In the Doppler velocity, in m/s.

    def label(self) -> str:
        return f"{self.scene.title()}, {self.angle}°" + ", clean" * (not self.noise) + f", {self.bias:+g} m/s" * bool(self.bias)


CASES = [*(case for scene in ("rings", "stirred") for case in (Case(scene, 0, False), *(Case(scene, a) for a in (0, 30, 60)))),
         Case("stirred", 0, bias=50)]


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
        values = values + case.bias + case.noise * dice.normal(0, 20, values.shape)
        fits.writeto(path, values, header, overwrite=True, checksum=True)


def score(out: Path, truth: Path) -> list[float]:
    """The shares of the energy and the helicity, and the rms error of E over the rms of the true E, in percent."""
    shares = [fits.getval(files(out, "Srll")[0], key, 1) / fits.getval(files(truth, "Srlltrue")[0], key, 1)
              for key in ("SRTOT", "HMTOT")]
    error = sum((image(out, mask) * (image(out, name + "pdfi") - image(truth, name + "true")) ** 2).sum()
                for name, mask in COMPONENTS)
    size = sum((image(out, mask) * image(truth, name + "true") ** 2).sum() for name, mask in COMPONENTS)
    return [100 * value for value in (*shares, np.sqrt(error / size))]


def draw(figure: Figure, row: int, case: Case, truth: Path, outs: list[Path]) -> None:
    maps = [image(truth, "Srlltrue"), *(image(out, "Srll") for out in outs)]
    limit = float(np.percentile(np.abs(maps[0]), 99.7)) / 1e9
    axes = [figure.add_subplot(2, len(maps), row * len(maps) + k + 1) for k in range(len(maps))]
    for axis, name, values in zip(axes, ["truth", *METHODS], maps):
        shown = axis.imshow(values[60:-60, 70:-70] / 1e9, origin="lower", cmap="RdBu_r", vmin=-limit, vmax=limit)
        axis.set(title=f"{case.label()}: {name}", xticks=[], yticks=[])
    figure.colorbar(shown, ax=axes, label="10⁹ erg cm⁻² s⁻¹", shrink=0.9)


def synthetic_table(scratch: Path, picture: Path) -> str:
    figure = Figure(figsize=(12, 5.2), layout="constrained")
    table = "| Pair | " + " | ".join(METHODS) + " |\n" + "|---" * (1 + len(METHODS)) + "|\n"
    for number, case in enumerate(CASES):
        scores = []
        for seed in SEEDS if case.scene == "stirred" else SEEDS[:1]:
            truth = scratch / f"{number}-{seed}"
            make_pair(truth, case, seed)
            outs = [scratch / f"{number}-{seed}-{k}" for k in range(len(METHODS))]
            for out, settings in zip(outs, METHODS.values()):
                poynting("run", truth, "-o", out, settings=settings)
            scores.append([score(out, truth) for out in outs])
            if case.angle == 60 and seed == SEEDS[0]:
                draw(figure, int(case.scene == "stirred"), case, truth, outs[:3])
        low, high = np.round(np.min(scores, axis=0)).astype(int), np.round(np.max(scores, axis=0)).astype(int)
        cells = (" / ".join(f"{a}" if a == b else f"{a} to {b}" for a, b in zip(*method)) for method in zip(low, high))
        table += f"| {case.label()} | " + " | ".join(cells) + " |\n"
    figure.savefig(picture, dpi=80)
    return table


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
    for method in ("pdfi", "fit", "dave4vm"):
        poynting("run", sharps, "-o", scratch / method,
                 settings=[f"inversion.method={method}", "inversion.faraday=false", "output.velocity=true"])
        table += f"| {method} | {explained(scratch / method, 0, 0):.2f} | {explained(scratch / method, 0, 1):.2f} |\n"
    return table


def main(page: Path, sharps: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        tables = [synthetic_table(Path(scratch), page.with_suffix(".png")),
                  *(real_table(Path(scratch), Path(each)) for each in sharps)]
    print(*tables, sep="\n", end="")
    page.write_text(re.sub(r"(?m)(^\|.*\n)+", lambda old: tables.pop(0) if tables else old[0], page.read_text()))


if __name__ == "__main__":
    main(Path(sys.argv[2]), sys.argv[3:])
