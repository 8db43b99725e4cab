"""The main job, and its stages one by one."""
import json
import shutil

import numpy as np
import pytest

import hmi
from program import DOUBLE, SMALL, run, sets, summary, written
from records import datasums, driven_rate, edit, keywords, load, misfit, paths, read


def sharps(folder, count=6, **options):
    for k in range(count):
        keys = hmi.observer(12 * k, lon=20 - 0.11 * k, **options)
        hmi.write_cea(folder, hmi.spots(359.9 + 0.01 * k, -20), keys, 359.9 + 0.004 * k, -20.0)


@pytest.mark.parametrize("preset", ["default", "jsoc", "anmhd"])
def test_stages_in_a_row_equal_run(preset):
    sharps("0")
    for k, stage in enumerate(["prep", "flct", "pad", "pad", "pdfi"]):
        run(stage, k, "-o", k + 1, "--preset", preset)
    run("run", "0", "-o", "whole", "--preset", preset)
    assert datasums("5") == datasums("whole")
    assert len(datasums("whole")) == 19 * (3 if preset == "jsoc" else 5)
    header = keywords("5", "Srll")
    steps = [header[key].split()[1] for key in header if key.startswith("PRPROC")]
    assert steps == [step for step in ["prep", "flct", "pad", "pdfi"] if (step, preset) != ("pad", "anmhd")]


@pytest.mark.parametrize("stage, source, steps", [
    ("run", "sharps", "reading remapping tracking"), ("prep", "sharps", "reading remapping"),
    ("run", "input", "reading tracking"), ("flct", "input", "reading tracking")])
def test_each_record_is_worked_on_once(stage, source, steps):
    sharps("sharps", 9)
    run("prep", "sharps", "-o", "input")
    words = run(stage, source, "-o", "out", "-v", "-j", 1, *SMALL * (stage == "run")).stderr.split()
    assert {step: words.count(step) for step in steps.split()} == dict.fromkeys(steps.split(), 9)


def test_padded_records_are_tracked_inside(inbox):
    for stage, source, target in (("pad", "in", "a"), ("flct", "a", "ab"), ("flct", "in", "b"), ("pad", "b", "ba")):
        run(stage, source, "-o", target)
    assert datasums("ab") == datasums("ba")


def test_keywords_and_provenance(clean):
    header = keywords(clean / "out", "Elonpdfi")
    assert paths(clean / "out", "Elonpdfi")[0].name == "cgem.pdfi_output.90000.20110215_000600_TAI.Elonpdfi.fits"
    assert (header["T_REC"], header["T_REC1"]) == ("2011.02.15_00:06:00.000_TAI", "2011.02.15_00:12:00.000_TAI")
    assert (header["DATE-OBS"], header["PDFITERM"], header["BUNIT"]) == ("2011-02-15T00:05:26.000", "PDFI", "V/cm")
    assert json.loads(header["PRPARA4"])["pdfi"]["bmin"] == 250
    parents = {header[key]: header[key.replace("PARENT", "PARSUM")] for key in header if key.startswith("PARENT")}
    assert len(parents) == 15
    assert all(load(clean / "in" / name)[1]["DATASUM"] == datasum for name, datasum in parents.items())


def test_terms_add_up_and_drive_the_masked_change(inbox):
    run("run", inbox, "-o", "out", *SMALL, *DOUBLE, *sets(output__terms="true", output__velocity="true"))
    for axis in ("lon", "lat", "rll"):
        total = sum(read("out", f"E{axis}{term}") for term in ("ind", "dop", "flct", "ideal"))
        assert misfit(total, read("out", f"E{axis}pdfi")) < 1e-13
    rate = read("out", "Mcell") * (read("out", "Brll1") - read("out", "Brll0")) / 720
    assert misfit(driven_rate("out", "pdfi"), rate) < 1e-10
    b = np.array([read("in", name, 0) + read("in", name, 1) for name in ("Bloncoe", "Blatcoe", "Brllcoe")])
    header = keywords("out", "Vrllperp")
    v = np.array([read("out", f"V{axis}perp") for axis in ("lon", "lat", "rll")])
    v = v[:, header["MPADB"]:-header["MPADT"], header["NPADL"]:-header["NPADR"]]
    assert np.abs((v * b).sum(axis=0)).max() < 1e-12 * np.abs(v).max() * np.abs(b).max()


def test_gaps_are_skipped_or_bridged_on_request(inbox):
    for path in paths(inbox, "*", "002400"):
        path.unlink()
    assert written("run", inbox, "-o", "out", *SMALL) == ["0006", "0042", "0054"]
    assert "gap" in run("run", inbox, "-o", "out", "--strict", *SMALL, code=3).stderr
    assert written("run", inbox, "-o", "out", *SMALL, *sets(gaps="bridge")) == ["0024"]
    assert written("run", inbox, "-o", "slow", *SMALL, *sets(cadence=2160)) == ["0018", "0030"]


def test_terms_are_chosen_once_for_a_series(inbox):
    paths(inbox, "Vlosllcoe")[0].unlink()
    assert written("run", inbox, "-o", "some", *SMALL) == ["0018", "0030", "0042", "0054"]
    for path in paths(inbox, "Vlosllcoe"):
        path.unlink()
    assert run("run", inbox, "-o", "none", *SMALL).stderr.count("D term is dropped") == 1
    assert keywords("none", "Srll")["PDFITERM"] == "PFI"
    assert "Doppler" in run("run", inbox, "-o", "named", *sets(pdfi__terms="PD"), code=2).stderr


def test_quality_is_passed_on_or_skips_the_record(inbox):
    edit(paths(inbox, "Brllcoe")[0], QUALITY=0x400)
    edit(paths(inbox, "Brllcoe")[1], QUALITY=0x10000)
    edit(paths(inbox, "Brllcoe")[5], QUALITY=-2 ** 31)
    assert "QUALITY" in run("run", inbox, "-o", "out", *SMALL).stderr
    assert [keywords("out", "Srll", k)["QUALITY"] for k in range(len(paths("out", "Srll")))] == [0x10400, 0x10000, 0, 0]


def test_two_harps_never_share_a_series():
    sharps("in", 2)
    sharps("in", 2, HARPNUM=8)
    sharps("in", 2, HARPNUM=9, NOAA_NUM=2)
    run("run", "in", "-o", "out")
    assert [path.name.split(".")[2] for path in paths("out", "Srll")] == ["100008", "100009", "11158"]
    shutil.rmtree("in")
    sharps("in", 3, HARPNUM=8)
    assert all(".100008." in record["name"] for record in summary("run", "in", "-o", "out")["records"])


def test_info_lists_records_gaps_and_problems(inbox):
    for path in paths(inbox, "*", "002400"):
        path.unlink()
    paths(inbox, "Blatcoe")[0].write_bytes(b"")
    found = summary("info", inbox)
    assert [record["usable"] for record in found["series"][0]["records"]] == [False, True, True, True, True]
    assert (found["series"][0]["cadence"], len(found["series"][0]["gaps"]), len(found["problems"])) == (720, 1, 1)
    assert "gap from" in run("info", inbox).stdout
