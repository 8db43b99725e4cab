"""Fields whose flow is known. Each is written as input records, and scores a result against its truth."""
from pathlib import Path
from typing import NamedTuple

import numpy as np
from astropy.io import fits
from scipy.signal import fftconvolve

from observer import Array, Observer
SCENES = ("emerging", "mature", "sinking")
PIXEL_DEGREES = 0.03
PIXEL_CM = np.radians(PIXEL_DEGREES) * 6.96e10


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


class Scene:
    """B and V at each record, and the mean cE of each pair, as [time, component, y, x]."""

    def __init__(self, b: Array, v: Array, e: Array) -> None:
        self.b, self.v, self.e = b, v, e
        self.mean_b = (self.b[1:] + self.b[:-1]) / 2
        self.rates = self.rates_above(0)

    def rates_above(self, weakest: float) -> Array:
        """Of energy and helicity for each pair, where B is at least so strong."""
        strong = np.linalg.norm(self.mean_b, axis=1, keepdims=True) >= weakest
        return np.array([[1e5 / (4 * np.pi) * (e[0] * b[1] - e[1] * b[0]).sum() * PIXEL_CM ** 2,
                          open_helicity_rate(e[0], e[1], b[2])] for e, b in zip(self.e * strong, self.mean_b * strong)])

    def observe(self, folder: Path, observer: Observer) -> Path:
        shape = self.b.shape[2:]
        folder.mkdir(parents=True)
        for k, (b, v) in enumerate(zip(self.b, self.v)):
            header = fits.Header({
                "CGEMNUM": 1, "T_REC": f"2011.02.15_00:{12 * k:02}:00_TAI", "CTYPE1": "CRLN-CAR", "CTYPE2": "CRLT-CAR",
                "CRVAL1": 180, "CRVAL2": 0, "CRPIX1": (shape[1] + 1) / 2, "CRPIX2": (shape[0] + 1) / 2,
                "CDELT1": PIXEL_DEGREES, "CDELT2": PIXEL_DEGREES})
            for name, values in zip(("Blon", "Blat", "Brll", "Vlosll", "Llon", "Llat", "Lrll"), observer.maps(b, v, k)):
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


def simulation(name: str, pairs: int = 4) -> Scene:
    """One of the MHD scenes of tests/data."""
    with fits.open(Path(__file__).resolve().parents[1] / f"tests/data/mhd/{name}.fits") as hdus:
        b, v, e = (np.stack([hdus[kind + axis].data * hdus[kind + axis].header["STEP"] for axis in "XYZ"], axis=1)
                   for kind in "BVE")
    if name == "sinking":
        b, v, e = b[::-1], -v[::-1], -e[::-1]
    return Scene(b[:pairs + 1], v[:pairs + 1], e[:pairs])


def sunspot(degrees_an_hour: float, drift: float, pairs: int = 4) -> Scene:
    """A leaning spot with sharp filaments. It turns, less so further out, and drifts west at so many km/s."""
    y, x = np.indices((140, 140)) - 69.5
    pixel, fields, flows = PIXEL_CM / 1e5, [], []
    for seconds in 720 * (np.arange(pairs + 1) - pairs / 2):
        place = x - drift * seconds / pixel + 1j * y
        radius, outward = np.abs(place), np.exp(1j * np.angle(place))
        spin = np.radians(degrees_an_hour) / 3600 * np.exp(-(radius / 40) ** 4)
        start = np.angle(place) - spin * seconds
        filaments = sum(np.cos(count * start + count ** 2 + radius / 9) for count in (11, 17, 23, 29))
        filaments *= 0.06 * np.exp(-((radius - 26) / 11) ** 2)
        b_r = 2800 * np.exp(-(radius / 22) ** 2) * (1 + 2 * filaments)
        lean = 700 * np.exp(-(radius / 22) ** 2)
        b_out = 130 * radius * np.exp(-(radius / 26) ** 2) * (1 - filaments) + lean * np.cos(start)
        b_round = -lean * np.sin(start) - 4 * (radius / 40) ** 4 * spin * seconds * b_out  # The shear winds the field up.
        b_h, v_h = (b_out + 1j * b_round) * outward, drift + 1j * spin * place * pixel
        fields.append([b_h.real, b_h.imag, b_r])
        flows.append([v_h.real, v_h.imag, 0 * x])
    b, v = np.array(fields), np.array(flows)
    e = np.cross(b, v, axis=1)
    return Scene(b, v, (e[1:] + e[:-1]) / 2)
