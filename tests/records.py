"""Reads and writes records with astropy, which shares no code with the program."""
import csv
import hashlib
import json
import re
from pathlib import Path

import numpy as np
from astropy.io import fits

RADIUS = 6.96e5


def paths(folder, segment, when=""):
    return sorted(Path(folder).glob(f"*{when}*.{segment}.fits".replace("**", "*")))


def load(path):
    """The pixels in double precision, and the header."""
    with fits.open(path, do_not_scale_image_data=True, memmap=False) as hdus:
        hdus.verify("silentfix")
        hdu = hdus[-1]
        header = hdu.header.copy()
        values = hdu.data.astype(float)
    if header["BITPIX"] > 0:
        values[values == header.pop("BLANK", np.nan)] = np.nan
    return values * header.pop("BSCALE", 1) + header.pop("BZERO", 0), header


def read(folder, segment, index=0):
    return load(paths(folder, segment)[index])[0]


def keywords(folder, segment, index=0):
    return load(paths(folder, segment)[index])[1]


def save(path, values, header):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    hdu = fits.PrimaryHDU(values)
    for key, value in dict(header).items():
        if key and not key.startswith(("NAXIS", "BITPIX", "XTENS", "PCOUNT", "GCOUNT", "SIMPLE", "CHECKSUM", "DATASUM")):
            hdu.header[key] = value
    hdu.writeto(path, overwrite=True, output_verify="ignore")


def edit(path, change=lambda values: values, **cards):
    """Rewrites a file without checksums. A card of None is removed."""
    values, header = load(path)
    save(path, change(values), {key: value for key, value in {**header, **cards}.items() if value is not None})


def rows_of(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def page_data(report):
    """What the page of a report with one region shows of it."""
    return json.loads(re.search(r'id="onlyRegion" type="application/json">(.*?)</script>',
                                Path(report, "index.html").read_text())[1])


def misfit(found, expected):
    assert found.shape == expected.shape
    return np.abs(found - expected.astype(float)).max() / np.abs(expected).max()


def digests(folder):
    """Of the bytes of each file."""
    return {path.name: hashlib.sha1(path.read_bytes()).hexdigest() for path in Path(folder).glob("*.fits")}


def datasums(folder):
    """Of the pixels of each of the program's files."""
    found = {}
    for path in Path(folder).glob("*.fits"):
        raw = path.read_bytes()
        start = raw.rindex(b"DATASUM = ")
        found[path.name] = raw[start:start + 30]
    assert found
    return found


def time_of(minutes):
    return f"2011.02.15_{minutes // 60:02}:{minutes % 60:02}:00_TAI"


def wedge_header(shape, south, north, width, cells):
    """For an array of any location on a grid of `cells` between two latitudes, in degrees."""
    return {"CTYPE1": "CRLN-CAR", "CTYPE2": "CRLT-CAR", "CRPIX1": (shape[1] + 1) / 2, "CRPIX2": (shape[0] + 1) / 2,
            "CRVAL1": 180.0, "CRVAL2": (south + north) / 2, "CDELT1": width / cells[1],
            "CDELT2": (north - south) / cells[0], "T_REC": time_of(0), "CGEMNUM": 1}


def save_staggered(folder, lon, lat, radial, south, north, width):
    for name, values in {"Blon1": lon, "Blat1": lat, "Brll1": radial}.items():
        save(f"{folder}/model.{name}.fits", values, wedge_header(values.shape, south, north, width, radial.shape))


def metric(header, rows):
    """dy, and dx along the rows of corners and of cells, in km."""
    if header["CTYPE1"] == "X":
        return header["CDELT2"], np.full((rows + 1, 1), header["CDELT1"]), np.full((rows, 1), header["CDELT1"])
    colatitude = np.linspace(header["MAXCOLAT"], header["MINCOLAT"], 2 * rows + 1)[:, None]
    dx = RADIUS * np.radians(header["CDELT1"]) * np.sin(colatitude)
    return RADIUS * np.radians(header["CDELT2"]), dx[::2], dx[1::2]


def flux(folder, segment, index=0, weight=lambda values: values):
    """The area integral of a map on cells, per cm^2."""
    values, header = load(paths(folder, segment)[index])
    dy, _, dx = metric(header, len(values))
    return 1e10 * (weight(values) * dx * dy).sum()


def driven_rate(folder, name, index=0):
    """dBr/dt = -curl(cE) in G/s, from the segments Elon{name} and Elat{name}."""
    (lon, header), lat = load(paths(folder, f"Elon{name}")[index]), read(folder, f"Elat{name}", index)
    dy, edge, cell = metric(header, len(lat))
    return -1e3 * (np.diff(lat, axis=1) * dy - np.diff(lon * edge, axis=0)) / (cell * dy)


def save_dipole(path, tilt=0, start=100):
    """A map of the whole Sun in cells of 4 degrees, whose first column begins at the longitude `start`."""
    lat, lon = np.radians(np.mgrid[-88:89:4, start + 2:start + 360:4])
    values = 10 * (np.sin(lat) * np.cos(tilt) + np.cos(lat) * np.cos(lon) * np.sin(tilt))
    save(path, values, {**wedge_header(values.shape, -90, 90, 360, values.shape), "CRVAL1": start + 180.0, "BUNIT": "G"})
    return path
