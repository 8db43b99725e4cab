"""Repeated, split and interrupted runs end with the files of one clean run."""
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

import hmi
from program import BUILD, ROOT, SMALL, command, run, sets, summary, written
from records import datasums, digests, edit, paths

ALL = ["0006", "0018", "0030", "0042", "0054"]


@pytest.fixture
def done(inbox):
    """The words of a run that has finished."""
    words = ("run", inbox, "-o", "out", *SMALL)
    run(*words)
    return words


def test_repeated_run_does_nothing_and_says_nothing(done):
    before = {path: path.stat().st_mtime_ns for path in Path("out").rglob("*")}
    result = run(*done, "-q")
    assert result.stdout + result.stderr == ""
    assert before == {path: path.stat().st_mtime_ns for path in Path("out").rglob("*")}
    assert written(*done, "--force") == ALL


def test_only_what_a_change_touches_is_recomputed(done):
    paths("in", "Brllcoe")[0].touch()
    assert written(*done, *sets(potential__layers=7)) == []
    edit(paths("in", "Bloncoe")[2], lambda values: values + 1)
    assert written(*done) == ["0018", "0030"]
    edit(paths("in", "Brllcoe")[5], lambda values: values + 1)
    assert written(*done) == ["0042", "0054"]
    assert written(*done, *sets(flct__sigma=4)) == ALL


def test_deleted_or_damaged_output_comes_back(done, clean):
    paths("out", "Mtell")[1].unlink()
    os.truncate(paths("out", "Srll")[3], 9000)
    assert written(*done) == ["0018", "0042"]
    assert digests("out") == digests(clean / "out")


def test_results_stand_when_old_input_is_cleared_out(done, clean):
    for path in paths("in", "*", "_000000"):
        path.unlink()
    assert written(*done) == []
    assert digests("out") == digests(clean / "out")


@pytest.mark.parametrize("order", [range(7), [6, 0, 2, 5, 1, 4, 3]])
def test_feeding_one_record_at_a_time_equals_one_run(order):
    for k in order:
        spots = hmi.spots(30 + 0.01 * k, 10)
        source = (lambda lon, lat: spots(lon, lat) * [[[-1]], [[-1]], [[1]]]) if k == 3 else spots
        hmi.write_cea("in", source, hmi.observer(12 * k), 30.0, 10.0)
        run("run", "in", "-o", "fed", "-q", *SMALL)
    run("run", "in", "-o", "whole", *SMALL)
    assert digests("fed") == digests("whole")


@pytest.mark.parametrize("threads", [1, 3, 16])
def test_any_thread_count_gives_the_same_bytes(clean, threads):
    run("run", clean / "in", "-o", "out", "-j", threads, *SMALL)
    assert digests("out") == digests(clean / "out")


@pytest.mark.parametrize("shards", [2, 3, 7])
def test_shards_share_a_folder_with_each_other_and_a_whole_run(clean, shards):
    words = ("run", clean / "in", *SMALL, "-q")
    assert sum((written(*words, "-o", "apart", "--shard", f"{k}/{shards}") for k in range(shards)), []) == ALL
    runs = [subprocess.Popen(command(*words, "-o", "out", "--shard", shard))
            for shard in ["0/1", *(f"{k}/{shards}" for k in range(shards))]]
    assert [each.wait() for each in runs] == [0] * len(runs)
    assert digests("out") == digests("apart") == digests(clean / "out")


@pytest.fixture(scope="module")
def long(tmp_path_factory):
    folder = tmp_path_factory.mktemp("long")
    run("synth", "-o", folder / "in", "--size", "45x38", "--records", 40)
    run("run", folder / "in", "-o", folder / "out", *SMALL)
    return folder


def started(*words):
    """A run that has written its first record."""
    process = subprocess.Popen(command(*words), stderr=subprocess.PIPE, text=True)
    assert process.stderr.readline().startswith("wrote")
    return process


def test_fifty_kills_then_a_last_run_equal_a_clean_run(long):
    words = ("run", long / "in", "-o", "out", *SMALL)
    expected, inputs = digests(long / "out"), digests(long / "in")
    dice = random.Random(1)
    killed = 0
    while killed < 50:
        force = ["--force"] if dice.random() < 0.3 or digests("out") == expected else []
        process = started(*words, *force) if dice.random() < 0.8 else subprocess.Popen(command(*words, "-q"))
        time.sleep(dice.uniform(0, 0.03))
        process.kill()
        process.communicate()
        killed += process.returncode == -signal.SIGKILL
        assert digests("out").items() <= expected.items()
    run(*words)
    assert digests("out") == expected and digests(long / "in") == inputs
    assert not list(Path("out/.poynting/drafts").iterdir())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_overlapping_run_exits_75_and_signals_stop_cleanly(long, number):
    words = ("run", long / "in", "-o", "out", "-j", 1, *SMALL)
    process = started(*words)
    process.send_signal(signal.SIGSTOP)
    assert "another run" in run(*words, code=75).stderr
    cron = subprocess.run([ROOT / "scripts/examples/cron", long / "in", "out"], env={"PATH": BUILD}, capture_output=True)
    assert (cron.returncode, cron.stdout + cron.stderr) == (0, b"")
    process.send_signal(number)
    process.send_signal(signal.SIGCONT)
    process.communicate()
    assert process.returncode == 128 + number
    assert len(digests("out")) % 19 == 0 and not list(Path("out").rglob("*.part"))
    assert summary(*words)["written"] > 0
    assert digests("out") == digests(long / "out")


def test_foreign_files_are_replaced_only_with_force(clean):
    Path("out").mkdir()
    foreign = Path("out") / paths(clean / "out", "Srll")[0].name
    foreign.write_text("mine")
    assert "--force" in run("run", clean / "in", "-o", "out", *SMALL, code=3).stderr
    assert foreign.read_text() == "mine" and len(digests("out")) == 4 * 19 + 1
    run("run", clean / "in", "-o", "out", "--force", *SMALL)
    assert digests("out") == digests(clean / "out")


def test_inputs_are_never_replaced(inbox, clean):
    assert "input" in run("pad", inbox, "-o", inbox, "--force", code=4).stderr
    assert digests(inbox) == digests(clean / "in")


def test_refused_write_loses_nothing(done, clean):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))
    assert "cannot write" in run(*done, *sets(pdfi__bmin=100), code=4, preexec_fn=limit).stderr
    assert digests("out") == digests(clean / "out")
    assert written(*done) == []


@pytest.mark.linux
def test_full_disk_loses_nothing(clean):
    Path("disk").mkdir()
    mount = "mount -t tmpfs -o size=1200k none disk"
    if subprocess.run(["unshare", "-rm", "sh", "-c", mount], capture_output=True).returncode != 0:
        pytest.skip("this machine does not let a test mount a small file system")
    script = f'{mount} && "$@"; code=$?; cp -a disk out; exit $code'
    result = subprocess.run(["unshare", "-rm", "sh", "-c", script, "sh",
                             *command("run", clean / "in", "-o", "disk", "-j", 1, *SMALL)], capture_output=True, text=True)
    assert result.returncode == 4 and "No space left" in result.stderr
    assert 0 < len(written("run", clean / "in", "-o", "out", *SMALL)) < 5
    assert digests("out") == digests(clean / "out")


def test_unwritable_folder_exits_4(clean):
    shutil.copytree(clean / "out", "out", ignore=shutil.ignore_patterns(".poynting"))
    Path("out").chmod(0o555)
    as_user = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if os.geteuid() == 0 else []
    result = subprocess.run([*as_user, *command("run", clean / "in", "-o", "out")], capture_output=True, text=True)
    Path("out").chmod(0o755)
    assert result.returncode == 4 and "cannot write out" in result.stderr
    assert datasums("out") == datasums(clean / "out")


def test_what_a_later_version_wrote_is_refused(done):
    edit(paths("in", "Brllcoe")[0], POYNTFMT=3)
    assert "upgrade" in run(*done, code=3).stderr
    Path("out/.poynting/format").write_text("3\n")
    assert "upgrade" in run(*done, code=4).stderr


def test_drafts_of_another_node_stay_until_they_are_a_day_old(done):
    draft = Path("out/.poynting/drafts/cgem.pdfi_output.90000.20110215_000600_TAI@0ther@99")
    draft.mkdir()
    run(*done, "--force")
    assert draft.exists()
    os.utime(draft, (time.time() - 90000,) * 2)
    run(*done)
    assert not draft.exists()
