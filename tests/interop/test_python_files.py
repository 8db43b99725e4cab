"""poynting.run and poynting.open agree with the commands."""
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.table import Table

from program import ROOT, SMALL, run, sets
from records import datasums, keywords, paths, read

pytestmark = pytest.mark.outside


@pytest.mark.parametrize("settings", [{"pad.guess": 6}, {"pad": {"guess": np.int64(6)}}, Path("settings.json")])
def test_run_writes_what_the_command_writes(poynting, clean, inbox, settings):
    Path("settings.json").write_text('{"pad": {"guess": 6}}')
    summary = poynting.run(inbox.rename("-in"), Path("out"), settings, jobs=1)
    assert (summary["exit_code"], summary["written"]) == (0, 5)
    assert datasums("out") == datasums(clean / "out")
    assert poynting.run(paths("-in", "*"), "out", settings)["up_to_date"] == 5


def test_run_raises_what_went_wrong(poynting, inbox):
    with pytest.raises(ValueError, match="did you mean 'pad.guess'"):
        poynting.run(inbox, "out", {"pad.gues": 6})
    with pytest.raises(ValueError, match="converts to G"):
        poynting.run(inbox, "out", {"pdfi.bmin": 0.025 * u.km})
    damaged = paths(inbox, "Brllcoe")[-1]
    damaged.write_bytes(damaged.read_bytes()[:9000])
    with pytest.raises(poynting.RunError, match=damaged.name) as caught:
        poynting.run(inbox, "out", {"pad.guess": 6})
    assert pickle.loads(pickle.dumps(caught.value)).summary["written"] == 4
    assert poynting.run(inbox, "out", {"pad.guess": 6}, check=False)["exit_code"] == 3


def test_rates_are_those_of_the_report_with_a_gap_and_errors(poynting, inbox):
    for path in paths(inbox, "*", "002400"):
        path.unlink()
    with pytest.warns(RuntimeWarning, match="gap"):
        poynting.run(inbox, "out", {"pad.guess": 6, "uncertainty.samples": 2})
    run("report", "out", "-o", "report")
    report = Table.read(next(Path("report").glob("rates.*.csv")))
    with pytest.warns(RuntimeWarning, match="leave out 1 gaps"):
        rates = poynting.open("out").rates
    assert list(rates["time"].utc.isot) == list(report["time_utc"])
    # The report sums the maps, which are in single precision.
    for ours, theirs, unit in [("energy_rate", "energy_rate_erg_s", "erg/s"), ("energy", "energy_erg", "erg"),
                               ("helicity", "helicity_Mx2", "Mx2"), ("gap_before", "gap_before_s", "s"),
                               ("helicity_rate_err", "helicity_rate_err_Mx2_s", "Mx2/s")]:
        assert rates[ours].to_value(unit) == pytest.approx(list(report[theirs]), rel=1e-6), ours
    assert rates["free_energy_err"].to_value("erg") == pytest.approx(list(report["free_energy_err_erg"]))
    assert all(re.sub("(_erg|_Mx2?|_deg)?(_s)?$", "", name, count=1) in rates.colnames for name in report.colnames)


def test_areas_come_with_units(poynting, clean):
    series = poynting.open(clean / "out")
    assert list(series.areas["area"]) == 5 * ["positive"] + 5 * ["negative"]
    halves = series.areas["free_energy"].reshape(2, 5).sum(axis=0)
    assert u.allclose(halves, series.rates["free_energy"]) and halves.unit == u.erg
    assert u.allclose(series.budget([{"name": "all", "lat": [-80, 80]}])["helicity_open"][10:], series.rates["helicity_open"])
    with pytest.raises(ValueError, match="crosses itself"):
        series.budget([{"name": "bow", "polygon": [[0, 0], [1, 1], [1, 0], [0, 1]]}])


def test_rates_need_only_the_headers_of_srll(poynting, clean):
    shutil.copytree(clean / "out", "out", ignore=lambda _, names: [name for name in names if ".Srll." not in name])
    with pytest.warns(RuntimeWarning, match="columns that need the maps are left out"):
        assert poynting.open("out").rates["energy_rate"][0].value == keywords("out", "Srll")["SRTOT"]


@pytest.mark.parametrize("compress", ["false", "true"])
def test_every_segment_is_a_map(poynting, clean, compress):
    run("run", clean / "in", "-o", "out", *SMALL, *sets(output__compress=compress))
    run("potential", "out", "-o", "out", *sets(potential__layers=3))
    series = poynting.open("out")
    assert len(series) == 5 and {"Srll", "Mtell", "Brphot"} < set(series.segments)
    for segment in series.segments:
        image = series.map(segment, -1)
        assert np.array_equal(image.data, read("out", segment, -1))
        assert image.reference_pixel.x.value == keywords("out", segment)["CRPIX1"] - 1
    assert series.map("Elonpdfi").unit == u.V / u.cm and series.map("Brll0").unit == u.G
    assert series.map("Hmll").unit == series.array("Hmll").unit == u.Mx ** 2 / u.cm ** 2 / u.s
    with pytest.raises(KeyError, match="it has .*Srll"):
        series.map("Sr")
    path = series.path("Srll")
    content = bytearray(path.read_bytes())
    content[len(content.rstrip(b"\0")) - 1] ^= 1
    path.write_bytes(content)
    with pytest.raises(poynting.Error, match="checksum"):
        series.map("Srll")


def test_two_methods_are_never_summed(poynting, clean):
    shutil.copytree(clean / "out", "out")
    run("run", clean / "in", "-o", "out", "--from", "2011.02.15_00:40_TAI", *SMALL, *sets(inversion__method="dave4vm"))
    with pytest.raises(ValueError, match="dave4vm.*pdfi.*method="):
        poynting.open("out")
    assert len(poynting.open("out", method="pdfi").rates) == 3
    assert poynting.open("out", method="dave4vm").map("Srll").meta["invmeth"] == "dave4vm"


def test_astropy_and_sunpy_are_optional(poynting, clean):
    script = f"""if True:
        import sys
        sys.path.insert(0, {str(ROOT / "share/python")!r})
        sys.modules["astropy"] = sys.modules["sunpy"] = None
        from poynting import *
        import poynting
        print(poynting.run({str(clean / "in")!r}, "out", {{"pad.guess": 6}})["written"], open.__module__ == "poynting._series")
        poynting.open("out")"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "5 False\n" and "pip install astropy" in result.stderr
