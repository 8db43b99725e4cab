"""Inputs of realistic size for the benchmark, made by `poynting synth`."""
import shutil
from datetime import datetime, timedelta

import numpy as np
from astropy.io import fits
from scipy.ndimage import gaussian_filter

from program import run, sets
from records import load, paths, read, save


def time_of(k):
    return (datetime(2011, 2, 15) + timedelta(minutes=12 * k)).strftime("%Y.%m.%d_%H:%M:%S_TAI")


def synthetic(folder, size, records, *options):
    run("synth", "-o", folder, "--size", size, "--records", records, "-q", *options)
    for path in folder.glob("*truth*"):
        path.unlink()
    return folder


def save_rice(path, values, header, step):
    hdu = fits.CompImageHDU(np.round(np.nan_to_num(values) / step).astype(np.int32))
    hdu.header.update({**header, "BSCALE": step, "BZERO": 0.0})
    fits.HDUList([fits.PrimaryHDU(), hdu]).writeto(path, checksum=True)


def rice_day(folder, records=120):
    """Noisy records of the paper's size, Rice-compressed and without velocities."""
    plain = synthetic(folder / "plain", "555x535", records, "--noise", *sets(synth__rise=0.05, synth__drift=0.05, pad__guess=0))
    for path in paths(plain, "*"):
        values, header = load(path)
        keys = {key: header[key] for key in header if key[:3] in "T_R T_O CRP CRV CDE CTY CUN CGE".split()}
        save_rice(folder / path.name, values, keys, 1e-6 if "TAI.L" in path.name else 0.01)
    shutil.rmtree(plain)
    return folder


def full_disc(folder, pair):
    """One hmi.B_720s record, with noise everywhere and a few active regions."""
    folder.mkdir()
    b = np.random.default_rng(1).normal(0, 60, (3, 4096, 4096))
    for row, col in ((1800, 1800), (2500, 1000), (1200, 2600)):
        b[:, row:row + 535, col:col + 555] += [read(pair, name) for name in ("Bloncoe", "Blatcoe", "Brllcoe")]
    keys = {"T_REC": time_of(0), "T_OBS": time_of(0), "CTYPE1": "HPLN-TAN", "CTYPE2": "HPLT-TAN", "CRPIX1": 2048.5,
            "CRPIX2": 2048.5, "CDELT1": 0.504, "CDELT2": 0.504, "CROTA2": 180.1, "CRLN_OBS": 20.0, "CRLT_OBS": -6.8,
            "DSUN_OBS": 1.477e11, "OBS_VR": 2500.0, "OBS_VW": 30000.0, "OBS_VN": -2000.0}
    on_disc = np.hypot(*(np.indices((4096, 4096)) - 2047.5)) < 1950
    azimuth = np.degrees(np.arctan2(-b[0], b[1])) % 360
    segments = {"field": (np.linalg.norm(b, axis=0), 0.01), "azimuth": (azimuth % 180, 0.01), "vlos_mag": (300 * b[0], 50),
                "inclination": (np.degrees(np.arctan2(np.hypot(b[0], b[1]), b[2])), 0.01),
                "disambig": (7 * (azimuth >= 180), 1), "conf_disambig": (90, 1)}
    for name, (values, step) in segments.items():
        save_rice(folder / f"hmi.b_720s.{name}.fits", values * on_disc, keys, step)
    return folder


def synoptic(path):
    """A dipole under mixed polarities, on cells of one degree."""
    patches = gaussian_filter(np.random.default_rng(1).normal(0, 60, (180, 360)), 3, mode="wrap")
    dipole = 5 * np.sin(np.radians(np.arange(180) - 89.5))[:, None]
    save(path, dipole + patches, {"CTYPE1": "CRLN-CAR", "CTYPE2": "CRLT-CAR", "CDELT1": 1.0, "CDELT2": 1.0, "CRVAL1": 180.0,
                                  "CRVAL2": 0.0, "CRPIX1": 180.5, "CRPIX2": 90.5, "DATE-OBS": "2018-11-06", "BUNIT": "G"})
    return path
