"""Pixels and records without data cost only what they held."""
import csv
import shutil

import numpy as np
import pytest

import hmi
from program import DOUBLE, SMALL, run, sets, summary
from records import datasums, edit, keywords, misfit, paths, read


@pytest.fixture
def sharps():
    """A pair whose spots move west, with Dopplergrams."""
    for k in range(2):
        hmi.write_cea("in", hmi.spots(30 + 0.01 * k, -12), hmi.observer(12 * k), 30, -12)


def solved(folder, method, **more):
    return summary("run", "in", "-o", folder, *SMALL, *DOUBLE, *sets(inversion__method=method, **more))


@pytest.mark.parametrize("method", ["pdfi", "fit", "dave4vm"])
def test_blank_half_of_a_dopplergram_costs_no_field(sharps, method):
    solved("whole", method)
    edit(paths("in", "Dopplergram")[1], lambda values: np.where(np.arange(100) < 50, np.nan, values))
    warnings = solved("half", method)["warnings"]
    assert all(np.array_equal(read("half", name), read("whole", name)) for name in ("Mcoell", "Brll0", "Brll1", "Blon1"))
    if method == "dave4vm":
        assert warnings == [] and datasums("half") == datasums("whole")
    else:
        assert any("no Doppler data in" in warning for warning in warnings)


@pytest.mark.parametrize("method", ["pdfi", "fit"])
def test_blank_dopplergram_gives_the_result_without_doppler_data(sharps, method):
    edit(paths("in", "Dopplergram")[1], lambda values: np.nan * values)
    solved("blank", method)
    solved("none", method, pdfi__terms="PFI")
    assert misfit(read("blank", "Elonpdfi"), read("none", "Elonpdfi")) < 1e-12


@pytest.mark.parametrize("segments", ["*", "Blatcoe"])
def test_blank_record_is_a_gap(inbox, segments):
    options = [*SMALL, *sets(inversion__method="fit")]
    shutil.copytree(inbox, "gap", ignore=shutil.ignore_patterns("*_002400_*"))
    run("run", "gap", "-o", "right", *options)
    for path in paths(inbox, segments, "_002400_"):
        edit(path, lambda values: np.nan * values)
    for _ in range(2):
        assert "it is blank" in run("run", inbox, "-o", "out", *options).stderr
    assert datasums("out") == datasums("right")
    run("run", inbox, "-o", "out", "--strict", *options, code=3)


def test_empty_mask_leaves_later_sums_their_uncertainty(inbox):
    for path in paths(inbox, "B*", "_000000_"):
        edit(path, lambda values: 0.01 * values)
    run("run", inbox, "-o", "out", *SMALL, *sets(inversion__method="fit"))
    run("report", "out", "-o", "report", "--tables")
    with open("report/rates.90000.csv") as file:
        second = list(csv.DictReader(file))[1]
    assert float(second["energy_unc_erg"]) == pytest.approx(720 * keywords("out", "Srll", 1)["SRTOTUNC"])
