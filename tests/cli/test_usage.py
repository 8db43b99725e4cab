"""Options, messages and exit codes."""
import json
import os
import pty
import resource
import subprocess
from pathlib import Path

import jsonschema
import numpy as np
import pytest

from program import ROOT, SANITIZED, SMALL, command, run, summary, written
from records import edit
from records import digests, save


@pytest.mark.parametrize("words, cure", [
    ([], "--help"), (["rn"], "'run'"), (["run", "in"], "-o DIR"), (["run", "-o", "out"], "INPUT"),
    (["run", "in", "-o", "out", "--bogus"], "--bogus"), (["run", "in", "-o", "out", "-j", "0"], "--jobs"),
    (["run", "in", "-o", "out", "--shard", "2/2"], "0/4"), (["run", "in", "-o", "out", "--from", "noon"], "_TAI"),
    (["run", "in", "-o", "out", "--set", "flct.sigam=3"], "flct.sigma"), (["config", "-c", "none.json"], "none.json"),
    (["config", "--set", "pdfi.terms=DF"], "PFI"), (["config", "--preset", "x"], "jsoc"),
    (["config", "--set", "potential.layers=1000000"], "20000"), (["downsample", "in", "-o", "out"], "--factor"),
    (["nudge", "--target", "in", "-o", "out"], "--dt"), (["resample", "in", "-o", "out"], "--size")])
def test_bad_usage_exits_2_with_a_cure(words, cure):
    assert cure in run(*words, code=2).stderr
    assert not os.listdir()


def test_no_usable_input_exits_4():
    assert "nowhere" in summary("run", "nowhere", "-o", "out", code=4)["errors"][0]
    save("picture.fits", np.ones((9, 9)), {"CTYPE1": "HPLN-TAN"})
    assert "picture.fits is not read" in run("potential", "picture.fits", "-o", "out", "-q", code=4).stderr
    Path("a.Br.fits").write_text("<html>Not found</html>")
    assert "a.Br.fits: it is not a FITS file; get it again" in run("run", ".", "-o", "out", code=4).stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_settings_and_lists_in_any_encoding(clean, encoding):
    Path("é +1!").symlink_to(clean / "in")
    Path("s.json").write_bytes('// Padding\r\n{"pad": {"guess": 6}}\r\n'.encode(encoding))
    Path("list.txt").write_bytes("# Files\r\n\r\né +1!\r\n".encode(encoding))
    run("run", "@list.txt", "-o", "out", "-c", "s.json", "--to", "2011.02.15_00:10_TAI")
    assert written("run", clean / "in", "-o", "out", *SMALL) == ["0018", "0030", "0042", "0054"]


def test_settings_follow_their_schema_and_later_sources_win():
    schema = json.loads(run("config", "--schema").stdout)
    Path("s.json").write_text('{"pdfi": {"bmin": 1, "iterations": 3}, "pad": {"guess": 9}}')
    settings = json.loads(run("config", "--set", "pad.guess=7", "--preset", "anmhd", "-c", "s.json").stdout)
    assert (settings["pdfi"]["iterations"], settings["pdfi"]["bmin"], settings["pad"]["guess"]) == (3, 370, 7)
    for valid in [settings, *(json.loads(path.read_text()) for path in (ROOT / "config").iterdir())]:
        jsonschema.validate(valid, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"pdfi": {"bmni": 1}}, schema)


def test_dry_run_writes_nothing_and_tells_the_size(clean):
    plan = summary("run", clean / "in", "-o", "out", "--dry-run", *SMALL)
    assert plan["planned"] == 5 and not os.listdir()
    assert plan["bytes_needed"] == pytest.approx(sum(p.stat().st_size for p in (clean / "out").glob("*.fits")), rel=0.25)
    assert "5 to do" in run("run", clean / "in", "-o", "out", "--dry-run").stdout


def test_globs_times_and_odd_paths(clean):
    Path("[a,b] é").symlink_to(clean / "in")
    assert written("run", "[a,b] é", "-o", "!out[1]", *SMALL, "--from", "2011-02-15T00:20:00", "--to",
                   "2011.02.15_00:42_TAI") == ["0030", "0042"]
    run("run", f"{clean}/in/*.fits", "-o", "!out[1]", *SMALL)
    assert digests("!out[1]") == digests(clean / "out")


def test_only_a_terminal_gets_a_progress_bar(clean):
    piped = run("run", clean / "in", "-o", "piped", "-v", "--log", "run.log", *SMALL)
    assert piped.stdout == "" and piped.stderr.replace("\n", "").isprintable()
    assert "5 written" in Path("run.log").read_text()
    ours, theirs = pty.openpty()
    subprocess.run(command("run", clean / "in", "-o", "shown", *SMALL), stderr=theirs, check=True)
    assert b" left" in os.read(ours, 65536)


@pytest.mark.linux
@pytest.mark.skipif(SANITIZED, reason="the sanitizers need more address space")
@pytest.mark.parametrize("item", ["0", "{}", "[[]]"])
def test_huge_settings_file_is_refused_within_a_memory_limit(item):
    Path("huge.json").write_text('{"budget": {"areas": [' + f"{item}," * (60_000_000 // (len(item) + 1)) + "0]}}")
    result = run("config", "-c", "huge.json", code=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10 ** 9,) * 2))
    assert "huge.json: it holds more than the limit" in result.stderr


def test_advice_about_a_single_map_fits_the_command(clean):
    Path("map.fits").write_bytes(next((clean / "in").glob("*.Brllcoe.fits")).read_bytes())
    edit("map.fits", EXTNAME=None, CONTENT="line-of-sight field")
    assert "maps.quantity=br" in run("potential", "map.fits", "-o", "out", code=4).stderr
    run("potential", "map.fits", "-o", "out", "--set", "maps.quantity=br", "--set", "potential.layers=20")
    log = run("run", "map.fits", "-o", "out", code=4).stderr
    assert "maps.quantity" not in log and "give whole records" in log


def test_method_is_short_for_its_setting(clean):
    words = "run", clean / "in", "-o", "out", "--to", "2011.02.15_00:10_TAI", "--preset", "jsoc"
    assert summary(*words, "--method", "dave4vm")["written"] == 1
    assert summary(*words, "--set", "inversion.method=dave4vm")["written"] == 0
    assert '"fit"' in run(*words, "--method", "best", code=2).stderr


def test_help_lists_only_the_settings_that_a_command_reads():
    assert "prep." in run("run", "--help").stdout and "prep." not in run("pdfi", "--help").stdout
