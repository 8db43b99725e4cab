"""Bad records are named, and left out on request. Good ones are left alone."""
import csv
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import hmi
from program import SMALL, run, sets, summary, written
from records import datasums, digests, edit, load, misfit, paths, read, save, time_of, wedge_header

FIELD = ("Bloncoe", "Blatcoe", "Brllcoe")


def warnings_in(result):
    return [line for line in result.stderr.splitlines() if line.startswith("warning")]


@pytest.mark.parametrize("cards, words", [({"QUALITY": 0x10480}, None), ({"QUALITY": 0x400, "QUAL_S": 0x220}, "an eclipse"),
                                          ({"QUALITY": 0x4000}, "stabiliser"), ({"QUALITY": 0x2}, "not known")])
def test_quality_bits_are_explained_unless_harmless(inbox, poynting, cards, words):
    for path in paths(inbox, "*", "_002400_"):
        edit(path, **cards)
    logged = warnings_in(run("run", inbox, "-o", "out", *SMALL))
    run("report", "out", "-o", "report")
    if words is None:
        assert logged == [] and poynting.open("out").rates.meta["warnings"] == []
        assert "QUALITY" not in Path("report/index.html").read_text()
        return
    assert len(logged) == 1 and words in logged[0] and "00:24" in logged[0] and words in Path("report/index.html").read_text()
    with pytest.warns(RuntimeWarning, match=words):
        assert words in poynting.open("out").rates.meta["warnings"][0]


def test_each_kind_of_warning_is_printed_once_and_all_are_kept(inbox):
    for path in paths(inbox, "*"):
        edit(path, QUALITY=0x200)
    line, = warnings_in(run("run", inbox, "-o", "out", *SMALL))
    assert "[6 times in all: 2011.02.15_00:00:00, 00:12:00" in line and line.endswith("01:00:00]")
    assert len(warnings_in(run("run", inbox, "-o", "verbose", "-v", *SMALL))) == 6
    assert len(summary("run", inbox, "-o", "out", *SMALL)["warnings"]) == 6
    run("report", "out", "-o", "report")
    assert Path("report/index.html").read_text().count("an eclipse") == 1


@pytest.mark.parametrize("method, count", [("pdfi", 1), ("fit", 0), ("dave4vm", 0)])
def test_real_series_warns_only_of_a_term_that_is_dropped(data, method, count):
    result = run("run", data / "sharp/6060", "-o", "out", *sets(inversion__method=method))
    assert len(warnings_in(result)) == count and "HMTOT" not in result.stderr and "energy rate" in result.stderr


def without(folder, when, name="without"):
    return shutil.copytree(folder, name, ignore=shutil.ignore_patterns(*(f"*_{text}00_*" for text in when)))


@pytest.mark.parametrize("cards, setting", [
    ({"QUAL_S": 0x220}, "clean.quality=reject"), ({}, "clean.exclude=2011.02.15_00:24_TAI,2011-02-15T00:36"),
    ({}, 'clean.exclude=[["2011.02.15_00:20_TAI", "2011.02.15_00:36_TAI"]]')])
def test_record_that_is_left_out_counts_as_missing(inbox, cards, setting):
    for path in paths(inbox, "*", "_002400_") + paths(inbox, "*", "_003600_"):
        edit(path, **cards)
    options = [*SMALL, *sets(gaps=3600)]
    run("run", without(inbox, ["0024", "0036"]), "-o", "right", *options)
    run("run", inbox, "-o", "out", *options)
    result = run("run", inbox, "-o", "out", *options, "--set", setting)
    assert datasums("out") == datasums("right") and ("an eclipse" in result.stderr) == bool(cards)


def test_excluded_time_without_a_record_is_named(inbox):
    assert "has no record then" in run("run", inbox, "-o", "out", *SMALL, *sets(clean__exclude="2011.02.15_00:30_TAI")).stderr


def left_out(folder):
    """The hour and minute of each record that the report lists, with the reason."""
    run("report", folder, "-o", f"{folder}-report", "--tables")
    with next(Path(f"{folder}-report").glob("left_out.*.csv")).open() as file:
        return {row["t_rec"][11:16]: row["reason"] for row in csv.DictReader(file)}


def test_folder_remembers_why_a_record_has_no_result():
    run("synth", "-o", "in", "--size", 40, "--records", 11)
    whole = shutil.copytree("in", "whole")
    paths("in", "Blatcoe", "_002400_")[0].unlink()
    damaged = paths("in", "Brllcoe", "_003600_")[0]
    damaged.write_bytes(damaged.read_bytes()[:-4000] + bytes(4000))
    edit(paths("in", "Brllcoe", "_012400_")[0], lambda values: np.nan * values)
    edit(paths("in", "Brllcoe", "_010000_")[0], QUALITY=0x800)
    options = [*SMALL, *sets(clean__quality="reject", clean__exclude="2011.02.15_02:00_TAI")]
    reasons = {"00:24": "incomplete", "00:36": "damaged", "01:24": "blank", "01:00": "bad quality", "02:00": "excluded"}
    for shard in ("0/2", "1/2"):
        run("run", "in", "-o", "out", "--shard", shard, *options, code=(0, 3))
    run("prep", "in", "-o", "prepared", *options, code=3)
    run("run", "prepared", "-o", "staged", *SMALL)
    assert left_out("out") == left_out("staged") == reasons
    run("report", "out", "-o", "page")
    assert all(words in Path("page/index.html").read_text() for words in ("bad quality", "Record left out"))
    run("run", whole, "-o", "out", *options)
    assert left_out("out") == {"02:00": "excluded"}


def write_harp(folder, boxes):
    """Spots that move west by a third of a pixel a record. Each box is (pixels west, pixels north, shape)."""
    for k, (west, north, shape) in enumerate(boxes):
        keys = hmi.observer(12 * k, lon=20 - 0.11 * k, OMEGA_DT=13.2)
        hmi.write_cea(folder, hmi.spots(30 + 0.01 * k, -12, 0.25), keys, 30 + 0.03 * west, -12 + 0.03 * north, shape)


@pytest.mark.parametrize("method", ["pdfi", "dave4vm"])
@pytest.mark.parametrize("box", [(2, 0, (70, 100)), (-3.4, 1.3, (70, 100)), (0, 0, (76, 106)), (1.5, -0.5, (71, 103))])
def test_box_that_moves_or_grows_gives_the_rates_of_one_that_stays(method, box):
    write_harp("still", 4 * [(0, 0, (70, 100))])
    write_harp("moved", 2 * [(0, 0, (70, 100))] + 2 * [box])
    options = sets(inversion__method=method, prep__doppler_bias=150)
    run("run", "still", "-o", "right", *options)
    run("run", "moved", "-o", "out", *options)
    for k in range(3):  # The net flux of a drift is near zero, so its upward and downward parts are compared.
        for sign in (1, -1):
            found, right = (np.maximum(sign * read(folder, "Srll", k), 0).sum() for folder in ("out", "right"))
            assert found == pytest.approx(right, rel=0.03)
    run("prep", "moved", "-o", "prepared", *sets(prep__doppler_bias=150))
    assert summary("run", "prepared", "-o", "staged", *options[:2])["warnings"] == []
    assert misfit(read("staged", "Srll", 1), read("out", "Srll", 1)) < 1e-6


def test_input_records_cut_by_coordinates_are_paired_where_they_overlap(clean):
    for name, start in (("same", 2), ("cut", 0)):
        shutil.copytree(clean / "in", name, ignore=shutil.ignore_patterns("*_00[2-9]*", "*_01*"))
        for when, first, end in (("_000000_", start, 43), ("_001200_", 2, 43 + 2 - start)):
            for path in paths(name, "*", when):
                edit(path, lambda values: values[:, first:end], CRPIX1=load(path)[1]["CRPIX1"] - first)
        run("run", name, "-o", f"{name}-out", *SMALL, *sets(inversion__method="dave4vm"))
    assert datasums("cut-out") == datasums("same-out")


def test_corrected_longitude_moves_nothing():
    write_harp("in", 2 * [(0, 0, (70, 100))])
    options = sets(prep__doppler_bias=150)
    run("run", "in", "-o", "right", *options)
    for path in paths("in", "*", "_0012"):
        header = load(path)[1]
        edit(path, CRVAL1=header["CRVAL1"] - 0.0819, CRLN_OBS=header["CRLN_OBS"] - 0.0819, CALVER64=1 << 28)
    assert summary("run", "in", "-o", "out", *options)["warnings"] == []
    assert misfit(read("out", "Srll"), read("right", "Srll")) < 1e-6


def test_running_mean_is_a_fitted_line_beside_ends_gaps_and_holes():
    minutes, rng = np.array([0, 12, 24, 36, 48, 72, 84]), np.random.default_rng(1)
    cubes = {name: 500 + 100 * rng.standard_normal((7, 8, 9)) for name in FIELD}
    for cube in cubes.values():
        cube[2, 3, 3] = np.nan
    for k, minute in enumerate(minutes):
        for name, cube in cubes.items():
            save(f"in/{k}.{name}.fits", cube[k], {**wedge_header((8, 9), 0, 1, 1, (7, 8)), "T_REC": time_of(minute)})
    run("prep", "in", "-o", "out", *sets(clean__mean=3600))
    for k, minute in enumerate(minutes):
        for place in ((3, 3), (5, 1)):
            values = cubes["Blatcoe"][(slice(None), *place)]
            used = (abs(minutes - minute) <= 30) & np.isfinite(values)
            expected = np.polyfit(minutes[used] - minute, values[used], 1)[1] + 0 * values[k]
            assert read("out", "Blatcoe", k)[place] == pytest.approx(expected, rel=1e-12, nan_ok=True)
    run("prep", "out", "-o", "again", *sets(clean__mean=3600))
    assert datasums("again") == datasums("out")


COUNT = 13
SPOILERS = {"slip": lambda b: np.roll(b, 1, 2), "dimmed": lambda b: 0.88 * b, "reversed": lambda b: b * [[[1]], [[1]], [[-1]]],
            "no horizontal field": lambda b: b * [[[0.05]], [[0.05]], [[1]]],
            "mirrored azimuth": lambda b: b * [[[1]], [[-1]], [[1]]]}


def write_series(folder, spoil=lambda k, b: b, minutes=12, count=COUNT, seed=1):
    """Twisted spots that drift and grow, with noise."""
    for k in range(count):
        y, x = np.mgrid[-40:41, -50:51] - np.array([0.1, 0.3])[:, None, None] * k * minutes / 12
        b = sum(sign * (1 + 0.002 * k * minutes / 12) * np.exp(-((x - at) ** 2 + y * y) / 150) * np.array([
            130 * (x - at) - 90 * y, 130 * y + 90 * (x - at), 2200 + 0 * x]) for sign, at in ((1, -22), (-1, 12)))
        b = spoil(k, b + 30 * np.random.default_rng([seed, k]).standard_normal(b.shape))
        for name, values in zip(FIELD, b):
            save(f"{folder}/{k}_{k * minutes // 60:02}{k * minutes % 60:02}00_TAI.{name}.fits", values,
                 {**wedge_header(values.shape, 0, 2.4, 3, (80, 100)), "T_REC": time_of(minutes * k)})
    return folder


QUICK = [*SMALL, *sets(inversion__method="dave4vm")]


@pytest.mark.parametrize("flaw", SPOILERS)
def test_outlier_is_named_by_run_and_by_report(flaw):
    write_series("in", lambda k, b: SPOILERS[flaw](b) if k == 5 else b)
    for words in (["run", "in", "-o", "out", *QUICK], ["run", "in", "-o", "out", *QUICK],
                  ["report", "out", "-o", "report", "--tables"]):
        line, = warnings_in(run(*words))
        assert "01:00:00.000_TAI differs from its neighbours" in line


@pytest.mark.parametrize("count, bad", [(2, 1), (3, 1), (3, 2)])
def test_slip_in_a_short_series_is_named(count, bad):
    write_series("in", lambda k, b: np.roll(b, 3, 2) if k == bad else b, count=count)
    line, = warnings_in(run("run", "in", "-o", "out", *QUICK))
    assert f"at {time_of(12 * bad)[:19]}" in line and "position" in line


CLEANING = sets(clean__outliers="reject", clean__flips=4320, clean__mean=3600, gaps=7200)


@pytest.mark.parametrize("flaw, bad", [*((flaw, 5) for flaw in SPOILERS), ("slip", 0), ("dimmed", 1), ("dimmed", COUNT - 1)])
def test_rejected_outlier_gives_the_results_of_an_excluded_one(flaw, bad):
    write_series("in", lambda k, b: SPOILERS[flaw](b) if k == bad else b)
    line, = warnings_in(run("run", "in", "-o", "out", *QUICK, *CLEANING))
    run("run", "in", "-o", "right", *QUICK, *CLEANING, *sets(clean__exclude=time_of(12 * bad), clean__outliers="warn"))
    assert "is left out" in line and left_out("out") == {time_of(12 * bad)[11:16]: "outlier"}
    assert datasums("out") == datasums("right")


@pytest.mark.parametrize("options", [QUICK, SMALL])
def test_lasting_step_costs_one_pair_and_nothing_reaches_across_it(options):
    write_series("in", lambda k, b: np.roll(b, 2, 1) if k > 6 else b)
    assert "no pair spans that step" in run("run", "in", "-o", "out", *options, *CLEANING).stderr
    for part in (["00:00", "01:12"], ["01:24", "02:24"]):
        run("run", "in", "-o", part[0], *options, *CLEANING,
            *sets(clean__exclude=json.dumps([[f"2011.02.15_{end}_TAI" for end in part]])))
    assert datasums("out") == {**datasums("00:00"), **datasums("01:24")} and left_out("out") == {}


@pytest.mark.parametrize("minutes, change", [
    (60, lambda k, b: b), (12, lambda k, b: b * min(0.2 * 1.25 ** k, 1.5)),
    (12, lambda k, b: b * np.where((abs(np.arange(101) - 45) < 8) & (k > 5), [[[1.4]], [[1.4]], [[1]]], 1))],
                         ids=["hourly", "emergence", "flare"])
def test_the_suns_own_changes_are_no_outliers(minutes, change):
    write_series("in", change, minutes, count=9)
    assert summary("run", "in", "-o", "out", *QUICK, *CLEANING)["warnings"] == [] and len(paths("out", "Srll")) == 8


@pytest.mark.parametrize("options", [QUICK, SMALL])
def test_shards_threads_and_late_records_give_the_bytes_of_one_run(options):
    write_series("all", lambda k, b: 0.8 * b if k in (7, 12) else b, count=22)
    options = [*options, *CLEANING]
    run("run", "all", "-o", "right", "-j", 1, *options)
    for shard in (1, 0, 2, 1):
        Path("sharded/.poynting/index.json").unlink(missing_ok=True)
        run("run", "all", "-o", "sharded", "--shard", f"{shard}/3", "-j", 3, *options)
    Path("in").mkdir()
    for part in ([0, 1, 2, 3, 4, 5, 7], [12, 13, 14, 20], [8, 6, 21], range(22)):
        for path in (path for k in part for path in Path("all").glob(f"{k}_*")):
            shutil.copy(path, "in")
        run("run", "in", "-o", "late", *options)
    assert digests("sharded") == digests("late") == digests("right") and written("run", "in", "-o", "late", *options) == []
    assert left_out("sharded") == left_out("late") == {"01:24": "outlier", "02:24": "outlier"}


@pytest.mark.parametrize("options", [[], ["--from", time_of(150)]])
@pytest.mark.parametrize("method", ["dave4vm", "pdfi"])
def test_each_record_is_read_and_remapped_once(method, options):
    for k in range(30):
        source = hmi.spots(30 + 0.003 * k, -12, 0.25)
        dimmed = k == 20 and method == "dave4vm"
        hmi.write_cea("in", lambda lon, lat: (0.7 if dimmed else 1) * source(lon, lat), hmi.observer(12 * k), 30, -12, (50, 60),
                      None)
    log = run("run", "in", "-o", "out", "-v", "-j", 1, *SMALL, *CLEANING, *options, *sets(inversion__method=method)).stderr
    for step in ("reading", "remapping"):
        records = re.findall(f"^{step} .*", log, re.M)
        assert len(records) == len(set(records)) >= 29


def test_spot_that_the_edge_cuts_is_named():
    write_series("in", lambda k, b: b[:, :, :62], count=3)
    line, = warnings_in(run("run", "in", "-o", "out", *QUICK))
    assert "edge of the patch" in line


def test_the_vote_keeps_each_line_of_sight():
    for k in range(3):
        hmi.write_cea("sharps", hmi.spots(35, -21), hmi.observer(12 * k), 35.0, -21.0)
    run("prep", "sharps", "-o", "plain")
    run("prep", "sharps", "-o", "voted", *sets(clean__flips=1500))
    for segment in ("Lloncoe", "Llatcoe", "Lrllcoe"):
        assert all(np.array_equal(read("voted", segment, k), read("plain", segment, k)) for k in range(3))
