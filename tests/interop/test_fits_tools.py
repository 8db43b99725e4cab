"""Other programs accept our files, and place their pixels where we mean them."""
import subprocess
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
import sunpy.map
from astropy.io import fits

import hmi
from program import SMALL, run, sets
from records import paths, read, save

pytestmark = pytest.mark.outside


@pytest.mark.parametrize("options", [[], sets(output__compress="true"), sets(output__wcs="jsoc")])
def test_every_kind_of_file_passes_fitsverify(options):
    for k in range(2):
        hmi.write_cea("in é", hmi.spots(30 + 0.01 * k, 10), hmi.observer(12 * k, TELESCOP="it's " * 200), 30.0, 10.0)
        save(f"flat/bz_{k}.fits", read("in é", "Br"), {"CUNIT1": "Mm", "CUNIT2": "Mm", "CDELT1": 1, "CDELT2": 1, "TIME": 9 * k})
    keys = hmi.pointed(hmi.observer(), (60, 60), 30, 10)
    hmi.write_disc("disc", keys, hmi.ccd_segments(hmi.spots(30, 10), keys, (60, 60)))
    extras = sets(uncertainty__samples=2, output__terms="true", output__velocity="true", potential__layers=3)
    for k, words in enumerate([
            ("run", "in é"), ("prep", "in é"), ("flct", "out/1"), ("resample", "out/1", "--size", 20),
            ("potential", "out/0", "--volume", *sets(potential__cubes="B,A,P,Psi,E")), ("potential", "flat", "--volume"),
            ("nudge", "out/0", "--thickness", 9), ("downsample", "out/0", "--factor", 2), ("doppcal", "disc", "--masks"),
            ("match", "out/0", "--model", "out/0"), ("synth", "--records", 2, "--size", 20),
            ("flct", "--pair", *paths("in é", "Br"))]):
        run(*words, "-o", f"out/{k}", *SMALL, *extras, *options)
        assert paths(f"out/{k}", "*")
    for path in Path("out").rglob("*.fits"):
        verdict = subprocess.run(["fitsverify", path], capture_output=True, text=True).stdout
        assert "0 warning(s) and 0 error(s)" in verdict, verdict


def test_compression_is_lossless_for_astropy(clean):
    run("run", clean / "in", "-o", "out", *SMALL, *sets(output__compress="true"))
    for path in paths("out", "*", "000600"):
        assert np.array_equal(fits.getdata(path, 1), fits.getdata(clean / "out" / path.name, 1))


@pytest.mark.parametrize("lon0, lat0", [(-25.0, 35.0), (359.99, -20.0)])
def test_sunpy_places_every_segment(lon0, lat0):
    source = hmi.spots(lon0 + 0.2, lat0 - 0.1, 0.3)
    for k in range(2):
        hmi.write_cea("in", source, hmi.observer(12 * k, TELESCOP="SDO/HMI"), lon0, lat0)
    run("run", "in", "-o", "out")
    for path in paths("out", "*"):
        image = sunpy.map.Map(path)
        where = sunpy.map.all_coordinates_from_map(image)
        assert where.frame.name == "heliographic_carrington"
        colatitude = (image.meta["mincolat"] + image.meta["maxcolat"]) / 2
        assert where.lat.mean().to_value(u.rad) == pytest.approx(np.pi / 2 - colatitude)
        assert image.observer_coordinate.lat.deg == pytest.approx(-6.8)
        component = {"Blon0": 0, "Blat0": 1, "Brll0": 2}.get(path.name.split(".")[-2])
        if component is not None:
            # Half a pixel of error would leave 40 G or more.
            assert np.abs(image.data - source(where.lon.deg, where.lat.deg)[component])[60:-60, 60:-60].max() < 15


@pytest.mark.parametrize("method, kind", [("RICE_1", "i2"), ("RICE_1", "f4"), ("GZIP_1", "f8"), ("GZIP_2", "i4"),
                                          ("HCOMPRESS_1", "i4"), ("PLIO_1", "i4"), ("RICE_1", "u1")])
def test_tiles_are_unpacked_as_astropy_does(method, kind):
    values = np.random.default_rng(1).uniform(0, 200, (40, 50)).astype(kind)
    values[:20] = 7
    fits.CompImageHDU(values, compression_type=method).writeto("bz.fits.fz")
    run("nudge", "--target", "bz.fits.fz", "--dt", 1, "-o", "out",
        *sets(cartesian__dx=1, maps__location="cells", output__precision="float64"))
    assert read("out", "dBrllnudge") == pytest.approx(fits.getdata("bz.fits.fz"), rel=1e-6, abs=1e-5)
