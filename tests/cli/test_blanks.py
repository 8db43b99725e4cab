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
