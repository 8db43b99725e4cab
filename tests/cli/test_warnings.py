"""A reason to doubt a result reaches the log, the header, the JSON summary and the report."""
from pathlib import Path

import numpy as np
import pytest

from program import SMALL, run, sets, summary
from records import datasums, edit, keywords, paths, save


def assert_told_everywhere(words):
    assert words in run("run", "in", "-o", "out", *SMALL).stderr
    again = summary("run", "in", "-o", "out", *SMALL)
    assert again["written"] == 0 and any(words in warning for warning in again["warnings"])
    headers = [keywords("out", "Srll", k) for k in range(len(paths("out", "Srll")))]
    assert any(words in value for header in headers for value in header["WARN*"].values())
    run("report", "out", "-o", "report")
    assert words in Path("report/index.html").read_text()


def test_clean_run_has_no_warning(clean):
    assert summary("run", clean / "in", "-o", "out", *SMALL)["warnings"] == [] and "WARN1" not in keywords("out", "Srll")


def test_dropped_doppler_term(inbox):
    for path in paths(inbox, "Vlosllcoe"):
        path.unlink()
    assert_told_everywhere("the D term is dropped")
