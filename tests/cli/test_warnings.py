"""A warning about a result reaches the log, the header, the JSON summary and the report."""
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits

from program import SMALL, run, sets, summary
from records import datasums, edit, keywords, paths, save


def assert_told_everywhere(words):
    assert words in run("run", "in", "-o", "out", *SMALL).stderr
    again = summary("run", "in", "-o", "out", *SMALL)
    assert again["written"] == 0 and any(words in warning for warning in again["warnings"])
    headers = [keywords("out", "Srll", k) for k in range(len(paths("out", "Srll")))]
    assert any(words in value for header in headers for value in header["WARN*"].values())
    run("report", "out", "-o", "report")
    assert words in Path("report/index.html").read_text()


def test_clean_run_has_no_warning(clean):
    assert summary("run", clean / "in", "-o", "out", *SMALL)["warnings"] == [] and "WARN1" not in keywords("out", "Srll")


def test_dropped_doppler_term(inbox):
    for path in paths(inbox, "Vlosllcoe"):
        path.unlink()
    assert_told_everywhere("the D term is dropped")


@pytest.mark.parametrize("words", ["empty mask", "nothing was tracked"])
def test_quiet_sun(inbox, words):
    for path in paths(inbox, "B*"):
        edit(path, lambda values: 0.03 * values)
    assert_told_everywhere(words)


@pytest.mark.parametrize("cards, words", [
    ({"CRVAL1": 120.0}, "90.0 degrees apart"), ({"T_OBS": "2011.02.18_00:48:00_TAI"}, "spans 72.0 hours")])
def test_pair_far_apart(inbox, cards, words):
    for path in paths(inbox, "*", "_010000"):
        edit(path, **cards)
    assert_told_everywhere(words)


def test_images_below_the_threshold():
    for k in range(2):
        save(f"{k}.fits", np.random.default_rng(k).normal(1, 0.1, (30, 30)), {})
    assert "flct.threshold" in summary("flct", "--pair", "0.fits", "1.fits", "-o", "out")["warnings"][0]
    assert "flct.threshold" in keywords("out", "vx")["WARN1"]


@pytest.mark.parametrize("segment, fill", [("Brllcoe", -21474836.48), ("Bloncoe", 1e38), ("Blatcoe", -32768),
                                           ("Brllcoe", -9999), ("Vlosllcoe", 99999.0)])
def test_fill_values_count_as_blank(inbox, segment, fill):
    def with_holes(value):
        return lambda values: np.where(np.arange(values.size).reshape(values.shape) % 97 == 5, value, values)
    edit(paths(inbox, segment)[1], with_holes(np.nan))
    run("run", inbox, "-o", "blank", *SMALL)
    edit(paths(inbox, segment)[1], with_holes(fill))
    assert_told_everywhere("fill values")
    assert datasums("out") == datasums("blank")


@pytest.mark.parametrize("segment", ["Brllcoe", "Blatcoe", "Vlosllcoe"])
def test_fill_values_in_our_own_record_with_a_fresh_checksum(inbox, segment):
    for value, folder in ((np.nan, "blank"), (-9999, "filled")):
        with fits.open(paths(inbox, segment)[1], memmap=False) as hdus:
            hdus[1].data[16:22, 20:26] = value
            hdus.writeto(paths(inbox, segment)[1], overwrite=True, checksum=True)
        assert ("fill values" in run("run", inbox, "-o", folder, *SMALL).stderr) == (folder == "filled")
    assert datasums("filled") == datasums("blank")


def test_gauss_labelled_as_tesla(inbox):
    edit(paths(inbox, "Brllcoe")[1], BUNIT="T")
    assert_told_everywhere("which is physically impossible")


def test_tesla_labelled_as_gauss():
    save("bz.fits", np.linspace(-0.2, 0.2, 100).reshape(10, 10), {})
    assert "tesla" in run("potential", "bz.fits", "-o", "out", *sets(cartesian__dx=100, potential__layers=4)).stderr
