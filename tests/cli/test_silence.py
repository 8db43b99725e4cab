"""A request that has no effect, and a result that means little, never pass without a word."""
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

import hmi
from program import SMALL, run, sets, summary
from records import edit, keywords, load, paths, save, save_dipole


def idle(*words):
    return [text.split()[1] for text in summary(*words, "-o", "out", "--dry-run")["warnings"] if text.startswith("--set")]


@pytest.mark.parametrize("command, used, unused", [
    ("run", {"flct.sigma": 4, "pad.guess": 6, "pdfi.los_field": "jsoc", "gaps": "bridge", "output.compress": "true",
             "uncertainty.samples": 0, "budget.areas": "[]"},
     {"dave4vm.window": 9, "uncertainty.seed": 2, "prep.flips": "false", "potential.layers": 4, "output.fitted": "true",
      "inversion.faraday": "false", "cartesian.dx": 1, "maps.location": "cells"}),
    ("run", {"inversion.method": "fit", "fit.smoothing": 500, "pdfi.bmin": 200, "output.fitted": "true"},
     {"flct.sigma": 4, "pdfi.iterations": 3}),
    ("potential", {"potential.source_surface": 2.5, "output.precision": "float64"},
     {"potential.height": 100, "potential.max_height": 10, "potential.bh_weight": 0.2, "gaps": "bridge"}),
    ("pad", {"pad.guess": 6}, {"output.precision": "float32", "pdfi.bmin": 1})])
def test_setting_without_effect_is_named(clean, command, used, unused):
    assert idle(command, clean / "in", *sets(**used, **unused)) == sorted(unused)


def test_settings_file_serves_many_commands(clean):
    Path("all.json").write_text('{"potential": {"layers": 4}, "dave4vm": {"window": 9}}')
    assert idle("run", clean / "in", "-c", "all.json", "--preset", "jsoc") == []


def test_settings_of_full_discs_and_of_doppler_data_need_them():
    hmi.write_cea("in", hmi.spots(30, 10), hmi.observer(), 30.0, 10.0)
    patch = sets(prep__centre="30,10", prep__size="20,20", prep__reference_time=0, prep__doppler_bias=100)
    assert idle("prep", "in", *patch) == ["prep.centre", "prep.reference_time", "prep.size"]
    paths("in", "Dopplergram")[0].unlink()
    assert "prep.doppler_bias" in idle("prep", "in", *patch)


def header_warnings(folder, segment):
    return " ".join(keywords(folder, segment)["WARN*"].values())


def test_zeros_and_a_failed_calibration_reach_the_header():
    hmi.write_cea("in", hmi.spots(30, 10), hmi.observer(), 30.0, 10.0)
    edit(paths("in", "Br")[0], lambda values: values * (np.arange(values.shape[1]) > values.shape[1] // 2))
    run("prep", "in", "-o", "out")
    assert "blocks of exact zeros" in header_warnings("out", "Brllcoe")
    assert "Doppler bias rests on only" in header_warnings("out", "Brllcoe")


def test_open_flux_on_thick_layers():
    save_dipole("smooth.fits")
    values, header = load("smooth.fits")
    save("rough.fits", values + 300 * np.random.default_rng(1).standard_normal(values.shape), header)
    assert summary("trace", "smooth.fits", "-o", "smooth", *sets(potential__layers=40))["warnings"] == []
    run("trace", "rough.fits", "-o", "rough", *sets(potential__layers=3))
    assert "raise potential.layers" in header_warnings("rough", "Open")


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "#WERT!", "#NAME?"])
def test_failed_formula_is_no_comment(cell):
    Path("seeds.csv").write_text(f"lon,lat,height\n# NOTE! a comment\n{cell},10,0\n")
    assert f"line 3: '{cell}'" in run("trace", save_dipole("map.fits"), "--seeds", "seeds.csv", "-o", "out", code=2).stderr


def test_flct_beside_missing_pixels():
    random = np.random.default_rng(3)
    first = ndimage.gaussian_filter(random.standard_normal((50, 60)), 1.5, mode="wrap")
    for name, image in {"a": first, "b": ndimage.shift(first, (0, 0.4), mode="grid-wrap")}.items():
        save(f"{name}.fits", np.where(np.arange(60) < 10, np.nan, 5e4 + 1e4 * image), {})
    assert "beside pixels without data" in summary("flct", "--pair", "a.fits", "b.fits", "-o", "out")["warnings"][0]
    shifts = load("out/flct.vx.fits")[0]
    assert np.isnan(shifts[:, 10:20]).all() and np.median(shifts[:, 20:50]) == pytest.approx(0.4, abs=0.1)


def test_flct_on_the_flat_peaks_of_real_images(data):
    result = summary("flct", "--pair", *paths(data / "sharp/6060", "Br")[:2], "-o", "out", *sets(flct__threshold=0))
    longest = np.maximum(*(np.abs(load(f"out/flct.{name}.fits")[0]) for name in ("vx", "vy")))
    assert f"longer than its window at {(longest > 20).sum()} pixels" in result["warnings"][0]


def test_summary_counts_and_places_each_problem(inbox):
    path = paths(inbox, "Brllcoe")[-1]
    path.write_bytes(path.read_bytes()[:2000])
    result = summary("run", inbox, "-o", "out", *SMALL, code=3)
    assert result["failed"] == 1 and result["problems"] == [
        {"severity": "error", "region": 90000, "time": "2011.02.15_01:00:00.000_TAI", "message": result["errors"][0]}]


def test_messages_fit_the_case(clean):
    assert run("help", "run").stdout == run("run", "--help").stdout and run("help").stdout == run("--help").stdout
    assert run("info", "--quick", clean / "in").stderr == ""
    Path("exports").mkdir()
    Path("exports/series.nc").touch()
    assert "no FITS file, only others such as exports/series.nc" in run("info", "exports", code=4).stderr
    assert "this command needs the cubes" in run("export", clean / "in", "-o", "out", "--format", "vtk", code=4).stderr
    said = run("run", clean / "in", "-o", "out", "--dry-run", "--from", "2011-02-15T00:30").stderr
    assert "is read as 2011-02-15T00:30:00.000 UTC, which is 2011.02.15_00:30:34.000_TAI" in said
    shutil.copytree(clean / "in", "mixed")
    edit(paths("mixed", "Bloncoe")[0], lambda values: values[1:])
    assert "download" not in run("run", "mixed", "-o", "out", *SMALL, code=3).stderr
