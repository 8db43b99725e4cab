import csv
import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from program import run, sets, summary
from records import edit, flux, keywords, paths

HOSTILE = "=</script><img src=x onerror=\"document.title='run'\">,'"
# Moves the slider as a user would, and leaves what the page then shows in the body's data-seen.
PROBE = """<script>
const slider = document.getElementById("slider");
slider.value = 2;
slider.dispatchEvent(new Event("input"));
window.addEventListener("load", () => document.body.dataset.seen = JSON.stringify({
  title: document.title, text: document.body.innerText, gaps: document.querySelectorAll("path[fill='#d6d6d6']").length,
  images: [...document.images].map((image) => [image.src.split("/").pop(), image.naturalWidth])}));
</script>"""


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


@pytest.mark.outside
@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_page_works_offline_in_a_browser(report):
    page = (report / "index.html").read_text()
    assert not re.search(r"""(src|href)=["']?https?:""", page)
    (report / "probe.html").write_text(page.replace("</body>", PROBE + "</body>"))
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--disable-sync", f"--user-data-dir={Path('profile').resolve()}"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    dom = subprocess.run(["chromium", *flags, "--dump-dom", (report / "probe.html").resolve().as_uri()],
                         capture_output=True, text=True, check=True, timeout=300).stdout
    seen = json.loads(html.unescape(re.search('data-seen="([^"]*)"', dom)[1]))
    assert seen["title"] == "poynting report" and seen["gaps"] == 16
    assert len(seen["images"]) == 4 and all("_004200_" in name and width > 300 for name, width in seen["images"])
    for text in (HOSTILE, "A gap of 720 s", "Faraday residual", '"bmin":250', "Free energy injected", "sums add nothing"):
        assert text in seen["text"]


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
