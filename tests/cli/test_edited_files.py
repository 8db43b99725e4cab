"""SHARPs whose names, keywords or pixels were changed on the way to the user's folder."""
import shutil
from pathlib import Path

import numpy as np
import pytest

import hmi
from program import run, summary
from records import datasums, edit, keywords, load, paths

BOX = {"LONDTMIN": 8.5, "LONDTMAX": 11.5, "LATDTMIN": -13.05, "LATDTMAX": -10.95}


@pytest.fixture
def sharp():
    """One record of 100 x 70 pixels in in/, with the JSOC's statistics. Its input record is in right/."""
    hmi.write_cea("in", hmi.spots(30, -12), hmi.observer(TELESCOP="SDO/HMI", **BOX), 30, -12, bias=None)
    for path in paths("in", "*"):
        values, _ = load(path)
        edit(path, DATAMIN=values.min(), DATAMAX=values.max(), DATAVALS=values.size, MISSVALS=0)
        path.rename(f"in/hmi.sharp_cea_720s.7.20110215_000000_TAI.{path.name.split('.')[-2]}.fits")
    assert summary("prep", "in", "-o", "right")["warnings"] == []


def rename(change):
    for path in list(Path("in").iterdir()):
        path.rename(path.with_name(change(path.name)))


def assert_read_as_before():
    assert summary("prep", "in", "-o", "out")["warnings"] == [] and datasums("out") == datasums("right")


@pytest.mark.parametrize("name", [lambda name: name, lambda name: name.split("TAI.")[-1]])
def test_t_rec_that_lost_its_tai(sharp, name):
    for path in paths("in", "*"):
        edit(path, T_REC="2011-02-15 00:00:00", T_OBS="2011-02-14 23:59:54")
    rename(name)
    assert_read_as_before()
    assert keywords("out", "Brllcoe")["T_OBS"] == "2011.02.14_23:59:54.000_TAI"


def test_t_rec_in_utc_stays_utc(sharp):
    for path in paths("in", "*"):
        edit(path, T_REC="2011-02-14T23:59:26")
    assert_read_as_before()


def test_names_without_a_dot(sharp):
    rename(lambda name: name.lower().replace(".", "_"))
    Path("in/list_of_fits").write_text("no FITS file")
    assert_read_as_before()


@pytest.mark.parametrize("word", ["_upscaled", ".v2", " copy", "-cut_2"])
def test_word_after_the_segment(sharp, word):
    rename(lambda name: name.replace(".fits", f"{word}.fits"))
    assert_read_as_before()


def test_added_word_never_takes_the_place_of_the_segment(sharp):
    br = paths("in", "Br")[0]
    for word in ("err_cut", "potential", "smooth"):
        edit(shutil.copy(br, str(br).replace(".fits", f"_{word}.fits")), lambda values: 0.9 * values)
    warning, = summary("prep", "in", "-o", "out")["warnings"]
    assert "Br_smooth.fits" in warning and datasums("out") == datasums("right")
    for path in (br, *paths("in", "Br_smooth")):
        path.unlink()
    assert "without Br" in run("prep", "in", "-o", "none", code=4).stderr


def doubled(values):
    return np.kron(values, np.ones((2, 2)))


@pytest.mark.parametrize("change, cards, fits", [
    (doubled, {}, False), (doubled, {"CRPIX1": 100.5, "CRPIX2": 70.5}, False),
    (doubled, {"CDELT1": 0.015, "CDELT2": 0.015}, False),
    (doubled, {"CRPIX1": 100.5, "CRPIX2": 70.5, "CDELT1": 0.015, "CDELT2": 0.015}, True),
    (lambda values: values[::2, ::2], {}, False), (lambda values: values[20:50, 30:80], {}, False),
    (lambda values: values[20:50, 30:80], {"CRPIX1": 20.5, "CRPIX2": 15.5}, True), (lambda values: values[:68, :96], {}, True)])
def test_header_of_a_cut_or_resized_image(sharp, change, cards, fits):
    for path in paths("in", "*"):
        edit(path, change, **cards)
    warnings = summary("prep", "in", "-o", "out")["warnings"]
    assert warnings == [] if fits else any("Br.fits: its header seems not to fit" in warning for warning in warnings)


@pytest.mark.parametrize("factor, cards, fits",
                         [(0.01, {}, False), (0.5, {"DATAVALS": None}, False), (1e-4, {"BUNIT": "T"}, True),
                          (1.02, {}, True)])
def test_values_scaled_a_second_time(sharp, factor, cards, fits):
    edit(paths("in", "Bt")[0], lambda values: factor * values, **cards)
    warnings = summary("prep", "in", "-o", "out")["warnings"]
    assert warnings == [] if fits else "Bt.fits: its values run from" in warnings[0]
