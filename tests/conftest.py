import os
import shutil
import sys
from pathlib import Path

import pytest
from astropy.utils import iers

from program import BUILD, SMALL, run

iers.conf.auto_download = False


def pytest_runtest_setup(item):
    if item.get_closest_marker("linux") and sys.platform != "linux":
        pytest.skip("it needs Linux")


@pytest.fixture(scope="session")
def data():
    """The folder of real HMI files and expected results."""
    if not os.environ.get("POYNTING_TEST_DATA"):
        pytest.skip("POYNTING_TEST_DATA is not set")
    return Path(os.environ["POYNTING_TEST_DATA"])


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    shutil.rmtree(tmp_path, ignore_errors=True)


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    """Six small input records in in/, and their five output records in out/. Not to be changed."""
    folder = tmp_path_factory.mktemp("clean")
    run("synth", "-o", folder / "synth", "--size", "45x38", "--noise")
    shutil.copytree(folder / "synth", folder / "in", ignore=shutil.ignore_patterns("*truth*", ".poynting"))
    run("run", folder / "in", "-o", folder / "out", *SMALL)
    return folder


@pytest.fixture
def inbox(clean):
    """A copy of those input records."""
    return Path(shutil.copytree(clean / "in", "in"))


@pytest.fixture(scope="session")
def poynting():
    """The Python module, over the library and the program under test."""
    os.environ["POYNTING_LIBRARY"] = str(next(path for path in BUILD.glob("libpoynting.*") if path.is_symlink()))
    return __import__("poynting")
