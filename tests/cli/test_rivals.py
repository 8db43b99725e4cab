"""Two different files for one slot are never mixed, or chosen between in silence. One cause gives one message."""
import shutil
from pathlib import Path

import hmi
from program import SMALL, run, summary
from records import datasums, edit, paths


def test_twin_series_of_one_harp_stay_apart():
    spots = hmi.spots(30, 10)
    hmi.write_cea("plain", spots, hmi.observer(), 30.0, 10.0)
    hmi.write_cea("in", lambda lon, lat: 1.3 * spots(lon, lat), hmi.observer(), 30.0, 10.0)
    for path in list(Path("in").iterdir()):
        path.rename(path.with_name(path.name.replace("720s", "720s_dconS")))
    run("prep", "plain", "-o", "alone")
    assert any("720s_dcons" in text and "left out" in text for text in summary("prep", "in", "plain", "-o", "out")["warnings"])
    assert datasums("out") == datasums("alone")


def test_copies_in_another_form_are_no_rivals(inbox, clean):
    for path in paths(shutil.copytree(inbox, "again"), "*"):
        edit(path, DATE="2020-01-01")
    assert summary("run", inbox, "again", "-o", "out", *SMALL)["warnings"] == []
    assert datasums("out") == datasums(clean / "out")


def test_datasets_side_by_side_are_refused(inbox):
    for path in paths(shutil.copytree(inbox, "other"), "B*"):
        edit(path, lambda values: 1.1 * values)
    result = summary("run", inbox, "other", "-o", "out", *SMALL, code=4)
    error, = result["errors"]
    assert "in/cgem" in error and "other/cgem" in error and result["warnings"] == [] and not paths("out", "*")


def test_later_download_wins_but_not_in_silence(inbox):
    path = paths(inbox, "Brllcoe")[0]
    edit(Path(shutil.copy(path, f"{path}.1")), lambda values: values + 1)
    warning, = summary("run", inbox, "-o", "out", *SMALL)["warnings"]
    assert warning.startswith(f"{path}.1 and {path} differ")


def test_info_says_what_every_file_is():
    hmi.write_cea("in", hmi.spots(30, 10), hmi.observer(), 30.0, 10.0)
    br, = paths("in", "Br")
    for name in (f"{br}.1", str(br).replace(".Br.", ".magnetogram.")):
        shutil.copy(br, name)
    Path("in/empty.fits").touch()
    files = {entry["file"].split("TAI.")[-1]: entry for entry in summary("info", "in")["files"]}
    assert len(files) == 7 and files["Bt.fits"] == {
        "file": str(paths("in", "Bt")[0]), "instrument": "HMI SHARP (CEA)", "used": True, "segment": "Bt",
        "quantity": "Southward field"}
    assert "line-of-sight" in files["magnetogram.fits"]["reason"] and "empty" in files["in/empty.fits"]["reason"]
    assert "Bt.fits: HMI SHARP (CEA), Bt (Southward field)" in run("info", "in").stdout
