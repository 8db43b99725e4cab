"""Totals without maps, the viewing angle, carried keywords, and one table for many regions."""
import json
from pathlib import Path

import numpy as np
import pytest

import hmi
from program import DOUBLE, SMALL, run, sets, summary
from records import digests, edit, paths, rows_of

NO_MAPS = sets(output__segments="[]")
SOUTH = {"name": "south", "lat": [-90, -15]}


def write_region(harp, minutes, lon=lambda minutes: 0, cards=lambda minutes: {}):
    """A small SHARP, `lon` degrees west of the central meridian."""
    for minute in minutes:
        keys = hmi.observer(minute, 20 - lon(minute), 0, HARPNUM=harp, NOAA_AR=11000 + harp, **cards(minute))
        hmi.write_cea("sharps", hmi.spots(20 + 1e-4 * minute, 0, 0.15), keys, 20, 0, (40, 50), None)


def assert_same_tables(first, second):
    names = sorted(path.name for path in Path(first).glob("*.csv"))
    assert names == sorted(path.name for path in Path(second).glob("*.csv")) and "regions.csv" in names
    for name in names:
        for one, other in zip(rows_of(f"{first}/{name}"), rows_of(f"{second}/{name}"), strict=True):
            assert list(one) == list(other)
            for key in (key for key in one if one[key] != other[key]):
                assert float(one[key]) == pytest.approx(float(other[key]), rel=1e-9), key


@pytest.mark.parametrize("more, stored", [({"inversion__method": "fit"}, "[]"),
                                          ({"uncertainty__samples": 3, "output__parts": "true"}, "Srll,elonpdfi")])
def test_a_run_without_maps_gives_the_same_tables(clean, more, stored):
    options = [*SMALL, *DOUBLE, *sets(budget__winding="true", budget__areas=json.dumps([SOUTH]), **more)]
    for name, segments in (("maps", "all"), ("totals", stored)):
        run("run", clean / "in", "-o", name, *options, *sets(output__segments=segments))
        assert summary("report", name, "-o", f"{name}-report")["warnings"] == []
    assert_same_tables("maps-report", "totals-report")
    assert float(rows_of("totals-report/areas.90000.csv")[-1]["winding_km4"]) != 0
    assert {path.name.split(".")[-2] for path in paths("totals", "*")} == {"Totals"} | ({"Srll", "Elonpdfi"}
                                                                                        if stored != "[]" else set())


def test_a_record_without_maps_is_small_and_resumes(clean):
    words = "run", clean / "in", "--preset", "survey", *sets(cadence="auto"), *SMALL
    run(*words, "-o", "out")
    assert sum(path.stat().st_size for path in Path("out").rglob("*") if path.is_file()) < 5 * 50e3
    for shard in ("1/2", "0/2"):
        run(*words, "-o", "split", "--shard", shard)
    assert digests("split") == digests("out") and len(digests("out")) == 5
    run("report", "out", "-o", "report")
    assert summary(*words, "-o", "out")["written"] == summary("report", "out", "-o", "report")["written"] == 0
    assert summary("verify", "out")["checked"] == 5
    assert summary(*words, "-o", "out", *sets(budget__winding_br_min=80))["written"] == 5


@pytest.mark.parametrize("words", [["nudge"], ["downsample", "--factor", 2], ["potential"], ["export", "--format", "netcdf"]])
def test_a_command_that_needs_maps_says_how_to_get_them(clean, words):
    run("run", clean / "in", "-o", "out", *SMALL, *NO_MAPS)
    assert "output.segments=all" in run(*words, "out", "-o", "later", code=4).stderr


def test_a_report_says_what_it_cannot_sum_without_maps(clean):
    run("run", clean / "in", "-o", "out", *SMALL, *NO_MAPS)
    log = run("report", "out", "-o", "report", *sets(budget__areas=json.dumps([SOUTH]), budget__winding="true")).stderr
    assert "the area 'south' has no budget" in log and "cannot sum their winding" in log
    assert {row["area"] for row in rows_of("report/areas.90000.csv")} == {"positive", "negative"}


def test_a_report_finds_the_winding_of_stored_maps(clean):
    def windings(*options):
        run("report", clean / "out", "-o", "report", "--tables", *options)
        return rows_of("report/rates.90000.csv")[0].get("winding_rate_km4_s")

    run("run", clean / "in", "-o", "out", *SMALL, *NO_MAPS, *sets(budget__winding="true"))
    run("report", "out", "-o", "stored", "--tables")
    stored = float(rows_of("stored/rates.90000.csv")[0]["winding_rate_km4_s"])
    assert float(windings(*sets(budget__winding="true"))) == pytest.approx(stored, rel=1e-5)
    assert float(windings(*sets(budget__winding="true", budget__winding_br_min=400))) != pytest.approx(stored, rel=0.01)
    assert windings() is None


def test_records_near_the_limb_are_left_out_unread():
    write_region(1, range(0, 72, 12), lon=lambda minutes: 57 + minutes / 12)
    write_region(2, range(0, 36, 12), lon=lambda minutes: -70)
    for path in paths("sharps", "Br", ".1.")[4:]:
        edit(path, lambda values: np.nan * values)
    result = summary("run", "sharps", "-o", "out", *SMALL, *sets(budget__max_view_angle=59.5, inversion__method="fit"))
    assert result["written"] == 2 and result["errors"] == []
    assert len(result["warnings"]) == 1 and "11002 is never within 59.5 degrees" in result["warnings"][0]
    run("report", "out", "-o", "report", "--tables")
    assert [float(row["lon_deg"]) for row in rows_of("report/rates.11001.csv")] == pytest.approx([57.5, 58.5])
    assert [row["reason"] for row in rows_of("report/left_out.11001.csv")] == ["view angle"] * 3


@pytest.mark.parametrize("staged", [False, True])
def test_keywords_become_columns(staged):
    write_region(1, range(0, 48, 12), cards=lambda minutes: {"USFLUX": 1e21 * (1 + minutes), "R_VALUE": 3, "NOTE": "=a,b"})
    path = paths("sharps", "Br")[3]
    card = next(card for card in np.frombuffer(path.read_bytes()[:5760], "S80") if card.startswith(b"R_VALUE"))
    path.write_bytes(path.read_bytes().replace(card, b"R_VALUE =                  nan".ljust(80)))
    options = sets(budget__keywords="USFLUX,r_value,NOTE,MEANPOT")
    if staged:
        run("prep", "sharps", "-o", "in", *options)
    run("run", "in" if staged else "sharps", "-o", "out", *SMALL, *options)
    run("report", "out", "-o", "report", "--tables")
    rows = rows_of("report/rates.11001.csv")
    assert [float(row["USFLUX"]) for row in rows] == pytest.approx([7e21, 19e21, 31e21])
    assert [(row["R_VALUE"], row["NOTE"], row["MEANPOT"]) for row in rows[1:]] == [("3", "'=a,b", ""), ("", "'=a,b", "")]


@pytest.fixture
def regions():
    write_region(1, [0, 12, 24, 60, 72], cards=lambda minutes: {"NOAA_ARS": "11001,11005" if minutes == 72 else "11001"})
    write_region(2, [0, 12, 24])
    write_region(3, [0, 12, 24])
    run("run", "sharps", "-o", "out", *SMALL, *NO_MAPS, *sets(inversion__method="fit"))


def test_each_region_has_a_row(regions):
    run("report", "out", "-o", "report")
    first, *others = rows_of("report/regions.csv")
    rates = rows_of("report/rates.11001.csv")
    assert [row["region"] for row in others] == ["11002", "11003"]
    assert [first[key] for key in ("region", "run", "harpnum", "noaa_ars", "method", "records")] == ["11001", "fit", "1",
                                                                                                     "11001,11005", "fit", "3"]
    assert (first["start_utc"], first["end_utc"]) == ("2011-02-14T23:59:26.000", "2011-02-15T01:11:26.000")
    assert float(first["coverage"]) == pytest.approx(0.5) and float(first["lat_deg"]) == pytest.approx(0, abs=0.02)
    assert float(first["peak_unsigned_flux_Mx"]) == max(float(row["unsigned_flux_Mx"]) for row in rates)
    sums = [name for name in rates[0] if name.endswith(("_erg", "_Mx2"))]
    assert len(sums) == 16 and all(first[name] == rates[-1][name] for name in sums)
    assert {path.suffix for path in Path("report").glob("*.*") if path.is_file()} == {".csv", ".html"}


def test_a_damaged_record_stops_no_other_region(regions):
    for path in paths("out", "Totals", ".11002."):
        path.write_bytes(path.read_bytes()[:-2880] + bytes(2880))
    assert "11002" in summary("report", "out", "-o", "report", code=3)["errors"][0]
    assert [row["region"] for row in rows_of("report/regions.csv")] == ["11001", "11003"]
    assert summary("run", "sharps", "-o", "out", *SMALL, *NO_MAPS, *sets(inversion__method="fit"))["written"] == 2
    run("report", "out", "-o", "report")
    assert len(rows_of("report/regions.csv")) == 3


def test_a_region_that_goes_leaves_the_report(regions):
    run("report", "out", "-o", "report")
    for path in paths("out", "Totals", ".11002."):
        path.unlink()
    run("report", "out", "-o", "report")
    assert [path for path in Path("report").rglob("*11002*")] == [] and len(rows_of("report/regions.csv")) == 2


HEK = """event_starttime,event_peaktime,event_endtime,fl_goescls,ar_noaanum
2011-02-15 00:01:00.000,2011-02-15 00:05:00.000,,C9.9,11001
2011-02-15 00:01:00.000,2011-02-15 00:05:00.000,,C9.9,11001
,2011-02-15 00:10:00.000,,M1.0,1005.0
,2011-02-15 00:15:00.000,,X2.0,0
,2011-02-15 00:40:00.000,,X3.0,11002
"""
NCEI = """Flares of February

Time;Start_Time;Flare_Class;xrsb_irrad;Active_Region
2011-02-15T00:05:00;;c9,9;9,9e-6;1001
;;;;
2011-02-15T00:10:00;;m1,0;1,0e-5;1005
2011-02-15T00:15:00;;x2,0;2,0e-4;
"""
SWPC = """:Date: 2011 02 14
#Event    Begin    Max       End  Obs  Q  Type  Loc/Frq   Particulars       Reg#
6910 +    B2355  U0005      0012  G15  5   XRA  1-8A      C9.9    1.2E-03   1001
6910 +     2356   ////      0025  LEA  C   RSP  025-075   III/2             1002
:Date: 2011 02 15
6920       0010   ////     A0020  G15  5   XRA  1-8A      M1.0    1.7E-03   1005
6930       0012   0015      0018  G15  5   XRA  1-8A      X2.0    1.7E-03
"""


def test_flares_are_counted_for_their_regions(regions):
    for name, text in {"hek": HEK, "ncei": NCEI, "swpc": SWPC}.items():
        Path(name).write_text(text)
    for names in (["hek"], ["ncei"], ["swpc"], ["hek", "ncei", "swpc"]):
        run("report", "out", "-o", "report", "--figures", "svg", *(f"--flares={name}" for name in names))
        assert [(row["flares"], row["largest_flare"])
                for row in rows_of("report/regions.csv")] == [("2", "M1.0"), ("0", ""), ("0", "")]
        assert ">M1.0<" in Path("report/figure.11001.energy.svg").read_text()
        assert "Flare" not in Path("report/figure.11002.energy.svg").read_text()


def test_flares_without_regions_are_marked_everywhere_and_not_counted(regions):
    Path("list.csv").write_text("event_peaktime,fl_goescls\n2011-02-15T00:05,M5.5\n")
    run("report", "out", "-o", "report", "--figures", "svg", "--flares", "list.csv")
    assert {row["flares"] for row in rows_of("report/regions.csv")} == {"0"}
    assert sum(">M5.5<" in path.read_text() for path in Path("report").glob("figure.*.energy.svg")) == 3


@pytest.mark.parametrize("text, cause", [(HEK.replace("M1.0", "big"), "line 4: 'big' is no GOES class"),
                                         (HEK.replace("2011-02-15 00:10", "2/15/11 0:10"), "line 4: the peak time"),
                                         (HEK.replace("1005.0", "10.5"), "no NOAA number"),
                                         (SWPC.replace(":Date:", "#"), "line 3: no line ':Date"),
                                         ("when,size\n1,2\n", "no list of flares")])
def test_a_bad_flare_list_is_refused_with_its_cause(clean, text, cause):
    Path("list.txt").write_text(text)
    log = run("report", clean / "out", "-o", "report", "--flares", "list.txt", code=2).stderr
    assert "list.txt" in log and cause in log


def test_real_events_of_the_swpc(data):
    write_region(1, [0, 12])
    run("run", "sharps", "-o", "out", *SMALL, *NO_MAPS)
    edit(paths("out", "Totals")[0], NOAA_AR=14377, T_OBS0="2026.02.14_00:00:00_TAI", T_OBS1="2026.02.16_00:00:00_TAI")
    lists = sorted((data / "flares").iterdir())
    run("report", "out", "-o", "report", "--tables", *(f"--flares={path}" for path in lists))
    classes = [line.split()[-3] for path in lists for line in path.read_text().splitlines()
               if " XRA " in line and line.endswith("4377")]
    row, = rows_of("report/regions.csv")
    assert int(row["flares"]) == len(classes) > 2 and row["largest_flare"] == max(classes)


def test_the_preset_holds_all_of_budget():
    budget, survey = (json.loads(run("config", "--preset", name).stdout) for name in ("budget", "survey"))
    assert {key for key in budget if budget[key] != survey[key]} == {"cadence", "budget", "output"}
