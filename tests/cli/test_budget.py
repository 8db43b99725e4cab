"""Open budgets, areas, runs side by side, and figures."""
import csv
import json
import re
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import matplotlib.image
import numpy as np
import pytest
from scipy.signal import fftconvolve

from program import DOUBLE, SMALL, run, sets, summary
from records import edit, flux, keywords, load, metric, page_data, paths, read

RATES = ["energy_rate_erg_s", "helicity_rate_Mx2_s", "helicity_open_rate_Mx2_s", "free_energy_rate_erg_s"]


def table(path, area=None):
    """The columns as arrays, where they hold numbers."""
    with open(path) as file:
        rows = [row for row in csv.DictReader(file) if area is None or row["area"] == area]
    assert rows
    texts = {"area", "t_rec", "time_utc", "gap", "terms", "method"}
    return {key: np.array([float(row[key] or "nan") for row in rows]) for key in rows[0].keys() - texts}


def areas(*given):
    return "--set", "budget.areas=" + json.dumps(given)


def centres(header):
    """Longitudes and latitudes of the pixels."""
    return [header[f"CRVAL{n}"] + (np.arange(header[f"NAXIS{n}"]) + 1 - header[f"CRPIX{n}"]) * header[f"CDELT{n}"]
            for n in (1, 2)]


def test_open_helicity_is_the_sum_of_berger_and_field(clean):
    run("report", clean / "out", "-o", "report", "--tables")
    assert sorted(path.name for path in Path("report").glob("[!.]*")) == [
        "areas.90000.csv", "left_out.90000.csv", "rates.90000.csv", "regions.csv"]
    out = clean / "out"
    br = (read(out, "Brll0") + read(out, "Brll1")) / 2 * read(out, "Mcell")
    dy, _, dx = metric(keywords(out, "Srll"), len(br))
    y, x = np.mgrid[1 - br.shape[0]:br.shape[0], 1 - br.shape[1]:br.shape[1]] * np.array([dy, dx.mean()])[:, None, None]
    a_lon, a_lat = (fftconvolve(br * dx * dy, part / np.maximum(x * x + y * y, 1) / (2 * np.pi), "same") for part in (-y, x))
    lon, lat = 1e3 * read(out, "Elonpdfi"), 1e3 * read(out, "Elatpdfi")
    density = (lon[1:] + lon[:-1]) * a_lat - (lat[:, 1:] + lat[:, :-1]) * a_lon
    rates = table("report/rates.90000.csv")
    assert rates["helicity_open_rate_Mx2_s"][0] == pytest.approx(1e20 * (density * dx * dy).sum(), rel=0.02)
    assert rates["helicity_over_flux_squared"] == pytest.approx(rates["helicity_open_Mx2"] / (rates["unsigned_flux_Mx"] / 2) ** 2)
    assert rates["view_angle_deg"] == pytest.approx(15, abs=0.1)


def test_areas_that_tile_the_patch_add_up(clean):
    lon, lat = centres(keywords(clean / "out", "Srll"))
    x, y = lon[25], lat[20]
    tiles = [{"name": "east", "lon": [x - 9, x]}, {"name": "north, west", "lon": [x, x + 9], "lat": [y, 0]},
             {"name": "a", "polygon": [[x, y], [x + 9, y], [x + 9, y - 9]]},
             {"name": "b", "polygon": [[x, y], [x + 9, y - 9], [x, y - 9]]}]
    result = summary("report", clean / "out", "-o", "report", *areas(*tiles, {"name": "far", "lat": [40, 50]}))
    assert len(result["warnings"]) == 1 and "'far' lies outside the patch" in result["warnings"][0]
    assert "far" not in Path("report/areas.90000.csv").read_text()
    whole = table("report/rates.90000.csv")
    for column in [*RATES, "unsigned_flux_Mx", "free_energy_erg", "energy_shear_erg"]:
        parts = [table("report/areas.90000.csv", tile["name"])[column] for tile in tiles]
        assert all(part.all() for part in parts) and sum(parts) == pytest.approx(whole[column], rel=1e-9)
    values, header = load(paths(clean / "out", "Srll")[0])
    dy, _, dx = metric(header, len(values))
    negative = read(clean / "out", "Brll0") + read(clean / "out", "Brll1") < 0
    assert table("report/areas.90000.csv", "negative")[RATES[0]][0] == pytest.approx(1e10 * (values * dx * dy)[negative].sum())


def test_area_with_a_time_moves_with_the_patch(clean):
    shutil.copytree(clean / "out", "moving")
    for k, time in enumerate(["0006", "0018", "0030", "0042", "0054"]):
        for path in paths("moving", "*", f"_{time}00_"):
            edit(path, CRVAL1=load(path)[1]["CRVAL1"] + 0.09 * k)
    x = centres(keywords(clean / "out", "Srll"))[0][25] + 0.01
    run("report", clean / "out", "-o", "still", *areas({"name": "a", "lon": [x - 9, x]}))
    box = {"lon": [x - 9, x + 0.18]}
    run("report", "moving", "-o", "report", *areas({"name": "a", **box, "at": "2011.02.15_00:30_TAI"}, {"name": "b", **box}))
    still, moved, fixed = (table(f"{folder}/areas.90000.csv", name)[RATES[0]] for folder, name in
                           [("still", "a"), ("report", "a"), ("report", "b")])
    assert moved == pytest.approx(still) and list(np.isclose(fixed, still)) == [False, False, True, False, False]


@pytest.mark.parametrize("area, words", [
    ({"name": "x", "polygon": [[0, 0], [1, 1], [1, 0], [0, 1]]}, "'x': its polygon crosses itself"),
    ({"name": "positive"}, "already an area"), ({"name": "x", "long": [1, 2]}, "has the key 'long'"),
    ({"name": "x", "lat": [2, 1]}, "the lower one first"), ({"lat": [1, 2]}, "with a name")])
def test_wrong_area_is_named(clean, area, words):
    assert words in run("report", clean / "out", "-o", "report", *areas(area), code=2).stderr


@pytest.mark.parametrize("settings, infix", [(sets(uncertainty__samples=3), "_err"), (sets(inversion__method="fit"), "_unc")])
def test_run_keeps_the_errors_of_its_areas(clean, settings, infix):
    everything = {"name": "everything", "lat": [-89, 89]}
    run("run", clean / "in", "-o", "out", *SMALL, "--to", "2011.02.15_00:20_TAI", *settings, *areas(everything))
    run("report", "out", "-o", "report", *areas({"name": "later", "lat": [-89, 89]}))
    whole, kept, later, half = (table("report/rates.90000.csv"),
                                *(table("report/areas.90000.csv", name) for name in ("everything", "later", "positive")))
    for rate in RATES:
        for column in (rate.replace("_rate", "_rate" + infix), rate.replace("_rate", infix).removesuffix("_s")):
            assert (whole[column] > 0).all() and kept[column] == pytest.approx(whole[column], rel=1e-6)
            assert np.isnan(later[column]).all() and (half[column] > 0).all() and (half[column] != whole[column]).all()
    run("report", "out", "-o", "report", *areas({**everything, "lat": [-89, 88]}))
    assert np.isnan(table("report/areas.90000.csv", "everything")[f"energy{infix}_erg"]).all()


def test_runs_with_other_settings_stand_side_by_side(clean):
    shutil.copytree(clean / "out", "narrow")
    run("run", clean / "in", "-o", "wide pad", *sets(pad__guess=40))
    assert summary("report", "narrow", "wide pad", "-o", "both")["errors"] == []
    for folder, label in [("narrow", "narrow"), ("wide pad", "wide_pad")]:
        found = table(f"both/rates.90000.{label}.csv")["helicity_rate_Mx2_s"]
        assert found[0] == pytest.approx(keywords(folder, "Srll")["HMTOT"], rel=1e-6)
    assert "wide_pad_helicity_open_Mx2" in table("both/compare.90000.csv")
    assert page_data("both")["comparison"]["differences"] == {"pad.guess": ["6", "40"]}
    assert summary("report", "narrow", "wide pad", "-o", "both")["written"] == 0


def test_figures_have_real_text_and_a_columns_width(clean):
    words = "report", clean / "out", "--figures", "pdf,svg", "--figures", "png", "--maps", "2011.02.15_00:17_TAI", "--mean", "0.5"
    run(*words, "-o", "report")
    stems = {path.stem for path in Path("report").glob("*.pdf")}
    assert {"figure.90000.polarity", "figure.90000.view_angle", "map.90000.20110215_001800_TAI.Br_V"} < stems
    for stem in stems:
        assert matplotlib.image.imread(f"report/{stem}.png").shape[1] == 2078  # 88 mm at 600 dots an inch
        assert ElementTree.parse(f"report/{stem}.svg").getroot().get("width") == "88mm"
    texts = list(ElementTree.parse("report/figure.90000.free_energy.svg").getroot().itertext())
    assert "mean over 0.5 h" in texts and "00:30" in texts and any(text.endswith(" erg/s)") for text in texts)
    printed = subprocess.run(["pdftotext", "report/figure.90000.polarity.pdf", "-"], capture_output=True, text=True).stdout
    assert "negative" in printed and "Time (UTC), from 2011-02-14" in printed
    run(*words, "-o", "again")
    assert all(path.read_bytes() == Path("again", path.name).read_bytes() for path in Path("report").glob("*.pdf"))
    assert "pdf, svg or png" in run("report", clean / "out", "-o", "report", "--figures", "eps", code=2).stderr


def test_one_bad_record_leaves_the_colours_of_the_others(clean):
    shutil.copytree(clean / "out", "out")
    edit(paths("out", "Srll")[2], lambda values: 1e4 * values)
    run("report", "out", "-o", "spoilt")
    run("report", clean / "out", "-o", "report")
    name = "page/report.90000.20110215_000600_TAI.Sr.png"
    assert Path("spoilt", name).read_bytes() == Path("report", name).read_bytes()


def test_open_helicity_of_a_real_region_does_not_follow_the_padding(data):
    sums = []
    for guess in (10, 250):
        run("run", data / "sharp/6060", "-o", f"pad{guess}", *DOUBLE, *sets(pad__guess=guess), code=(0, 3))
        run("report", f"pad{guess}", "-o", f"report{guess}", "--tables")
        rates = table(next(Path(f"report{guess}").glob("rates.*.csv")))
        sums.append([rates["helicity_open_Mx2"][-1], rates["helicity_Mx2"][-1]])
    opened, boxed = np.abs(np.divide(*sums) - 1)
    assert opened < 0.15 and opened < boxed / 4


def test_folders_that_follow_each_other_share_a_sum_only_if_they_share_settings(clean):
    middle = "2011.02.15_00:24_TAI"
    run("run", clean / "in", "-o", "a", "--to", middle, *SMALL)
    run("run", clean / "in", "-o", "b", "--from", middle, *SMALL, *sets(pdfi__bmin=1500))
    run("run", clean / "in", "-o", "c", "--from", middle, *SMALL)
    run("report", "a", "b", "-o", "two", "--tables")
    assert [len(table(f"two/rates.90000.{name}.csv")["energy_erg"]) for name in "ab"] == [2, 3]
    assert summary("report", "a", "c", "-o", "one", "--tables")["warnings"] == []
    assert len(table("one/rates.90000.csv")["energy_erg"]) == 5
    run("run", clean / "in", "-o", "a", "--from", middle, *SMALL, *sets(pdfi__bmin=1500))
    assert "other settings" in run("report", "a", "-o", "mixed", "--tables").stderr


def test_many_areas_with_many_corners_are_read_back(clean):
    turn = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    areas = [{"name": f"a{k}", "polygon": np.c_[30 + 0.01 * (k + 1) * np.cos(turn), -15 + 0.3 * np.sin(turn)].tolist()}
             for k in range(50)]
    Path("areas.json").write_text(json.dumps({"budget": {"areas": areas}}))
    run("run", clean / "in", "-o", "out", "-c", "areas.json", "--to", "2011.02.15_00:10_TAI", *SMALL)
    assert paths("out", "Srll")[0].stat().st_size > 4 * 2 ** 20
    run("verify", "out")
    run("report", "out", "-o", "report", "--tables")
    assert len(table("report/areas.90000.csv", "a49")["energy_erg"]) == 1


def test_polygon_wider_than_half_the_sun(clean):
    areas = [{"name": "long", "polygon": [[-100, -50], [150, -50], [150, 50], [-100, 50]]},
             {"name": "wide", "polygon": [[-260, -50], [-110, -50], [40, -50], [40, 50], [-110, 50], [-260, 50]]}]
    warning, = summary("report", clean / "out", "-o", "report", "--tables", *sets(budget__areas=json.dumps(areas)))["warnings"]
    assert "'long'" in warning and "edge from (-100, -50) to (150, -50)" in warning
    assert table("report/areas.90000.csv", "wide")["energy_erg"] == pytest.approx(table("report/rates.90000.csv")["energy_erg"])


def test_stored_errors_are_found_by_their_names(clean):
    run("run", clean / "in", "-o", "out", *SMALL, "--to", "2011.02.15_00:10_TAI", *sets(inversion__method="fit"))
    run("report", "out", "-o", "before", "--tables")
    header = keywords("out", "Srll")
    turned = {key: " ".join(["7", *header[key].split()[::-1]]) for key in header if re.fullmatch(r"AR(UNC|LST|SHR)\d", key)}
    edit(paths("out", "Srll")[0], ARNAMES=" ".join(["later", *header["ARNAMES"].split()[::-1]]), **turned)
    run("report", "out", "-o", "after", "--tables")
    before, after = (table(f"{name}/areas.90000.csv") for name in ("before", "after"))
    assert sum("_unc_" in name for name in before) == 8
    assert all((before[name] == after[name]).all() for name in before if "_unc_" in name)


def test_an_area_cannot_take_the_name_of_the_whole(clean):
    assert "already an area 'whole patch'" in run("report", clean / "out", "-o", "report", *areas({"name": "whole patch"}),
                                                  code=2).stderr


def test_a_circle_holds_the_cells_within_its_angle(clean):
    header = keywords(clean / "out", "Srll")
    lon, lat = np.radians(np.meshgrid(*centres(header)))
    x, y = np.radians([30.1, -15.1])
    inside = np.degrees(np.arccos(np.sin(lat) * np.sin(y) + np.cos(lat) * np.cos(y) * np.cos(lon - x))) < 0.3
    run("report", clean / "out", "-o", "report", "--tables", *areas({"name": "spot", "circle": [30.1 - 360, -15.1, 0.3]}))
    expected = flux(clean / "out", "Srll", weight=lambda values: values * inside)
    assert inside.sum() > 300 and table("report/areas.90000.csv", "spot")["energy_rate_erg_s"][0] == pytest.approx(expected,
                                                                                                                   rel=1e-6)
    assert "radius above 0" in run("report", clean / "out", "-o", "report", *areas({"name": "a", "circle": [1, 2]}),
                                   code=2).stderr
