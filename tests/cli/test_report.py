import csv
import os
import re
import shutil
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

from program import run, sets, summary
from records import edit, flux, keywords, page_data, paths, rows_of

HOSTILE = "=</script><img src=x onerror=\"document.title='run'\">,'"


@pytest.fixture
def report(clean):
    shutil.copytree(clean / "out", "out", ignore=shutil.ignore_patterns("*_003000_*"))
    edit(paths("out", "Srll")[2], lambda values: values.astype(np.float32), PDFITERM=HOSTILE, PRPARA1=HOSTILE)
    run("potential", "out", "-o", "out", *sets(potential__layers=50))
    run("report", "out", "-o", "report")
    return Path("report")


def test_table_integrates_and_marks_the_gap(report):
    with open(report / "rates.90000.csv") as table:
        rows = list(csv.DictReader(table))
    rates = [keywords("out", "Hmll", k)["SRTOT"] for k in range(4)]
    assert [float(row["energy_erg"]) for row in rows] == pytest.approx(720 * np.cumsum(rates), rel=1e-6)
    assert [(row["gap"], float(row["gap_before_s"])) for row in rows] == [("", 0), ("", 0), ("gap", 720), ("", 0)]
    assert float(rows[0]["net_flux_Mx"]) == pytest.approx((flux("out", "Brll0") + flux("out", "Brll1")) / 2)
    assert float(rows[1]["potential_energy_erg"]) == keywords("out", "Brphot", 1)["EPOTVOL"]
    assert list(rows[0])[15:20] == ["terms", "quality", "potential_energy_erg", "free_energy_erg", "method"]
    assert rows[2]["terms"] == "'" + HOSTILE
    assert len(list(report.glob("page/*.png"))) == 16
    assert summary("report", "out", "-o", report)["written"] == 0


def texts_of(svg):
    return re.findall(r">([^<]+)</text>", Path(svg).read_text())


def test_a_run_remembers_a_failed_pair_until_it_succeeds(inbox):
    path = paths(inbox, "Brllcoe")[-1]
    good = path.read_bytes()
    edit(path, T_OBS="2011.02.15_00:20:00_TAI")
    for reasons in (["failed"], []):
        run("run", inbox, "-o", "out", *sets(pad__guess=6, pdfi__terms="PI"), code=3 if reasons else 0)
        run("report", "out", "-o", "report", "--figures", "svg")
        assert [row["reason"] for row in rows_of("report/left_out.90000.csv")] == reasons
        assert ("Failed record" in texts_of("report/figure.90000.energy.svg")) == bool(reasons)
        path.write_bytes(good)


@pytest.mark.parametrize("first, second, key", [
    (["flct.sigma=5"], ["flct.sigma=7"], "flct.sigma"),
    (["inversion.method=fit", "fit.smoothing=900"], [], "fit.smoothing"),
    (["inversion.method=fit"], ["inversion.method=dave4vm", "dave4vm.window=15"], "dave4vm.window")])
def test_each_changed_setting_is_listed(clean, first, second, key):
    for name, settings in (("a", first), ("b", second)):
        run("run", clean / "in", "-o", name, "--to", "2011.02.15_00:10_TAI", *(f"--set={each}" for each in settings))
    run("report", "a", "b", "-o", "report")
    assert page_data("report")["comparison"]["differences"].keys() - {"method", "pdfi.terms"} == {key}


def test_figures_name_the_region_the_run_and_the_areas(inbox):
    for path in paths(inbox, "*"):
        edit(path, CGEMNUM=11158)
    run("run", inbox, "-o", "out", "--method", "dave4vm", *sets(inversion__faraday="false", pad__guess=6))
    name = "the long-lived leading sunspot, with all of its penumbra"
    run("report", "out", "-o", "report", "--figures", "svg,png",
        f'--set=budget.areas=[{{"name": "{name}", "circle": [30, -15, 0.2]}}]')
    chart, picture = (next(Path("report").glob(pattern)) for pattern in ("figure.*.areas.svg", "map.*.energy.svg"))
    assert texts_of(chart)[0] == "AR 11158, by dave4vm-raw" and "AR 11158, by dave4vm-raw" in " ".join(texts_of(picture))
    assert all(name in " ".join(texts_of(each)) and name not in texts_of(each) for each in (chart, picture))
    assert all(f'stroke="#{colour}"' in picture.read_text() for colour in ("e600b3", "009940"))
    png = picture.with_suffix(".png").read_bytes()
    assert struct.unpack_from(">IIB", png, png.index(b"pHYs") + 4) == (round(600 / 0.0254),) * 2 + (1,)


def test_names_in_other_scripts_are_printed_or_else_named_in_a_warning(clean):
    for folder, guess in (("широкий", 9), ("b", 6)):
        run("run", clean / "in", "-o", folder, *sets(pad__guess=guess))
    unassigned = "\U0003fffd"
    log = run("report", "широкий", "b", "-o", "report", "--figures", "pdf",
              f'--set=budget.areas=[{{"name": "黒点"}}, {{"name": "{unassigned}"}}]').stderr
    chart, runs = (subprocess.check_output(["pdftotext", f"report/{name}.pdf", "-"], text=True)
                   for name in ("figure.90000.b.areas", "compare.90000.energy"))
    assert "широкий" in runs and "U+3FFFD" in chart and f"all letters of '{unassigned}'" in log
    assert ("黒点" in chart) != ("黒点" in log)


def test_a_real_region_has_many_arrows_and_small_pictures(data):
    run("run", data / "sharp/6060", "-o", "out", "--method", "fit")
    run("report", "out", "-o", "report", "--figures", "svg")
    arrows = re.search(r'stroke-width="0.8" d="([^"]*)', next(Path("report").glob("map.*.Br_V.svg")).read_text())[1]
    assert arrows.count("M") / 2 > 25
    assert sum(path.stat().st_size for path in Path("report/page").iterdir()) < 2 * 60e3


@pytest.mark.parametrize("options", [[], ["--tables"]])
def test_no_old_figure_or_page_stays_beside_new_tables(inbox, options):
    run("run", inbox, "-o", "out", *sets(pad__guess=6))
    run("report", "out", "-o", "report", "--figures", "svg")
    figures = list(Path("report").glob("*.svg"))
    assert run("report", "out", "-o", "report", "-q").stderr == "" and list(Path("report").glob("*.svg")) == figures != []
    edit(paths(inbox, "Brllcoe")[2], lambda values: 1.01 * values)
    run("run", inbox, "-o", "out", *sets(pad__guess=6))
    assert "report.figures.svg" in run("report", "out", "-o", "report", *options).stderr
    assert list(Path("report").glob("*.svg")) == [] and Path("report/index.html").exists() == (not options)
    assert len(list(Path("report/.withdrawn").glob("*/*.svg"))) == len(figures)


@pytest.mark.linux
def test_figures_without_fonts_are_refused_until_there_are_some(clean):
    Path("fonts.conf").write_text("<fontconfig><cachedir>cache</cachedir></fontconfig>")
    options = ["report", clean / "out", "-o", "report", "--figures", "png"]
    result = run(*options, code=3, env={**os.environ, "FONTCONFIG_FILE": str(Path("fonts.conf").resolve())})
    assert "install DejaVu Sans" in result.stderr and Path("report/index.html").exists()
    assert list(Path("report").glob("figure.*")) == []
    run(*options)
    assert list(Path("report").glob("figure.*.png")) != []
