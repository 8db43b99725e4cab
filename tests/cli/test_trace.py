"""trace, on a synoptic map and on a patch. tests/potential/tracer_test.cpp has the dipole's closed forms."""
from pathlib import Path

import numpy as np
import pytest

from program import SMALL, run, sets, summary
from records import digests, keywords, read, save_dipole

GLOBAL = sets(potential__layers=30, potential__source_surface=2.5)


def lines(folder):
    return np.loadtxt(next(Path(folder).glob("*.lines.csv")), delimiter=",", skiprows=1, ndmin=2)


def test_seeds_are_traced_both_ways_and_one_outside_is_named():
    Path("seeds.csv").write_text("lon,lat,height\n10,20,50000\n10,20,9e6\n-5,-70,0\n")
    words = ("trace", save_dipole("map.fits"), "--seeds", "seeds.csv", *GLOBAL, "-o")
    assert "outside" in summary(*words, "out")["warnings"][0]
    table = lines("out")
    closed, opened = (table[table[:, 0] == k, 1:] for k in (0, 2))
    assert set(table[:, 0]) == {0, 2} and closed[0, 1] > 20 and closed[-1, 1] == pytest.approx(-closed[0, 1], abs=0.1)
    assert (closed[0, 2], closed[-1, 2], opened[0, 2]) == (0, 0, 1.5 * 6.96e5) and opened[-1] == pytest.approx([355, -70, 0])
    run(*words, "alone", "-j", 1)
    assert digests("alone") == digests("out") and summary(*words, "out")["written"] == 0
    Path("seeds.csv").write_text("lon,lat,height\n10,25,0\n")
    assert summary(*words, "out")["written"] == 1
    run("report", "out", "-o", "report")
    assert sorted(path.name.split(".")[-2] for path in Path("report/page").glob("*.png")) == ["Lines", "Open"]


@pytest.mark.parametrize("text, encoding", [
    ("sep=;\r\nLon;Lat;Height\r\n10,5;20;1,5E+03\r\n;;\r\n", "utf-8-sig"),
    ("height\tlat\tlon\tnote\n1500\t20\t10.5\tx\n", "utf-16"),
    ('My seeds\r\r"lon","lat","height"\r"10.5", 20 ,1500,\r', "utf-8"), ("# lon lat height\n 10.5  20  1500\n", "ascii")])
def test_seeds_are_read_as_spreadsheets_save_them(text, encoding):
    Path("seeds.csv").write_bytes(text.encode(encoding))
    run("trace", save_dipole("map.fits"), "--seeds", "seeds.csv", *GLOBAL, "-o", "out")
    assert np.isclose(lines("out"), [0, 10.5, 20, 1500]).all(axis=1).any()


@pytest.mark.parametrize("row", ['1,2,"1,500"', "1,2", "1,5,2,3", "1,x,3"])
def test_a_doubtful_seed_is_refused_by_its_line(row):
    Path("seeds.csv").write_text(f"lon,lat,height\n{row}\n")
    assert "seeds.csv: line 2" in run("trace", save_dipole("map.fits"), "--seeds", "seeds.csv", "-o", "out", code=2).stderr


def test_padding_is_closed_and_has_no_length(clean):
    run("trace", clean / "in", "--to", "2011.02.15_00:00_TAI", "-o", "out", *SMALL)
    for name in ("Open", "Length", "Apex"):
        assert (read("out", name)[:4] == 0).all()
    assert (np.isnan(read("out", "Expansion")) == (np.abs(read("out", "Open")) != 1)).all()
    assert read("out", "Length")[10:-10, 10:-10].min() >= 0 and keywords("out", "Open")["NLOST"] <= 2


@pytest.mark.parametrize("name, options", [("synoptic/mrzqs*", sets(potential__layers=100, potential__source_surface=2.5)),
                                           ("sharp/6060/*_000000_*", [])])
def test_open_flux_of_real_maps_is_that_of_the_source_surface(data, name, options):
    traced, solved = (summary(command, data / name, "-o", command, *options)["records"][0] for command in ("trace", "potential"))
    assert traced["OPENFLUX"] == pytest.approx(solved["OPENFLUX"], rel=0.03)
    assert traced["NLOST"] < 1e-3 * read("trace", "Open").size
