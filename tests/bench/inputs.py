"""Inputs of realistic size for the benchmark, made by `poynting synth`."""
import shutil
from datetime import datetime, timedelta

import numpy as np
from astropy.io import fits
from scipy.ndimage import gaussian_filter, map_coordinates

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


def sharps(folder, data, records):
    """Rice-compressed SHARPs of 744 x 377, 12 minutes apart: AR 11158 in a slow shear, with new noise in each record.

    Without the real data, it is the stirred scene.
    """
    folder.mkdir()
    if (data / "sharp/377").exists():
        b = [load(paths(data / "sharp/377", name)[0])[0] for name in ("Br", "Bp", "Bt")]
    else:
        plain = synthetic(folder / "plain", "744x377", 1, *sets(synth__scene="stirred"))
        b = [read(plain, "Brllcoe"), read(plain, "Bloncoe"), -read(plain, "Blatcoe")]
        shutil.rmtree(plain)
    keys = {"HARPNUM": 377, "NOAA_AR": 11158, "NOAA_NUM": 1, "CTYPE1": "CRLN-CEA", "CTYPE2": "CRLT-CEA", "CRPIX1": 372.5,
            "CRPIX2": 189.0,
            "CRVAL2": -21.0, "CDELT1": 0.03, "CDELT2": 0.03, "CRLT_OBS": -6.8, "DSUN_OBS": 1.477e11, "USFLUX": 2.6e22}
    rows, cols = np.indices(b[0].shape)
    dice = np.random.default_rng(1)
    for k in range(records):
        places = rows + 0.05 * k * np.sin(cols / 60), cols + 0.1 * k * np.sin(rows / 40)
        now = {"T_REC": time_of(k), "T_OBS": time_of(k), "CRLN_OBS": 22 - 0.11 * k, "CRVAL1": 35 - 0.003 * k}
        for name, values, noise in zip(("Br", "Bp", "Bt"), b, (20, 35, 35)):
            moved = map_coordinates(values, places, order=1, mode="nearest") + dice.normal(0, noise, values.shape)
            save_rice(folder / f"hmi.sharp_cea_720s.377.{k:04}.{name}.fits", moved, {**keys, **now}, 0.01)
    return folder


def small_regions(folder, count):
    """Each has three records of 24 x 24 pixels."""
    folder.mkdir()
    first = synthetic(folder / "first", "24", 3)
    for path in paths(first, "B*coe"):
        content = path.read_bytes()
        for number in range(20000, 20000 + count):
            (folder / path.name.replace("90000", str(number))).write_bytes(with_number(content, number))
    shutil.rmtree(first)
    return folder


def with_number(content, number):
    """A file of region 90000 under another number, and without the checksum of its header."""
    return content.replace(b"   90000 / Region", b"%8d / Region" % number).replace(b"CHECKSUM=", b"COMMENT  ")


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
