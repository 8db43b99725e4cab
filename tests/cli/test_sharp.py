"""prep on CEA SHARPs."""
from pathlib import Path

import numpy as np
import pytest

import hmi
from program import run, sets, summary
from records import keywords, load, misfit, paths, read

FIELD = ("Bloncoe", "Blatcoe", "Brllcoe")


def test_the_papers_region(data):
    sharp = data / "sharp/377"
    run("prep", sharp, "-o", "out")
    br, header = load(paths("out", "Brllcoe")[0])
    lon, lat = hmi.sky(header, br.shape)
    assert (np.abs(br) * np.cos(np.radians(lat))).sum() == pytest.approx(np.abs(read(sharp, "Br")).sum(), rel=0.005)
    along = sum(read("out", name) * read("out", "L" + name[1:]) for name in FIELD)
    seen = br != 0
    assert np.corrcoef(along[seen], hmi.sampled(sharp, "magnetogram")(lon, lat)[seen])[0, 1] > 0.993
    assert header["DOPPBIAS"] == pytest.approx(150, abs=10) and header["DOPPNPIX"] == pytest.approx(860, rel=0.1)
    assert header["CGEMNUM"] == 11158 and len(paths("out", "*_err")) == 3


def test_the_energy_rate_of_ar_12441(data):
    records = summary("run", data / "sharp/6060", "-o", "out")["records"]
    assert [round(record["SRTOT"] / 1e26, 1) for record in records] == [-1.8, -1.8]
    assert keywords("out", "Srll")["PDFITERM"] == "PFI"


@pytest.mark.parametrize("lon0, lat0", [(-25.0, 35.0), (55.0, -20.0)])
def test_field_and_doppler_land_in_their_places(lon0, lat0):
    source = hmi.spots(lon0 + 0.2, lat0, 0.3)
    hmi.write_cea("in", source, hmi.observer(), lon0, lat0, (100, 140), bias=210)
    run("prep", "in", "-o", "out", *sets(prep__doppler_bias=200))
    field = np.array([read("out", name) for name in FIELD])
    assert misfit(field, source(*hmi.sky(keywords("out", "Brllcoe"), field[0].shape))) < 1e-4
    assert np.abs(read("out", "Vlosllcoe")[10:-10, 10:-10] - 10).max() < 0.01


def test_bias_is_measured_or_taken_from_a_table():
    for k in range(2):
        hmi.write_cea("in", hmi.spots(25, -10, 0.8), hmi.observer(12 * k), 25.0, -10.0, bias=150)
    assert summary("prep", "in", "-o", "out")["records"][0]["DOPPBIAS"] == pytest.approx(150, abs=0.01)
    Path("bias.csv").write_text("T_REC,DOPPBIAS\n2011.02.15_00:00:00_TAI,100\n")
    assert "no bias for that time" in run("prep", "in", "-o", "out", *sets(prep__bias_table="bias.csv"), code=3).stderr
    assert read("out", "Vlosllcoe")[30, 30] == pytest.approx(50, abs=0.01)
    hmi.write_cea("quiet", lambda lon, lat: np.array([lon, lon, lon]), hmi.observer(), 25.0, -10.0)
    assert "too few" in run("prep", "quiet", "-o", "other").stderr


@pytest.mark.parametrize("minutes, flips, undone", [(12, "auto", True), (60, "auto", False), (60, "true", True),
                                                    (12, "false", False)])
def test_flips_are_undone_at_the_right_cadence(minutes, flips, undone):
    for k in range(5):
        field = np.array([-800 if k == 2 else 800, 0, 100.0])[:, None, None]
        hmi.write_cea("in", lambda lon, lat: field + 0 * lon, hmi.observer(minutes * k, lat=0.0), 20.0, 0.0, bias=None)
    run("prep", "in", "-o", "out", *sets(prep__flips=flips))
    assert read("out", "Bloncoe", 2)[35, 50] == pytest.approx(800 if undone else -800, abs=1)
