import csv

import numpy as np
import pytest

from program import SMALL, run, sets, summary
from records import datasums, digests, edit, keywords, load, paths, read, save

SAMPLES = sets(uncertainty__samples=6)


def test_main_result_stays_and_errors_repeat(clean):
    run("run", clean / "in", "-o", "out", "-j", 1, *SMALL, *SAMPLES)
    assert datasums(clean / "out").items() < datasums("out").items() and len(paths("out", "*_err")) == 25
    for shard in ("1/2", "0/2"):
        run("run", clean / "in", "-o", "split", "-j", 3, "--shard", shard, *SMALL, *SAMPLES)
    assert digests("split") == digests("out")
    run("run", clean / "in", "-o", "other", *SMALL, *SAMPLES, *sets(uncertainty__seed=2))
    assert keywords("other", "Srll")["SRTOTERR"] != keywords("out", "Srll")["SRTOTERR"]


def test_error_segments_set_the_noise(inbox):
    linear = sets(pdfi__terms="P", pdfi__bmin=0)
    run("run", inbox, "-o", "plain", *SMALL, *SAMPLES, *linear)
    for path in paths(inbox, "B*"):
        save(str(path).replace(".fits", "_err.fits"), np.full((38, 45), 60.0), load(path)[1])
        edit(str(path).replace(".fits", "_err.fits"), EXTNAME=None)
    run("run", inbox, "-o", "out", *SMALL, *SAMPLES, *linear)
    assert read("out", "Elonpdfi_err") == pytest.approx(2 * read("plain", "Elonpdfi_err"), rel=1e-5)
    assert read("out", "Erllpdfi_err") == pytest.approx(0.6 * read("plain", "Erllpdfi_err"), rel=1e-5)


def test_errors_match_the_scatter_of_independent_noisy_series():
    series = ("--size", "61x55", "--records", 4)
    rates, maps = [], []
    for seed in range(60):
        run("synth", "-o", f"in{seed}", *series, "--noise", *sets(synth__seed=seed, pad__guess=0))
        rates.append([[r["SRTOT"], r["HMTOT"]] for r in summary("run", f"in{seed}", "-o", seed, *SMALL)["records"]])
        maps.append(read(str(seed), "Elonpdfi", 1))
    run("synth", "-o", "in", *series)
    run("run", "in", "-o", "out", *SMALL, *sets(uncertainty__samples=100))
    run("report", "out", "-o", "report")
    header = keywords("out", "Srll", 1)
    with open("report/rates.90000.csv") as table:
        last = list(csv.DictReader(table))[-1]
    # Two deviations from 60 and 100 samples differ by 12% by chance alone. This allows three times that.
    assert [header["SRTOTERR"], header["HMTOTERR"]] == pytest.approx(np.std(rates, axis=0, ddof=1)[1], rel=0.35)
    assert float(last["energy_err_erg"]) == pytest.approx(720 * np.std(np.sum(rates, axis=1)[:, 0], ddof=1), rel=0.35)
    assert np.median(read("out", "Elonpdfi_err", 1) / np.std(maps, axis=0, ddof=1)) == pytest.approx(1, abs=0.2)
