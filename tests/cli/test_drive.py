"""nudge, downsample, match, resample and verify."""
import shutil

import numpy as np
import pytest

from program import DOUBLE, SMALL, run, sets, summary
from records import (driven_rate, edit, flux, keywords, misfit, paths, read, save, save_staggered, wedge_header)


@pytest.mark.parametrize("extent", [(10, 34, 30), (-90, 90, 360)])
def test_nudge_lands_on_the_target(extent):
    fields = {}
    for seed, name in enumerate(("target", "model")):
        dice = np.random.default_rng(seed)
        br = dice.normal(size=(12, 20))
        fields[name] = br - br[::-1] if extent[2] == 360 else br
        save_staggered(name, dice.normal(size=(12, 21)), dice.normal(size=(13, 20)), fields[name], *extent)
    run("nudge", "--target", "target", "--model", "model", "--dt", 600, "--thickness", 300, "-o", "out", *DOUBLE)
    assert misfit(fields["model"] + 600 * driven_rate("out", "nudge"), fields["target"]) < 1e-10
    assert summary("verify", "out")["records"][0]["faraday_lon"] < 1e-10


def test_nudge_grows_a_lone_map_on_corners_from_zero():
    br = np.random.default_rng(2).normal(size=(21, 31))
    save("map.fits", br, wedge_header(br.shape, -0.3, 0.3, 0.9, (20, 30)))
    run("nudge", "--target", "map.fits", "--dt", 10, "-o", "out", *DOUBLE)
    grown, header = 10 * driven_rate("out", "nudge"), keywords("out", "Elonnudge")
    assert grown.shape == (120, 120)
    assert grown[header["MPADB"] + 9, header["NPADL"]] == pytest.approx(br[9:11, :2].mean(), abs=1e-6)


def test_pdfi_and_the_series_nudge_end_on_the_last_observation():
    run("synth", "-o", "in", "--size", "45x38", "--records", 20, "--noise")
    run("run", "in", "-o", "out", *SMALL, *DOUBLE)
    run("nudge", "out", "-o", "nudge", "--thickness", 100, *DOUBLE)
    alone = read("out", "Brll0") + 720 * sum(driven_rate("out", "pdfi", k) for k in range(19))
    nudged = alone + 720 * sum(driven_rate("nudge", "nudge", k) for k in range(19))
    assert misfit(alone, read("out", "Brll1", -1)) > 0.01
    assert misfit(nudged, read("out", "Brll1", -1)) < 1e-10
    run("verify", "nudge")


@pytest.fixture
def double(clean):
    run("run", clean / "in", "-o", "out", "--to", "2011.02.15_00:10_TAI", *SMALL, *DOUBLE)


def assert_faraday_holds(folder):
    record = summary("verify", folder)["records"][0]
    assert max(record[f"faraday_{axis}"] for axis in ("r", "lon", "lat")) < 1e-10


@pytest.mark.parametrize("factor", ["2", "4x3"])
def test_downsampled_record_is_valid_and_keeps_totals(double, factor):
    run("downsample", "out", "--factor", factor, "-o", "coarse", *DOUBLE)
    run("downsample", "coarse", "--factor", 2, "-o", "coarser", *DOUBLE)
    for folder in ("coarse", "coarser"):
        assert_faraday_holds(folder)
        for segment in ("Srll", "Hmll", "Brll1"):
            assert flux(folder, segment) == pytest.approx(flux("out", segment), rel=1e-10)
        assert keywords(folder, "Srll")["MINLON"] == pytest.approx(keywords("out", "Srll")["MINLON"], abs=1e-12)
    assert "1, 2, 3, 4, 6, 8, 12" in run("downsample", "out", "--factor", 5, "-o", "refused", code=2).stderr


def test_match_zeroes_the_rim_or_takes_a_models(double, clean):
    assert "mismatch of" in run("match", "out", "-o", "refused", code=4).stderr
    run("run", clean / "in", "-o", "model", "--to", "2011.02.15_00:10_TAI", *SMALL, *DOUBLE, *sets(pdfi__terms="PD"))
    run("match", "out", "--model", "model", "-o", "matched", *DOUBLE)
    assert misfit(read("matched", "Elonpdfi")[[0, -1]], read("model", "Elonpdfi")[[0, -1]]) < 1e-9
    assert misfit(read("matched", "Elatpdfi")[:, [0, -1]], read("model", "Elatpdfi")[:, [0, -1]]) < 1e-9
    assert_faraday_holds("matched")
    run("run", clean / "in", "-o", "balanced", *SMALL, *sets(pdfi__boundary="zero"))
    run("match", "balanced", "-o", "zero")
    assert np.abs(read("zero", "Elonpdfi")[0]).max() < 1e-7 * np.abs(read("zero", "Elonpdfi")).max()
    run("verify", "zero")


def test_resample_takes_input_records_only(clean):
    run("resample", clean / "in", "--spacing", 0.015, "--degree", 5, "-o", "fine")
    assert misfit(read("fine", "Brllcoe")[::2, ::2], read(clean / "in", "Brllcoe")) < 1e-12
    assert keywords("fine", "Brllcoe")["CDELT1"] == pytest.approx(0.015, rel=1e-15)
    assert "of memory" in run("resample", clean / "in", "--spacing", 1e-6, "-o", "huge", code=4).stderr
    assert "Faraday" in run("resample", clean / "out", "--size", 30, "-o", "refused", code=2).stderr


@pytest.mark.parametrize("options", [[], ["--preset", "anmhd"], ["--preset", "jsoc"], sets(output__compress="true")])
def test_verify_passes_what_run_writes(clean, options):
    run("run", clean / "in", "-o", "out", *options)
    assert "FAIL" not in run("verify", "out").stdout
    assert summary("verify", "out")["records"][0]["angle_median_off"] < 5


@pytest.mark.parametrize("segment", ["Elonpdfi", "Elatpdfi", "Erllind", "dElondr", "Brll1", "Blat0", "Srll", "Hmll"])
def test_verify_fails_on_one_altered_value(clean, segment):
    def altered(values):
        values[np.unravel_index(np.abs(values).argmax(), values.shape)] *= 1.01
        return values.astype(np.float32)
    shutil.copytree(clean / "out", "out")
    edit(paths("out", segment)[1], altered)
    statuses = [record["status"] for record in summary("verify", "out", code=3)["records"]]
    assert statuses == ["checked", "failed", "checked", "checked", "checked"]


def test_verify_fails_on_a_bad_checksum(clean):
    path = paths(shutil.copytree(clean / "out", "out"), "Erllpdfi")[0]
    path.write_bytes(path.read_bytes()[:-4000] + b"x" + path.read_bytes()[-3999:])
    assert "checksum" in run("verify", "out", code=3).stderr


def test_a_lone_model_serves_many_targets_only_with_a_warning(clean, inbox):
    words = ("nudge", "--target", clean / "in", "--model", inbox, "--dt", 720, *SMALL, "-o")
    later = [path for path in paths(inbox, "*") if "_000000_" not in path.name]
    for path in later:
        path.write_bytes(path.read_bytes()[:4000])
    assert summary(*words, "damaged", code=3)["written"] == 1
    for path in later:
        path.unlink()
    lone = summary(*words, "lone")
    assert lone["written"] == 6 and "serves for every time" in lone["warnings"][0]


@pytest.mark.parametrize("precision", ["float32", "float64"])
def test_downsampled_single_precision_records_verify(clean, precision):
    run("downsample", clean / "out", "--factor", 2, "-o", "coarse", *sets(output__precision=precision))
    assert summary("verify", "coarse")["checked"] == 5
    edit(paths("coarse", "Elonpdfi")[0], lambda values: 1.001 * values)
    assert "faraday_r" in run("verify", "coarse", code=3).stderr
