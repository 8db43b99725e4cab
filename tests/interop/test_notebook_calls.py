"""Maps and arrays in memory give the numbers of their files."""
import doctest
import gc
import importlib
import inspect
import os
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
import sunpy.map
from astropy.io import fits
from astropy.time import Time

import hmi
from program import DOUBLE, ROOT, run, sets
from records import misfit, paths, read, rows_of, save

pytestmark = [pytest.mark.outside,
              pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::sunpy.util.SunpyMetadataWarning")]
SMALL = {"pad.guess": 6}
FIT = {**SMALL, "inversion.method": "fit"}


@pytest.fixture(autouse=True)
def scratch(monkeypatch):
    Path("scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(Path("scratch").resolve()))
    monkeypatch.setattr(tempfile, "tempdir", None)
    return Path("scratch")


def maps_in(folder, segments=("Br", "Bp", "Bt")):
    return {name: [sunpy.map.Map(path) for path in paths(folder, name)] for name in segments}


@pytest.fixture
def maps():
    for k in range(3):
        hmi.write_cea("sharps", hmi.spots(35 + 0.004 * k, -21, 0.25), hmi.observer(12 * k, CUNIT1="deg", CUNIT2="deg"), 35.0,
                      -21.0)
    return maps_in("sharps", ("Br", "Bp", "Bt", "Dopplergram"))


def assert_same_rates(found, expected):
    assert found.colnames == expected.colnames
    for name in ("energy_rate", "helicity_open", "free_energy", "helicity_rate"):
        assert found[name].value == pytest.approx(expected[name].value, rel=1e-9), name


def test_maps_in_any_order_equal_their_files(poynting, maps, scratch):
    poynting.run("sharps", "out", SMALL, "budget")
    series = poynting.from_maps({**maps, "Br": maps["Br"][::-1], "Bt": sunpy.map.Map(maps["Bt"], sequence=True)}, SMALL, "budget")
    assert_same_rates(series.rates, poynting.open("out").rates)
    assert series.rates["terms"][0] == "PD" and series.map("Vlonperp", 1).unit == u.km / u.s
    del series
    gc.collect()
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("preset", [None, "budget"])
def test_real_maps_equal_their_files(poynting, data, preset):
    poynting.run(data / "sharp/6060", "out", preset=preset)
    assert_same_rates(poynting.from_maps(maps_in(data / "sharp/6060"), preset=preset).rates, poynting.open("out").rates)


@pytest.mark.parametrize("change", [lambda each: each.submap([60, 10] * u.pix, top_right=[310, 190] * u.pix),
                                    lambda each: each.resample([280, 170] * u.pix),
                                    lambda each: sunpy.map.Map(each.data / 1e4, {**each.meta, "bunit": "T"})],
                         ids=["cut", "resampled", "tesla"])
def test_maps_that_sunpy_has_changed(poynting, data, change):
    def spot_of(series):
        br = series.map("Brll0")
        rows, cols = np.nonzero(br.data > 800)
        return [float(each) for each in br.wcs.pixel_to_world_values(cols.mean(), rows.mean())]

    given = maps_in(data / "sharp/6060")
    whole = poynting.from_maps(given, preset="budget")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        changed = poynting.from_maps({name: list(map(change, each)) for name, each in given.items()}, preset="budget")
    assert [str(each.message) for each in caught if each.category is RuntimeWarning] == []
    assert spot_of(changed) == pytest.approx(spot_of(whole), abs=0.03)
    assert abs(changed.rates["energy"][-1] - whole.rates["energy"][-1]) < 0.5 * whole.rates["energy_unc"][-1]


def test_messages_name_the_argument(poynting, maps, scratch):
    for given, error, words in [({"Br": maps["Br"]}, ValueError, r'maps\["Br"\]\[0\].*incomplete without Bp, Bt'),
                                ({**maps, "Bp": ["a.fits"]}, TypeError, r'maps\["Bp"\]'),
                                ({name: each[0] for name, each in maps.items()}, ValueError, "only one time"),
                                (maps["Br"], TypeError, "dictionary")]:
        with pytest.raises(error, match=words):
            poynting.from_maps(given)
    with pytest.raises(ValueError, match="did you mean 'pdfi.bmin'"):
        poynting.from_maps(maps, {"bmin": 1})
    assert list(scratch.iterdir()) == []
    maps["Bp"][2] = sunpy.map.Map(maps["Bp"][2].data, maps["Bp"][2].meta, mask=np.ones(maps["Bp"][2].data.shape, bool))
    with pytest.warns(RuntimeWarning, match=r'maps\["Bp"\]\[2\]: it is blank'):
        assert len(poynting.from_maps(maps, SMALL)) == 1


def turning_spot():
    y, x = np.mgrid[-40:41, -50:51] * 360.0
    spot = np.repeat([2000 * np.exp(-(x * x + y * y) / 4000 ** 2)], 3, axis=0)
    return (0 * spot, 0 * spot, spot), {"vx": -1e-5 * y + 0 * spot, "vy": 1e-5 * x + 0 * spot}


def test_arrays_of_a_turning_spot_give_its_helicity_in_any_units(poynting):
    b, v = turning_spot()
    plain = poynting.from_arrays(*b, [0, 600, 1200], 360, {"pdfi.bmin": 1, "pdfi.terms": "PF"}, **v).rates
    assert plain["helicity_open_rate"].to_value("Mx2/s") == pytest.approx(-1e-5 * (2000 * np.pi * 4e8 ** 2) ** 2 / (2 * np.pi),
                                                                          rel=0.02)
    for times in ([0, 10, 20] * u.min, Time("2020-01-01") + [0, 10, 20] * u.min):
        other = poynting.from_arrays(*(part / 1e4 * u.T for part in b), times, 0.36 * u.Mm,
                                     {"pdfi.bmin": 1e-4 * u.T, "pdfi.terms": "PF"},
                                     **{name: 1e3 * part * u.m / u.s for name, part in v.items()}).rates
        assert_same_rates(other, plain)
    assert abs(other["start"][0] - times[0]) < 1 * u.ms


def test_a_simulation_needs_one_call(poynting):
    with fits.open(ROOT / "tests/data/mhd/emerging.fits") as file:
        b = [file[name].data[:3] * file[name].header.get("STEP", 1) for name in ("BX", "BY", "BZ")]
    for k in range(3):
        for name, cube in zip(("bx", "by", "bz"), b):
            save(f"in/{name}_{k}.fits", cube[k].astype(float),
                 {"CUNIT1": "km", "CUNIT2": "km", "CDELT1": 364, "CDELT2": 364, "TIME": 720 * k})
    poynting.run("in", "out", FIT)
    assert_same_rates(poynting.from_arrays(*b, [0, 720, 1440], 364, FIT).rates, poynting.open("out").rates)


@pytest.mark.parametrize("change, words",
                         [({"by": np.zeros((3, 5, 5))}, "by has the shape"), ({"times": [0, 1]}, "times has the shape"),
                          ({"times": [0, 9, 4]}, "times must rise"), ({"dx": 3 * u.s}, "dx is in 's'"),
                          ({"dx": -1}, "dx is -1"), ({"bx": np.zeros((81, 101))}, r"\[time, y, x\]"),
                          ({"settings": {"cadence": 2 * u.km}}, "cadence is in 'km'")])
def test_bad_arrays_are_refused(poynting, scratch, change, words):
    with pytest.raises(ValueError, match=words):
        poynting.from_arrays(**{**dict(zip(("bx", "by", "bz"), turning_spot()[0])), "times": [0, 9, 18], "dx": 360, **change})
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("call", ["poynting.from_arrays(*b, 720 * np.arange(40), 360, preset='budget')",
                                  "poynting.flct(*np.tile(b[0, :2], (5, 5)), 1, 1, 100)"])
def test_ctrl_c_stops_a_long_call(poynting, scratch, call):
    script = f"""import numpy as np, astropy.io.fits, poynting
b = np.random.default_rng(1).normal(0, 900, (3, 40, 200, 200))
try:
    print(flush=True)
    {call}
except KeyboardInterrupt:
    print("stopped")"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True,
                          env={**os.environ, "PYTHONPATH": str(ROOT / "share/python")}) as process:
        process.stdout.readline()
        time.sleep(1.5)
        process.send_signal(signal.SIGINT)
        try:
            # Left alone, either call takes many minutes.
            assert process.communicate(timeout=90)[0] == "stopped\n" and list(scratch.iterdir()) == []
        finally:
            process.kill()


def test_a_progress_bar_shows_on_request(poynting, clean, capsys):
    poynting.run(clean / "in", "quiet", SMALL)
    assert capsys.readouterr().err == ""
    poynting.run(clean / "in", "shown", SMALL, progress=True)
    assert "/5 " in capsys.readouterr().err


def test_regions_is_the_table_of_a_survey(poynting, clean):
    poynting.run(clean / "in", "out", {**SMALL, "cadence": 12 * u.min}, "survey")
    run("report", "out", "-o", "report")
    row, = rows_of("report/regions.csv")
    for table in (poynting.regions("report"), poynting.regions("out")):
        assert table["winding"][0] == float(row["winding_km4"]) * u.km ** 4 and table["region"][0] == 90000
        assert (table["end"] - table["start"]).sec == pytest.approx(3600) and table["peak_unsigned_flux"].unit == u.Mx
    series = poynting.open("out")
    assert series.rates["winding_rate"].unit == u.km ** 4 / u.s
    assert series.rates["energy"][-1].value == pytest.approx(float(row["energy_erg"]))
    with pytest.raises(KeyError, match="output.segments"):
        series.map("Srll")
    with pytest.raises(ValueError, match="no regions.csv"):
        poynting.regions(clean / "in")


def test_units_of_maps_are_astropys_own(poynting, clean):
    series = poynting.open(clean / "out")
    for name, unit in {"Brll0": u.G, "Elonpdfi": u.V / u.cm, "Srll": u.erg / u.cm ** 2 / u.s, "Hmll": u.Mx ** 2 / u.cm ** 2 / u.s,
                       "dElondr": u.V / u.cm ** 2}.items():
        for found in (series.map(name).unit, series.array(name).unit):
            assert found.to(unit) == pytest.approx(1, rel=1e-12) and str(found)[0].isalpha(), name


@pytest.fixture
def images():
    with fits.open(ROOT / "tests/data/reference/flct.fits") as file:
        return file["F1"].data, file["F2"].data


@pytest.mark.parametrize("name, sigma, more", [
    ("S5", 5, {}), ("S3", 3, {}), ("S7P5", 7.5, {}), ("S20", 20, {}), ("KR", 5, {"kr": 0.25}), ("BIAS", 5, {"biascor": True}),
    ("THR", 5, {"thresh": 200}), ("PC", 5, {"thresh": 200, "pc": True, "latmin": np.radians(38), "latmax": 40.67 * u.deg})])
def test_flct_gives_the_originals_arrays(poynting, data, name, sigma, more):
    with fits.open(data / "golden/flct.fits") as file:
        vx, vy, vm = poynting.flct(file["F1"].data, file["F2"].data, 4, 10, sigma, **more)
        assert max(np.abs(found / 2.5 - file[f"{name}_{axis}"].data).max() for axis, found in (("VX", vx), ("VY", vy))) < 1e-8
        assert ((vm == 1) == (file[f"{name}_VX"].data != 0)).mean() > 0.999


def test_flct_marks_what_it_tracked_and_interpolated(poynting, images):
    whole = poynting.flct(*images, 1, 1, 5)[0]
    strong = np.abs(images[0] + images[1]) / 2 >= 0.3 * np.abs(images).max()
    assert (poynting.flct(*images, 1, 1, 5, thresh=0.3)[2] == strong).all() and not strong.all()
    assert poynting.flct(*images, 1, 1, 5, thresh=0.3, absflag=True)[2].mean() > strong.mean()
    for interp in (False, True):
        vx, _, vm = poynting.flct(*images, 1, 1, 5, skip=3, interp=interp)
        assert vx[::3, ::3] == pytest.approx(whole[::3, ::3], abs=1e-9) and set(vm[::3, ::3].flat) == {1}
        assert set(vm[1::3].flat) == {0.5 * interp} and vx[1::3].any() == interp
    one = poynting.flct(images[0], np.roll(images[0], 2, axis=1), 1 * u.min, 0.3 * u.Mm, 0)
    assert np.ravel(one) == pytest.approx([10, 0, 1], abs=1e-6)


@pytest.mark.parametrize("more",
                         [{"order": "column"}, {"skip": 3, "xoff": 1}, {"skip": 0}, {"kr": 25}, {"deltat": 0}, {"sigma": 0.5},
                          {"pc": True, "latmax": 40}, {"image2": np.ones((7, 7))}])
def test_flct_ignores_no_argument(poynting, images, more):
    with pytest.raises(ValueError, match=list(more)[-1]):
        poynting.flct(**{"image1": images[0], "image2": images[1], "deltat": 1, "deltas": 1, "sigma": 5, **more})


def test_tracking_of_normalised_images_warns(poynting, images):
    solver = poynting.Solver(poynting.Grid.cartesian(*np.subtract(images[0].shape, 1), 1, 1))
    with pytest.warns(RuntimeWarning, match="no pixel reaches the threshold"):
        solver.flct(*(image / 1e4 for image in images), 1)


@pytest.mark.parametrize("method, given", [("pdfi", {"terms": "PDI", "iterations": 9, "los_field": "jsoc"}),
                                           ("fit", {"smoothing": 900.0, "fixed": "true"}), ("dave4vm", {"window": 15})])
def test_invert_takes_settings_by_name_and_gives_the_open_totals(poynting, clean, method, given):
    run("run", clean / "in", "-o", "out", "--method", method, *DOUBLE, "--to", "2011.02.15_00:10_TAI",
        *sets(pad__guess=0, pdfi__bmin=300, **{f"{method}__{name}": value for name, value in given.items()}))
    run("report", "out", "-o", "report", "--tables")
    row, = rows_of("report/rates.90000.csv")
    names = "Bloncoe Blatcoe Brllcoe - - Vlosllcoe Lloncoe Llatcoe Lrllcoe".split()
    pair = [poynting.Snapshot(*(None if name == "-" else read(clean / "in", name, k) for name in names)) for k in (0, 1)]
    solver = poynting.Solver(poynting.Grid(37, 44, -15 - 18.5 * 0.03))
    result = solver.invert(pair[0]._replace(b_r=pair[0].b_r / 1e4 * u.T), pair[1], 12 * u.min, method, bmin=0.03 * u.T, **given)
    assert result.helicity_open_rate == pytest.approx(float(row["helicity_open_rate_Mx2_s"]), rel=1e-4)
    assert result.free_energy_rate == pytest.approx(float(row["free_energy_rate_erg_s"]), rel=1e-4)
    assert result.free_energy_rate_unc == (pytest.approx(float(row["free_energy_rate_unc_erg_s"]), rel=1e-4)
                                           if method == "fit" else None)
    kept = result.e_lon[3:]
    del result
    solver.invert(*pair[::-1], 720, method)
    assert misfit(kept, read("out", "Elonpdfi")[3:]) < 1e-4, "a later call must not write into an earlier result"
    with pytest.raises(TypeError, match="colour is no setting"):
        solver.invert(*pair, 720, method, colour=1)
    with pytest.raises(ValueError, match="pdfi.boundary must be flux-imbalance or zero"):
        solver.invert(*pair, 720, method, boundary="open")


def test_every_call_has_an_example_that_runs(poynting, maps):
    run("run", "sharps", "-o", "out", "--preset", "budget", *sets(pdfi__bmin=300))
    bp, bt, br, later_br = (each.data[:69, :99] for each in (maps["Bp"][0], maps["Bt"][0], *maps["Br"][:2]))
    names = {"poynting": poynting, "np": np, "bp": bp, "bt": bt, "br": br, "later_br": later_br,
             "after": poynting.Snapshot(bp, -bt, later_br),
             **{f"{name.lower()}_maps": each for name, each in maps.items()}, **dict(zip(("bx", "by", "bz"), turning_spot()[0]))}
    runner = doctest.DocTestRunner(verbose=False)
    tests = [found for module in "library grid solver potential flct run series budget memory".split()
             for found in sorted(doctest.DocTestFinder().find(importlib.import_module(f"poynting._{module}")),
                                 key=lambda each: each.lineno or 0)]
    for found in tests:
        found.globs = names
        runner.run(found, clear_globs=False)
    assert runner.failures == 0 and runner.tries > 30
    public = [getattr(poynting, name) for name in (*poynting.__all__, "run", "open")]
    calls = [each for each in public if inspect.isfunction(each)] + [
        method for owner in (poynting.Solver, poynting.PotentialField, poynting.Series, poynting.Grid)
        for name, method in inspect.getmembers(owner, inspect.isfunction) if not name.startswith("_")]
    assert [each.__name__ for each in calls if ">>>" not in (each.__doc__ or "")] == []
    assert poynting.__version__ == run("--version").stdout.split()[1]
