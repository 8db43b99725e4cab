"""Tar exports are read in place."""
import gzip
import io
import os
import tarfile
from pathlib import Path

import pytest

from program import SMALL, run, summary, written
from records import datasums, paths


def pack(name, members, form=tarfile.GNU_FORMAT):
    with tarfile.open(name, "w", format=form) as archive:
        for member, content in members.items():
            entry = tarfile.TarInfo(member)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))


@pytest.mark.parametrize("form, prefix, ending", [(tarfile.GNU_FORMAT, "", ""), (tarfile.PAX_FORMAT, "../../" * 30, ".gz"),
                                                  (tarfile.USTAR_FORMAT, "/tmp/", "")])
def test_members_give_the_result_of_files_and_are_never_unpacked(clean, form, prefix, ending):
    Path("in").mkdir()
    pack("in/JSOC.tar", {"index.txt": b"# JSOC", **{
        prefix + path.name + ending: (gzip.compress if ending else bytes)(path.read_bytes())
        for path in paths(clean / "in", "*")}}, form)
    assert summary("run", "in", "-o", "out", *SMALL)["warnings"] == []
    assert datasums("out") == datasums(clean / "out") and sorted(os.listdir()) == ["in", "out"]
    assert written("run", "in/JSOC.tar", "-o", "out", *SMALL) == []
    run("info", "in/JSOC.tar")


def test_damage_costs_only_what_it_touches(clean):
    members = {path.name: path.read_bytes() for path in paths(clean / "in", "*")}
    last = list(members)[-2]
    pack("short.tar", {**members, last: members[last][:8640]})
    error, = summary("run", "short.tar", "-o", "out", *SMALL, code=3)["errors"]
    assert f"short.tar/{last}: the file is truncated" in error and len(paths("out", "Srll")) == 4
    os.truncate("short.tar", os.path.getsize("short.tar") * 6 // 10)
    assert "short.tar: the archive" in run("run", "short.tar", "-o", "cut", *SMALL, code=3).stderr
    Path("page.tar").write_text("<html>Not found</html>")
    assert "download it again" in run("run", "page.tar", "-o", "none", code=4).stderr
    Path("a.tar.gz").write_bytes(gzip.compress(b""))
    assert "unpack" in run("run", "a.tar.gz", "-o", "none", code=4).stderr
