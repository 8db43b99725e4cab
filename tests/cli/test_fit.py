"""The fit on an MHD simulation: right with false Doppler velocities, in any units, and honest about its errors."""
import csv
import json
import resource
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits

from observer import FalseVelocities, Observer
from program import DOUBLE, SANITIZED, SMALL, run, sets, summary
from records import edit, keywords, misfit, paths, read, save
from simulation import simulation, sunspot

FIT = sets(inversion__method="fit")


def last_row(folder):
    run("report", folder, "-o", "report", "--tables")
    with open("report/rates.90000.csv") as table:
        return list(csv.DictReader(table))[-1]


def fitted(source, folder, *options):
    run("run", source, "-o", folder, *FIT, *options)
    return Path(folder)


@pytest.mark.parametrize("scene, angle, false", [
    ("emerging", 0, FalseVelocities()), ("mature", 25, FalseVelocities(-200, 2500, -350, 150)),
    ("sinking", 50, FalseVelocities())])
def test_false_velocities_are_not_taken_for_flow(scene, angle, false):
    known = simulation(scene)
    score = known.score(fitted(known.observe(Path("in"), Observer(angle, false, white=True)), "out"))
    assert abs(score.energy - 100) < 20 and abs(score.helicity - 100) < 35 and score.error_of_e < 70
    assert (score.error_over_uncertainty < 2).all() and (score.uncertainty < (25, 40)).all()


def test_turning_spot_gives_its_helicity():
    spot = sunspot(3, 0)
    out = fitted(spot.observe(Path("in"), Observer(25)), "out", "--preset", "budget")
    assert spot.score(out).helicity == pytest.approx(100, abs=15) and keywords(out, "Srll")["FITCONV"] == 1


def test_clean_doppler_data_help():
    known = simulation("sinking", 2)
    source = known.observe(Path("in"), Observer(50, white=True))
    blind = known.score(fitted(source, "blind", *sets(pdfi__terms="PFI")))
    seeing = known.score(fitted(source, "seeing"))
    assert seeing.error_of_e < 0.95 * blind.error_of_e and (seeing.uncertainty < blind.uncertainty).all()


def test_other_units_give_the_same_rates_unless_the_settings_are_fixed():
    source = simulation("emerging", 1).observe(Path("in"), Observer(white=True))
    usual = keywords(fitted(source, "usual"), "Srll")
    for name, factor in {"Blon": 0.01, "Blat": 0.01, "Brll": 0.01, "Vlosll": 20, "Llon": 1, "Llat": 1, "Lrll": 1}.items():
        for k, path in enumerate(paths(source, name + "coe")):
            edit(path, lambda values: factor * values, T_REC=f"2011.02.15_00:00:{36 * k:02}_TAI")
    other = keywords(fitted(source, "other", *sets(pdfi__bmin=2.5)), "Srll")
    for key, factor in {"SRTOT": 20e-4, "HMTOT": 20e-4, "SRTOTUNC": 20e-4}.items():
        assert other[key] == pytest.approx(factor * usual[key], rel=0.1), key
    assert other["FITBRNOI"] == pytest.approx(0.3, rel=0.25)
    fixed = keywords(fitted(source, "fixed", *sets(pdfi__bmin=2.5, fit__fixed="true", fit__br_noise=7)), "Srll")
    assert (fixed["FITBRNOI"], fixed["FITVHOR"], fixed["FITVRAD"]) == (7, 0.25, 0.25)


def test_the_header_and_the_maps_show_what_was_fitted():
    known = simulation("emerging", 1)
    source = known.observe(Path("in"), Observer(20, FalseVelocities(zero=400, outflow=0, by_strength=0, patchy=0), white=True))
    out = fitted(source, "out", *DOUBLE, *sets(output__fitted="true", pad__guess=0))
    header = keywords(out, "Srll")
    assert header["DOPPZERO"] == pytest.approx(400, abs=2 * header["DOPPZUNC"]) and header["DOPPZUNC"] < 100
    settings = json.loads(header["PRPARA1"])
    assert settings["fit"]["smoothing"] == 730 and settings["fit"]["fixed"] is False and settings["inversion"]["faraday"]
    v = np.array([read(out, name) for name in ("Vlonfit", "Vlatfit", "Vrllfit")])
    used = read(out, "Vlosres") != 0
    assert np.corrcoef(v[2][used], known.v[0, 2][used])[0, 1] > 0.6
    modelled = read(out, "Vlosfalse") - 1000 * (read(source, "Lloncoe") * v[0] + read(source, "Lrllcoe") * v[2])
    observed = (read(source, "Vlosllcoe", 0) + read(source, "Vlosllcoe", 1)) / 2
    assert np.allclose((modelled + read(out, "Vlosres"))[used], observed[used]) and read(out, "Vlosres")[used].std() < 50


@pytest.mark.outside
def test_each_part_of_the_uncertainty_is_summed_in_its_own_way(clean, poynting):
    run("run", clean / "in", "-o", "out", *SMALL, *FIT)
    run("downsample", "out", "--factor", 2, "-o", "coarse")
    last, rates = last_row("coarse"), poynting.open("out").rates
    headers = [keywords("out", "Srll", k) for k in range(len(rates))]
    for key, name, unit in (("SRTOT", "energy", "erg"), ("HMTOT", "helicity", "Mx2")):
        whole, lasting, shared = (720 * np.array([header[key + part] for header in headers]) for part in ("UNC", "LST", "SHR"))
        covariance = np.outer(lasting, lasting) + np.diag(whole ** 2 - lasting ** 2)
        covariance -= 0.45 * np.outer(shared, shared) * (np.eye(len(whole), k=1) + np.eye(len(whole), k=-1))
        expected = pytest.approx(np.sqrt(covariance.sum()))
        assert float(last[f"{name}_unc_{unit}"]) == expected and rates[f"{name}_unc"][-1].value == expected
        assert float(last[f"{name}_rate_unc_{unit}_s"]) == pytest.approx(whole[-1] / 720)
    assert rates["helicity_open_unc"][-1].value < 0.98 * 720 * rates["helicity_open_rate_unc"].value.sum()
    assert "SRTOTUNC" not in keywords(clean / "out", "Srll")


def test_uncertainty_without_parts_lasts_as_in_records_of_earlier_versions(clean):
    records = summary("run", clean / "in", "-o", "out", *SMALL, *FIT)["records"]
    for path in paths("out", "*"):
        with fits.open(path, "update") as hdus:
            for pattern in ("??TOTLST", "??TOTSHR", "ARLST*", "ARSHR*"):
                del hdus[1].header[pattern]
            hdus[1].add_checksum()
    assert float(last_row("out")["energy_unc_erg"]) == pytest.approx(720 * sum(record["SRTOTUNC"] for record in records))


@pytest.mark.parametrize("doppler, is_large", [(1, True), (0.02, False)])
def test_pdfi_says_when_its_doppler_term_carries_the_rates(doppler, is_large):
    run("synth", "-o", "in", "--records", 2, "--size", "121x101")
    for path in paths("in", "Vlosllcoe"):
        edit(path, lambda values: doppler * values)
    for terms in ("P", "PD"):
        run("run", "in", "-o", terms, *sets(pdfi__terms=terms))
    header = keywords("PD", "Srll")
    for key in ("SRTOT", "HMTOT"):
        assert header[key + "DOP"] == pytest.approx(header[key] - keywords("P", "Srll")[key], rel=0.05)
    run("run", "in", "-o", "all", *sets(pdfi__terms="PDFI"))
    run("report", "all", "-o", "report")
    for text in (keywords("all", "Srll").get("DOPPNOTE", ""), Path("report/index.html").read_text()):
        assert ("pdfi.terms=PFI" in text and "inversion.method=fit" in text) == is_large


@pytest.mark.linux
@pytest.mark.skipif(SANITIZED, reason="the sanitizers need more address space")
@pytest.mark.parametrize("noise, bmin, words", [(100, 50, "it needs about"), (1000, 250, "the fit needs")])
def test_fit_that_cannot_fit_in_memory_is_refused_before_it_runs_out(noise, bmin, words):
    run("synth", "-o", "in", "--size", 600, "--records", 2, "--noise", *sets(uncertainty__horizontal=noise))
    result = run("run", "in", "-o", "out", "-j", 1, *FIT, *sets(pdfi__bmin=bmin), code=4,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (900 * 2 ** 20,) * 2))
    assert words in result.stderr


def test_velocity_does_not_depend_on_the_padding():
    source = simulation("mature", 1).observe(Path("in"), Observer(30))
    rates = [keywords(fitted(source, f"out{cells}", *sets(pad__guess=cells, inversion__faraday="false")), "Srll")["SRTOT"]
             for cells in (27, 50)]
    assert rates[0] == pytest.approx(rates[1], rel=1e-3)


def test_the_faraday_step_changes_the_field_but_adds_no_helicity():
    source = simulation("emerging", 1).observe(Path("in"), Observer(30))
    exact, raw = (fitted(source, f"out-{step}", *sets(inversion__faraday=step)) for step in ("true", "false"))
    assert keywords(exact, "Srll")["HMTOT"] == pytest.approx(keywords(raw, "Srll")["HMTOT"], rel=1e-3)
    assert misfit(read(exact, "Elonpdfi"), read(raw, "Elonpdfi")) > 0.01


def test_a_field_that_changes_only_in_its_last_bits_is_at_rest():
    y, x = np.mgrid[-40:41, -50:51]
    spot = 2000 * np.exp(-(x * x + y * y) / 120)
    for k in range(2):
        for name, values in {"bx": 0 * spot, "by": 0 * spot, "bz": spot * (1 + 3e-16 * k)}.items():
            save(f"in/{name}_{k}.fits", values, {"CUNIT1": "km", "CUNIT2": "km", "CDELT1": 364, "CDELT2": 364, "TIME": 720 * k})
    assert np.abs(read(fitted("in", "out"), "Elonpdfi")).max() < 1e-9
