"""Against the results of the original code, and of an independent implementation.

The synthetic cases use tests/data/reference, or the whole arrays where POYNTING_TEST_DATA has them.
"""

import numpy as np
import pytest
from astropy.io import fits

from program import DOUBLE, ROOT, run, sets, summary
from records import keywords, misfit, paths, read, save, save_staggered, wedge_header


@pytest.fixture(params=["stored", "whole"])
def golden(request):
    return ROOT / "tests/data/reference" if request.param == "stored" else request.getfixturevalue("data") / "golden"


def kept(values, hdu):
    """Those that the reference has."""
    return values[(slice(None, None, hdu.header.get("STRIDE", 1)),) * values.ndim]


@pytest.mark.parametrize("level", ["", "portable"])
@pytest.mark.parametrize("case, tolerance", [
    ("rings/expected-jsoc", 1e-8), ("rings/expected-default", 1e-8), ("rings/expected-default-P", 1e-8),
    ("rings/expected-default-PF", 1e-8), ("rings/expected-default-PDF", 1e-8)])
def test_pdfi(golden, case, tolerance, level):
    _, preset, *terms = case.split("-")
    run("pdfi", (golden / case).parent / "input", "-o", "out", "--preset", preset, *DOUBLE,
        *sets(pdfi__terms=terms[0] if terms else "auto"), env={"POYNTING_SIMD": level})
    with fits.open(golden / f"{case}.fits") as expected:
        for hdu in expected[1:]:
            assert misfit(kept(read("out", hdu.name), hdu), hdu.data) < tolerance, hdu.name
        header = keywords("out", "Srll")
        for key in ("SRTOT", "HMTOT", "DT", "MPADB", "MPADT", "NPADL", "NPADR", "MINCOLAT", "MAXCOLAT"):
            assert header[key] == pytest.approx(expected[0].header[key], rel=tolerance), key


@pytest.mark.parametrize("level", ["", "portable"])
@pytest.mark.parametrize("preset", ["jsoc", "default"])
def test_pdfi_on_a_real_region(data, preset, level):
    test_pdfi(data / "golden", f"ar12441/expected-{preset}", 1e-6, level)


def test_totals_at_the_papers_size(data):
    record = summary("run", data / "bench", "-o", "out", "--preset", "jsoc")["records"][0]
    assert (record["SRTOT"], record["HMTOT"]) == pytest.approx((5.12444574e28, -6.58103291e38), rel=1e-8)


def test_velocities_of_a_real_region(data):
    run("flct", data / "golden/ar12441/input", "-o", "out")
    for segment in ("Vloncoe", "Vlatcoe"):
        for k in range(3):
            assert np.abs(read("out", segment, k) - read(data / "golden/ar12441/input", segment, k)).max() < 1e-5


@pytest.mark.parametrize("name, options", [
    ("S5", []), ("S3", sets(flct__sigma=3)), ("S7P5", sets(flct__sigma=7.5)), ("S20", sets(flct__sigma=20)),
    ("KR", sets(flct__low_pass=0.25)), ("BIAS", sets(flct__bias_correction="true")), ("THR", sets(flct__threshold=200)),
    ("PC", [*sets(flct__threshold=200), "--latitudes", 38, 40.67])])
def test_flct(golden, name, options):
    with fits.open(golden / "flct.fits") as expected:
        for image in ("F1", "F2"):
            save(f"{image}.fits", expected[image].data, {})
        run("flct", "--pair", "F1.fits", "F2.fits", "-o", "out", *sets(flct__threshold=0), *DOUBLE, *options)
        for axis in ("vx", "vy"):
            wanted = expected[f"{name}_{axis}"]
            assert np.abs(kept(read("out", axis), wanted) - wanted.data).max() < 1e-8


def extent(header):
    if "MINLON" not in header:
        return -90, 90, 360
    south, north = (90 - np.degrees(header[key]) for key in ("MAXCOLAT", "MINCOLAT"))
    return south, north, np.degrees(header["MAXLON"] - header["MINLON"])


@pytest.mark.parametrize("name, tolerance, options", [
    ("periodic", 1e-7, sets(potential__sides="periodic", potential__cubes="B,A")),
    ("closed", 1e-7, sets(potential__cubes="B,A")),
    ("from-bh", 1e-6, sets(potential__sides="periodic", potential__match="bh", potential__net_flux="drop"))])
def test_potential(golden, name, tolerance, options):
    with fits.open(golden / f"potential-{name}.fits") as expected:
        given = [expected[key].data if key in expected else np.zeros(shape)
                 for key, shape in (("IN_BLON", (36, 49)), ("IN_BLAT", (37, 48)), ("IN_BR", (36, 48)))]
        save_staggered("in", *given, *extent(expected[0].header))
        run("potential", "in", "-o", "out", "--volume", *DOUBLE, *options,
            *sets(potential__layers=30, potential__source_surface=1.3))
        for hdu in (hdu for hdu in expected[1:] if not hdu.name.startswith("IN_")):
            found = read("out", hdu.name + ("" if "phot" in hdu.name else "pot"))
            assert misfit(kept(found, hdu), hdu.data) < tolerance, hdu.name
        for ours, theirs in (("EPOTVOL", "EVOLUME"), ("EPOTSRF", "ESURFACE")):
            if theirs in expected[0].header:
                assert keywords("out", "Brphot")[ours] == pytest.approx(expected[0].header[theirs], rel=tolerance)


@pytest.mark.parametrize("name", ["wedge", "global"])
def test_nudge(golden, name):
    with fits.open(golden / f"nudge-{name}.fits") as expected:
        rates = (expected[key].data for key in ("IN_DBLON", "IN_DBLAT", "IN_DBR"))
        save_staggered("in", *rates, *extent(expected[0].header))
        run("nudge", "--target", "in", "--dt", 1, "--thickness", 500, "-o", "out", *DOUBLE)
        for key in ("ELON", "ELAT", "ELON_TOP", "ELON_BOT", "ELAT_TOP", "ELAT_BOT", "ER"):
            segment = "Erllnudge" if key == "ER" else key[:4].title() + "nudge" + key[4:].lower()
            assert misfit(1e3 * kept(read("out", segment), expected[key]), expected[key].data) < 1e-8, key
        if name == "global":
            assert misfit(kept(read("out", "dBrllnudge"), expected["BALANCED"]), expected["BALANCED"].data) < 1e-8
    run("verify", "out")


@pytest.mark.parametrize("degree", [3, 5, 7, 9])
def test_resample(golden, degree):
    with fits.open(golden / "resample.fits") as expected:
        for segment in ("Bloncoe", "Blatcoe", "Brllcoe"):
            save(f"in/a.{segment}.fits", expected["IN"].data, wedge_header((31, 43), 0, 3, 4.2, (30, 42)))
        run("resample", "in", "--size", "51x38", "--degree", degree, "-o", "out")
        assert len(paths("out", "*")) == 3
        assert misfit(read("out", "Brllcoe"), expected[f"DEGREE{degree}"].data) < 1e-10
