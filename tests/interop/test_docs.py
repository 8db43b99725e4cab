"""The manual is true: its commands run, its links lead somewhere, and what is generated is up to date."""
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest
import yaml

import hmi
from program import BUILD, ROOT, SMALL, run
from records import digests, keywords, read, save

pytestmark = pytest.mark.outside
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
ON_PATH = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}
TUTORIAL = ROOT / "docs/tutorial.md"
MODULE = str(ROOT / "share/python")
OFFLINE = "from astropy.utils import iers\niers.conf.auto_download = False\n"


def blocks(page, language="sh"):
    """What installs or goes online is marked shell, and is not run."""
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def run_blocks(page):
    result = subprocess.run(["bash", "-exc", "".join(blocks(page))], env=ON_PATH, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-2000:]


def write_sharps(count):
    for k in range(count):
        hmi.write_cea("sharps", hmi.spots(35 + 0.01 * k, -21), hmi.observer(12 * k, CUNIT1="deg", CUNIT2="deg"), 35.0, -21.0)


def test_tutorial_leads_to_a_budget_near_the_truth(poynting):
    run_blocks(TUTORIAL)
    assert list(Path("compared").glob("compare.*.csv")) and Path("report/figure.90000.areas.pdf").exists()
    assert "my spot" in poynting.open("out").areas["area"]
    truth = sum(720 * keywords("sharps", "Srlltrue", k)["SRTOT"] for k in range(8))
    assert poynting.open("out").rates["energy"][-1].to_value("erg") == pytest.approx(truth, rel=0.25)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page) and page != TUTORIAL], ids=lambda page: page.name)
def test_commands_run(page):
    write_sharps(6 if page.name == "survey.md" else 4)
    for k in range(2):
        keys = hmi.pointed(hmi.observer(12 * k), (90, 90), 35, -21)
        hmi.write_disc("discs", keys, hmi.ccd_segments(hmi.spots(35, -21), keys, (90, 90)))
        for name, segment in {"bx": "Bp", "by": "Bt", "bz": "Br"}.items():
            save(f"slices/{name}{k}.fits", read("sharps", segment, k), {})
    save("synoptic.fits", read("sharps", "Br")[:36, :72], {"CTYPE1": "CRLN-CEA", "CTYPE2": "CRLT-CEA", "CDELT1": 5.0,
                                                           "CRVAL1": 180.0, "CRPIX1": 36.5, "DATE-OBS": "2018-11-06"})
    run_blocks(page)


def test_every_help_has_an_example_from_the_manual():
    commands = re.findall(r"^  (\w+)   ?", run("--help").stdout, re.M)
    assert len(commands) == 18
    for name in commands:
        example = run(name, "--help").stdout.split("Example:\n")[1].strip()
        assert example.startswith(f"poynting {name} ") and example in "".join(blocks(ROOT / "docs/commands.md"))


def test_generated_files_are_up_to_date():
    subprocess.run([BUILD / "poynting_manual", "."], check=True)
    made = [path for path in Path().rglob("*") if path.is_file()]
    assert made and all(path.read_text() == (ROOT / path).read_text() for path in made), "run scripts/manual"


def test_citation_names_this_version():
    assert f"\nversion: {run('--version').stdout.split()[1]}\n" in (ROOT / "CITATION.cff").read_text()


def test_links_lead_somewhere():
    def exists(page, link):
        name, _, section = link.partition("#")
        target = page.parent / name if name else page
        if not section or not target.exists():
            return target.exists()
        titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
        return section in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]

    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)]+)", page.read_text())]
    assert links and [link for link in links if not exists(*link)] == []


@pytest.mark.parametrize("example, more", [("cron", []), ("parallel", ["3"])])
def test_example_scripts_do_a_whole_run_quietly(clean, example, more):
    run("pad", clean / "in", "-o", "the input", *SMALL)
    run("run", "the input", "-o", "whole")
    result = subprocess.run([ROOT / "scripts/examples" / example, "the input", "out", *more], env=ON_PATH, capture_output=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, b"", b"")
    assert digests("out") == digests("whole")


def test_python_page_runs_and_gives_the_helicity_of_a_turning_spot(poynting):
    write_sharps(3)
    script = "".join([OFFLINE, *blocks(ROOT / "docs/python.md", "python")])
    printed = subprocess.check_output([sys.executable, "-c", script], text=True, env={**os.environ, "PYTHONPATH": MODULE})
    flux = 2000 * math.pi * 4e8 ** 2
    assert float(printed.splitlines()[1].split()[0]) == pytest.approx(-1e-5 * flux ** 2 / (2 * math.pi), rel=0.02)


def test_notebook_draws_the_budget(poynting, monkeypatch):
    write_sharps(3)
    monkeypatch.setenv("PYTHONPATH", MODULE)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}")
    notebook = nbformat.read(ROOT / "share/examples/budget.ipynb", 4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(OFFLINE))
    nbclient.execute(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2 and Path("budget.png").exists()
    assert any("/2 " in output.get("text", "") for output in outputs), "the progress bar"


def test_environment_file_is_valid_and_names_each_package_once():
    packages = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert "cfitsio" in packages and len(set(packages)) == len(packages)
