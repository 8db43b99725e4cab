"""Folders that released versions wrote open whole, and keep their finished records."""
import csv
import json
import random
import shutil
import subprocess
import time
from pathlib import Path

import pytest

from data.make_format1 import JOBS
from program import ROOT, command, summary, written
from records import digests, edit, keywords, paths

RUN = (*JOBS["out"].split(), "-o", "out")


@pytest.fixture(autouse=True)
def stored(in_own_folder):
    shutil.unpack_archive(ROOT / "tests/data/format1.tar.gz")
    return digests("out")


def formats():
    return [json.loads(path.read_text())["format"] for path in sorted(Path("out/.poynting/receipts").iterdir())]


@pytest.mark.parametrize("folder, corrected", [("out", 0), ("nudged", 0), ("bias", 0), ("tracked", 1), ("filled", 1)])
def test_only_results_that_were_wrong_are_computed_again(folder, corrected):
    result = summary(*JOBS[folder].split(), "-o", folder)
    assert (result["written"], result["withdrawn"]) == (corrected, [])
    assert result["written"] + result["up_to_date"] == len(list(Path(folder, ".poynting/receipts").iterdir()))


def test_a_migration_can_be_killed_at_any_point(stored):
    dice = random.Random(1)
    for attempt in range(12):
        for name in ("out", "in"):
            shutil.rmtree(name)
        shutil.unpack_archive(ROOT / "tests/data/format1.tar.gz")
        # The first attempts stop halfway for certain.
        halfway = ("--to", f"2011.02.15_00:{10 + 12 * attempt}_TAI") if attempt < 3 else ()
        process = subprocess.Popen(command(*RUN, "-q", *halfway))
        if halfway:
            assert process.wait() == 0 and set(formats()) == {1, 2}
        time.sleep(dice.uniform(0, 0.04))
        process.kill()
        process.wait()
        assert written(*RUN) == [] and digests("out") == stored and set(formats()) == {2}


def test_cleared_input_takes_nothing_with_it(stored):
    for path in paths("in", "*", "_000000"):
        path.unlink()
    assert written(*RUN) == written(*RUN) == [] and digests("out") == stored


@pytest.mark.parametrize("change, gone", [({"QUALITY": -2 ** 31}, ["0006", "0018", "0030"]), ({"NOTE": 1}, ["0006"])])
def test_old_results_follow_their_input_too(change, gone):
    for path in paths("in", "*", "_000000"):
        path.unlink()
    edit(paths("in", "Brllcoe", "_002400")[0], **change)
    assert [each["name"][-10:-6] for each in summary(*RUN)["withdrawn"]] == gone


def test_the_released_sample_is_up_to_date(data):
    for folder in JOBS:
        shutil.rmtree(folder)
    shutil.unpack_archive(data / "released-1.0.0/folders.tar.gz")
    for folder, job in json.loads((data / "released-1.0.0/interface.json").read_text())["jobs"].items():
        if Path(folder, ".poynting").exists():
            result = summary(*job.split(), "-c", "small.json", "-o", folder)
            assert result["up_to_date"] > 0 and (result["written"], result["withdrawn"]) == (0, []), folder


def test_the_sample_of_1_1_0_opens_whole_and_only_corrected_methods_run_again(data):
    for folder in JOBS:
        shutil.rmtree(folder)
    shutil.unpack_archive(data / "released-1.1.0/folders.tar.gz")
    jobs = json.loads((data / "released-1.1.0/interface.json").read_text())["jobs"]
    assert summary("verify", "out", "fit", "dave4vm")["checked"] == 9
    assert summary("report", "out", "fit", "dave4vm", "potential", "traced", "-o", "report")["errors"] == []
    assert len(list(Path("report").glob("areas.*.csv"))) == 3
    for folder in ("out", "prep", "potential", "nudge", "growth", "traced", "fit", "dave4vm"):
        result = summary(*jobs[folder].split(), "-c", "small.json", "-o", folder)
        done = "written" if folder in ("fit", "dave4vm") else "up_to_date"
        assert result[done] == len(result["records"]) > 0 and result["withdrawn"] == [], folder


def test_the_sample_of_1_2_0_keeps_the_errors_of_its_areas(data):
    for folder in JOBS:
        shutil.rmtree(folder)
    shutil.unpack_archive(data / "released-1.2.0/folders.tar.gz")
    assert summary("report", "fit", "-o", "report", "--tables")["errors"] == []
    with open(next(Path("report").glob("areas.*.csv"))) as file:
        first = next(csv.DictReader(file))
    columns = "energy_rate_unc_erg_s", "helicity_rate_unc_Mx2_s", "helicity_open_rate_unc_Mx2_s", "free_energy_rate_unc_erg_s"
    assert [float(first[name]) for name in columns] == [float(word) for word in keywords("fit", "Srll")["ARUNC1"].split()]
