"""Turns the MHD scenes of tests/data into input records as HMI would see them, and scores results against the truth."""
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from astropy.io import fits
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from scipy.signal import fftconvolve

Array = NDArray[np.float64]
SCENES = ("emerging", "mature", "sinking")
PIXEL_DEGREES = 0.03
PIXEL_CM = np.radians(PIXEL_DEGREES) * 6.96e10


@dataclass(frozen=True)
class FalseVelocities:
    """In m/s. The defaults are about as large as in one real Dopplergram of AR 11158."""

    zero: float = 50
    outflow: float = 1600  # Along strong, inclined field, away from its footpoint.
    by_strength: float = 250  # A blueshift that swings between minus and plus this, from 1200 G to 2500 G.
    patchy: float = 100


class Score(NamedTuple):
    """In percent of the truth, but for the last, which is the rms of error over uncertainty for each rate."""

    energy: float
    helicity: float
    error_of_e: float
    uncertainty: Array
    error_over_uncertainty: Array


def open_helicity_rate(e_x: Array, e_y: Array, b_z: Array) -> float:
    """Berger and Field (1984), in Mx^2/s, for cE in G km/s."""
    rows, cols = b_z.shape
    offset = np.arange(1 - cols, cols) + 1j * np.arange(1 - rows, rows)[:, None]
    offset[rows - 1, cols - 1] = np.inf
    a = fftconvolve(b_z, 1j / offset.conj(), "same") * PIXEL_CM / (2 * np.pi)
    return float(2e5 * PIXEL_CM ** 2 * np.sum(e_x * a.imag - e_y * a.real))


class Simulation:
    """One scene. Arrays are [time, component, y, x]."""

    def __init__(self, name: str, pairs: int = 4) -> None:
        with fits.open(Path(__file__).resolve().parents[1] / f"tests/data/mhd/{name}.fits") as hdus:
            b, v, e = (np.stack([hdus[kind + axis].data * hdus[kind + axis].header["STEP"] for axis in "XYZ"], axis=1)
                       for kind in "BVE")
        if name == "sinking":
            b, v, e = b[::-1], -v[::-1], -e[::-1]
        self.b, self.v, self.e = b[:pairs + 1], v[:pairs + 1], e[:pairs]
        self.mean_b = (self.b[1:] + self.b[:-1]) / 2
        self.energy_flux = 1e5 / (4 * np.pi) * np.cross(self.e, self.mean_b, axis=1)[:, 2]
        self.rates = np.array([[flux.sum() * PIXEL_CM ** 2, open_helicity_rate(e[0], e[1], b[2])]
                               for flux, e, b in zip(self.energy_flux, self.e, self.mean_b)])

    def observe(self, folder: Path, angle: float, false: FalseVelocities | None = None, seed: int = 0) -> Path:
        """West of disc centre. The noise is 30 G along the line of sight, 100 G across it, and 20 m/s."""
        dice = np.random.default_rng(seed)
        shape = self.b.shape[2:]
        sin, cos = np.sin(np.radians(angle)), np.cos(np.radians(angle))
        axes = np.array([[-sin, 0, cos], [cos, 0, sin], [0, 1, 0]])
        patterns = [gaussian_filter(dice.normal(size=shape), 1.5) + 4 * gaussian_filter(dice.normal(size=shape), 6)
                    for _ in range(2)]
        varying, patches = (pattern / pattern.std() for pattern in patterns)
        folder.mkdir(parents=True)
        for k, (b, v) in enumerate(zip(self.b, self.v)):
            redshift = -1000 * np.einsum("c,cyx->yx", axes[0], v) + dice.normal(0, 20, shape)
            if false:
                strength = np.maximum(np.linalg.norm(b, axis=0), 1)
                penumbra = (1 - (b[2] / strength) ** 2) * np.interp(strength, [400, 900], [0, 1])
                outflow = false.outflow * (1 + varying / 2) * penumbra * np.tanh(b[2] / 100)
                redshift -= outflow * np.einsum("c,cyx->yx", axes[0], b) / strength
                redshift -= false.by_strength * np.interp(strength, [250, 1200, 2500], [0, -1, 1])
                redshift += false.zero + false.patchy * patches
            noisy = b + np.einsum("n,nc,nyx->cyx", [30, 100, 100], axes, dice.normal(size=(3, *shape)))
            header = fits.Header({
                "CGEMNUM": 1, "T_REC": f"2011.02.15_00:{12 * k:02}:00_TAI", "CTYPE1": "CRLN-CAR", "CTYPE2": "CRLT-CAR",
                "CRVAL1": 180, "CRVAL2": 0, "CRPIX1": (shape[1] + 1) / 2, "CRPIX2": (shape[0] + 1) / 2,
                "CDELT1": PIXEL_DEGREES, "CDELT2": PIXEL_DEGREES})
            maps = [*noisy, redshift, *(np.full(shape, part) for part in axes[0])]
            for name, values in zip(("Blon", "Blat", "Brll", "Vlosll", "Llon", "Llat", "Lrll"), maps):
                fits.writeto(folder / f"{k}.{name}coe.fits", values, header)
        return folder

    def score(self, out: Path) -> Score:
        """The error of E is its rms over that of the truth, where B is over 250 G."""
        rates, stated, squares = [], [], np.zeros(2)
        for path, true, b in zip(sorted(out.glob("*.Srll.fits")), self.e, self.mean_b, strict=True):
            def read(name: str) -> Array:
                return np.array(fits.getdata(path.with_name(path.name.replace("Srll", name))), dtype=float)

            header = fits.getheader(path, 1)
            e_x, e_y, e_z = (1000 * read(f"E{axis}pdfi") for axis in ("lon", "lat", "rll"))
            b_z = read("Mcell") * (read("Brll0") + read("Brll1")) / 2
            rates.append([header["SRTOT"], open_helicity_rate((e_x[1:] + e_x[:-1]) / 2, (e_y[:, 1:] + e_y[:, :-1]) / 2, b_z)])
            stated.append([header.get(key, np.nan) for key in ("SRTOTUNC", "HMTOTUNC")])
            strong = np.linalg.norm(b, axis=0) > 250
            for found, want, (up, right) in zip((e_x, e_y, e_z), true, ((0, 1), (1, 0), (0, 0))):
                rows, cols = want.shape[0] - up, want.shape[1] - right
                inside = strong[up:, right:] & strong[:rows, :cols]
                want = (want[up:, right:] + want[:rows, :cols])[inside] / 2
                found = found[header["MPADB"]:, header["NPADL"]:][:rows, :cols][inside]
                squares += np.sum((found - want) ** 2), np.sum(want ** 2)
        energy, helicity = 100 * np.sum(rates, axis=0) / self.rates.sum(axis=0)
        return Score(energy, helicity, 100 * np.sqrt(squares[0] / squares[1]),
                     100 * np.sum(stated, axis=0) / np.abs(self.rates.sum(axis=0)),
                     np.sqrt(np.mean(((rates - self.rates) / stated) ** 2, axis=0)))
