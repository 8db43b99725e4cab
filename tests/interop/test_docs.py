"""The manual is true: its commands run, its links lead somewhere, and what is generated is up to date."""
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import hmi
from program import BUILD, ROOT, SMALL, run
from records import digests, keywords, read, save

pytestmark = pytest.mark.outside
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
ON_PATH = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}
TUTORIAL = ROOT / "docs/tutorial.md"


def blocks(page, language="sh"):
    """What installs or goes online is marked shell, and is not run."""
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def run_blocks(page):
    result = subprocess.run(["bash", "-exc", "".join(blocks(page))], env=ON_PATH, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-2000:]


def test_tutorial_leads_to_a_budget_near_the_truth(poynting):
    run_blocks(TUTORIAL)
    script = "from astropy.utils import iers\niers.conf.auto_download = False\n"
    script += "".join(block for block in blocks(TUTORIAL, "python") if "drms" not in block)
    subprocess.run([sys.executable, "-c", script], check=True, env={**os.environ, "PYTHONPATH": str(ROOT / "share/python")})
    assert Path("budget.png").exists() and list(Path("compared").glob("compare.*.csv"))
    assert Path("paper/figure.90000.polarity.pdf").exists()
    truth = sum(720 * keywords("sharps", "Srlltrue", k)["SRTOT"] for k in range(8))
    assert poynting.open("out").rates["energy"][-1].to_value("erg") == pytest.approx(truth, rel=0.25)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page) and page != TUTORIAL], ids=lambda page: page.name)
def test_commands_run(page):
    for k in range(4):
        hmi.write_cea("sharps", hmi.spots(35 + 0.01 * k, -21), hmi.observer(12 * k), 35.0, -21.0)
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
    links = [page.parent / link for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert links and [link for link in links if not link.exists()] == []


@pytest.mark.parametrize("example, more", [("cron", []), ("parallel", ["3"])])
def test_example_scripts_do_a_whole_run_quietly(clean, example, more):
    run("pad", clean / "in", "-o", "the input", *SMALL)
    run("run", "the input", "-o", "whole")
    result = subprocess.run([ROOT / "scripts/examples" / example, "the input", "out", *more], env=ON_PATH, capture_output=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, b"", b"")
    assert digests("out") == digests("whole")


def test_recipe_for_a_simulation_gives_the_helicity_of_a_turning_spot(poynting):
    printed = subprocess.check_output([sys.executable, "-c", *blocks(ROOT / "docs/data.md", "python")], text=True,
                                      env={**os.environ, "PYTHONPATH": str(ROOT / "share/python")})
    flux = 2000 * math.pi * 4e8 ** 2
    assert float(printed.split()[0]) == pytest.approx(-1e-5 * flux ** 2 / (2 * math.pi), rel=0.02)
