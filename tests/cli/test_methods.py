"""The fit and DAVE4VM give records that every later command takes, and the fit recovers known fluxes."""
import csv
import shutil
from pathlib import Path

import numpy as np
import pytest

from observer import Observer
from program import DOUBLE, SMALL, run, sets, summary
from records import digests, driven_rate, edit, flux, keywords, paths, read, save, time_of, wedge_header
from simulation import PIXEL_CM, sunspot

NEW = ["fit", "dave4vm"]
PARTS = {"Sremerge": "SREMTOT", "Srshear": "SRSHTOT", "Hmemerge": "HMEMTOT", "Hmshear": "HMSHTOT", "Hmtheta": "HMTHTOT"}


def invert(source, method, *options, folder=None, **more):
    return summary("run", source, "-o", folder or method, *SMALL, *sets(inversion__method=method), *options, **more)


@pytest.mark.parametrize("method", NEW)
def test_later_commands_take_the_records(clean, method):
    invert(clean / "in", method, *sets(uncertainty__samples=2), "--to", "2011.02.15_00:20_TAI")
    header = keywords(method, "Srll")
    assert header["INVMETH"] == method and header["SRTOTERR"] > 0 and "TRACKING" not in header.values()
    run("nudge", method, "-o", "nudged")
    run("downsample", method, "-o", "coarse", "--factor", 2)
    assert [summary("verify", folder)["checked"] for folder in (method, "nudged", "coarse")] == [2, 2, 2]
    assert keywords("coarse", "Srll")["INVMETH"] == method


@pytest.mark.parametrize("method", NEW)
def test_bytes_are_equal_for_any_threads_and_shards(clean, method):
    invert(clean / "in", method, "-j", 1)
    for shard in ("1/2", "0/2"):
        invert(clean / "in", method, "-j", 7, "--shard", shard, folder="split")
    assert digests("split") == digests(method) and digests(method).keys() == digests(clean / "out").keys()


def test_without_the_faraday_step_the_header_says_so(clean):
    invert(clean / "in", "dave4vm", *sets(inversion__faraday="false"))
    assert keywords("dave4vm", "Srll")["FARADAY"] is False
    assert summary("verify", "dave4vm")["records"][0]["faraday_r"] > 0.01


@pytest.mark.parametrize("method", NEW)
def test_thin_input_gives_a_warning(inbox, method):
    assert "empty mask" in invert(inbox, method, *sets(pdfi__bmin=1e5))["warnings"][0]
    run("synth", "-o", "tiny", "--size", 5, "--records", 2)
    assert any("too few" in warning for warning in invert("tiny", method, folder="few")["warnings"])
    for path in paths(inbox, "Vlosllcoe"):
        path.unlink()
    assert invert(inbox, method, folder="blind")["warnings"] == []  # These methods do well without Doppler data.


def test_missing_pixels_do_not_spread_through_the_fit(inbox):
    whole = invert(inbox, "fit", folder="whole")["records"][0]["SRTOT"]
    edit(paths(inbox, "Brllcoe")[0], lambda values: np.where(np.arange(values.size).reshape(values.shape) % 211, values, np.nan))
    assert invert(inbox, "fit")["records"][0]["SRTOT"] == pytest.approx(whole, rel=0.1)


def scores(folder):
    shares = [keywords(folder, "Srll")[key] / keywords("in", "Srlltrue")[key] for key in ("SRTOT", "HMTOT")]
    maps = [(read(folder, name + "pdfi"), read("in", name + "true"), read(folder, mask))
            for name, mask in (("Elon", "Mtell"), ("Elat", "Mpell"), ("Erll", "Mcoell"))]
    return *shares, np.sqrt(sum((m * (e - t) ** 2).sum() for e, t, m in maps) / sum((m * t ** 2).sum() for _, t, m in maps))


@pytest.mark.parametrize("seed, doppler_noise, padding", [(1, 0, 6), (11, 20, 50)])
@pytest.mark.parametrize("angle", [0, 30, 60])
def test_fit_recovers_the_noisy_rings(angle, seed, doppler_noise, padding):
    run("synth", "-o", "in", "--records", 2, "--noise", *sets(synth__view_angle=angle, synth__seed=seed, pad__guess=padding))
    dice = np.random.default_rng(seed)
    for path in paths("in", "Vlosllcoe"):
        edit(path, lambda values: values + dice.normal(0, doppler_noise, values.shape))
    invert("in", "fit", *sets(pad__guess=padding))
    energy, helicity, error = scores("fit")
    assert 0.82 < energy < 1.1 and 0.82 < helicity < 1.1 and error < 0.25


def test_dave4vm_recovers_the_clean_rings():
    # Schuck's derivative is 4% too steep for the rings of the usual size. These are twice as many pixels wide.
    run("synth", "-o", "in", "--records", 2, "--size", "481x401", *SMALL)
    invert("in", "dave4vm", *sets(inversion__faraday="false"))
    energy, helicity, error = scores("dave4vm")
    assert 0.95 < energy < 1.05 and 0.9 < helicity < 1.05 and error < 0.1


@pytest.mark.parametrize("angle, seed", [(0, 21), (55, 22)])
def test_fit_beats_pdfi_on_the_stirred_rings(angle, seed):
    run("synth", "-o", "in", "--records", 2, "--size", "190x151", "--noise", *SMALL,
        *sets(synth__view_angle=angle, synth__scene="stirred", synth__seed=seed))
    for method in ("pdfi", "fit"):
        invert("in", method)
    assert scores("fit")[2] < 0.8 * scores("pdfi")[2]


@pytest.mark.parametrize("method", ["pdfi", "fit"])
def test_totals_of_the_parts_survive_downsampling(method):
    run("synth", "-o", "in", "--records", 2, "--size", "81x71")
    summary("run", "in", "-o", "out", *DOUBLE, *sets(inversion__method=method, output__parts="true"))
    run("downsample", "out", "-o", "coarse", "--factor", 2, *DOUBLE)
    header = keywords("out", "Srll")
    assert header["HMTHTOT"] == pytest.approx(header["HMTOT"], rel=0.05)
    for segment, key in PARTS.items():
        assert flux("out", segment) == pytest.approx(header[key]) == keywords("coarse", segment)[key]


def test_parts_are_those_of_the_known_flow():
    spot = sunspot(0, 0.2, 1)
    for path in paths(spot.observe(Path("in"), Observer()), "B*coe"):  # The exact field takes the place of the noisy one.
        edit(path, lambda _: spot.b[int(path.name[0]), ("Blon", "Blat", "Brll").index(path.name[2:6])])
    run("run", "in", "-o", "out", *sets(inversion__method="fit", output__parts="true", pdfi__terms="PFI", pad__guess=250))
    header, b, v = keywords("out", "Srll"), spot.mean_b[0], spot.v[0]
    across = (v - (v * b).sum(0) * b / (b * b).sum(0)) * (np.linalg.norm(b, axis=0) > 250)
    y, x = np.indices(b.shape[1:]) - 69.5
    radius = np.hypot(x, y)
    a = np.array([-y, x]) * 1400 * (22 / radius) ** 2 * (1 - np.exp(-(radius / 22) ** 2)) * PIXEL_CM
    expected = {"Sremerge": (b[:2] ** 2).sum(0) * across[2] / (4 * np.pi), "Hmemerge": 2 * (a * b[:2]).sum(0) * across[2],
                "Srshear": -(across[:2] * b[:2]).sum(0) * b[2] / (4 * np.pi), "Hmshear": -2 * (a * across[:2]).sum(0) * b[2]}
    for name, values in expected.items():
        on_cells = 1e5 * (values[1:, 1:] + values[:-1, 1:] + values[1:, :-1] + values[:-1, :-1]) / 4
        found = read("out", name)[header["MPADB"]:, header["NPADL"]:][:139, :139]
        assert np.linalg.norm(found - on_cells) < 0.1 * np.linalg.norm(on_cells), name


def rows(path):
    with open(path) as table:
        return list(csv.DictReader(table))


def test_report_compares_the_methods_and_never_adds_them_up(clean):
    rates = {method: [record["SRTOT"] for record in invert(clean / "in", method, *sets(output__parts="true"))["records"]]
             for method in ("pdfi", *NEW)}
    assert summary("report", *rates, "-o", "report")["errors"] == []
    for method, values in rates.items():
        last = rows(f"report/rates.90000{'' if method == 'pdfi' else '.' + method}.csv")[-1]
        assert last["method"] == method and float(last["energy_erg"]) == pytest.approx(720 * sum(values), rel=1e-5)
        parts = float(last["energy_emergence_rate_erg_s"]) + float(last["energy_shear_rate_erg_s"])
        assert parts == pytest.approx(values[-1], rel=1e-4)
        assert rows("report/compare.90000.csv")[-1][f"{method}_energy_erg"] == last["energy_erg"]
    shutil.copytree("pdfi", "mixed", ignore=shutil.ignore_patterns("*_005400_*"))
    for path in paths("fit", "*", "_005400"):
        shutil.copy(path, "mixed")
    run("report", "mixed", "-o", "apart")
    assert [len(rows(f"apart/rates.90000{tag}.csv")) for tag in ("", ".fit")] == [4, 1]


def test_long_stirred_series_still_obeys_faradays_law():
    run("synth", "-o", "long", "--size", 80, "--records", 24, *DOUBLE, *sets(synth__scene="stirred", pad__guess=0))
    for k in (0, 11, 22):
        change = (read("long", "Brllcoe", k + 1) - read("long", "Brllcoe", k)) / 720
        on_cells = (change[1:, 1:] + change[:-1, 1:] + change[1:, :-1] + change[:-1, :-1]) / 4
        assert np.linalg.norm(driven_rate("long", "true", k) - on_cells) < 0.1 * np.linalg.norm(on_cells)


def drifting_spots(folder, columns=120):
    """Spots with a wide skirt of weak field drift at 0.2 km/s. Returns the true energy rate of the field over 250 G."""
    y, x = np.indices((90, 120))
    pixel, speed = np.radians(0.03) * 696000, 0.2

    def field(shift):
        east, north = x - 60 - shift, y - 45
        blob = 1 / (1 + (east ** 2 + north ** 2) / 100) ** 1.5 * np.cos(np.pi / 2 * np.clip(np.hypot(east, north) / 42, 0, 1))
        return np.array([(900 + 90 * east) * blob, 90 * north * blob,
                         1800 * blob * (1 + 0.2 * np.sin(east / 2) * np.sin(north / 3))])
    for k in (0, 1):
        for name, part in zip(("Bloncoe", "Blatcoe", "Brllcoe"), field((k - 0.5) * 720 * speed / pixel)[:, :, :columns]):
            save(f"{folder}/cgem.pdfi_input.1.20110215_00{12 * k:02}00_TAI.{name}.fits", part,
                 {**wedge_header(part.shape, -1.335, 1.335, 0.03 * (columns - 1), (89, columns - 1)), "T_REC": time_of(12 * k)})
    b = field(0)[:, :, :columns]
    return -(speed * b[0] * b[2] * (np.linalg.norm(b, axis=0) > 250)).sum() * pixel ** 2 * 1e15 / (4 * np.pi)


@pytest.mark.parametrize("columns", [120, 64])
@pytest.mark.parametrize("method", NEW)
def test_faraday_step_keeps_the_energy_of_a_drift_at_the_edges_of_the_mask_and_the_data(method, columns):
    truth = drifting_spots("in", columns)
    assert invert("in", method)["records"][0]["SRTOT"] == pytest.approx(truth, rel=0.07)


@pytest.mark.parametrize("boundary", ["flux-imbalance", "zero"])
def test_faraday_step_is_exact_on_the_mask_and_the_nudge_drives_the_rest(boundary):
    drifting_spots("in", 64)
    invert("in", "dave4vm", *DOUBLE, *sets(pdfi__boundary=boundary))
    run("nudge", "dave4vm", "-o", "weak", *DOUBLE)
    run("downsample", "dave4vm", "--factor", 2, "-o", "coarse", *DOUBLE)
    run("verify", "dave4vm")
    run("verify", "coarse")
    change, driven = (read("dave4vm", "Brll1") - read("dave4vm", "Brll0")) / 720, driven_rate("dave4vm", "pdfi")
    assert np.ptp((driven - change)[read("dave4vm", "Mcell") > 0]) < 1e-10
    assert np.abs(driven + driven_rate("weak", "nudge") - change).max() < 1e-10
