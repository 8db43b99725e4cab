"""Archives are read whole, or their damage is named."""
import gzip
import io
import os
import shutil
import subprocess
import tarfile
import zipfile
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
    assert "get it again" in run("run", "page.tar", "-o", "none", code=4).stderr


@pytest.mark.parametrize("form", ["gztar", "xztar", "zip"])
def test_packed_archives_leave_nothing_behind(clean, form):
    archive = shutil.make_archive("in/export", form, clean, "in")
    assert summary("run", "in", "-o", "out", *SMALL)["warnings"] == []
    assert datasums("out") == datasums(clean / "out") and sorted(os.listdir()) == ["in", "out"]
    assert [name for name in os.listdir("out") if not name.endswith(".fits")] == [".poynting"]
    assert written("run", archive, "-o", "out", *SMALL) == [] and "6 records" in run("info", archive).stdout


@pytest.mark.linux
@pytest.mark.parametrize("options", [[], ["--gzip"], ["--sparse", "--format=posix"], ["--sparse"]])
def test_links_and_holes_are_followed(clean, options):
    Path("tree/links").mkdir(parents=True)
    for k, path in enumerate(paths(clean / "in", "*")):
        with open(f"tree/{k}.blob", "wb") as file:
            file.write(path.read_bytes())
            file.truncate(file.tell() + 2880 * 64)
        os.link(file.name, f"tree/links/{path.name}") if k % 2 else os.symlink(f"../{k}.blob", f"tree/links/{path.name}")
    subprocess.run(["tar", "-cf", "all.tar", "--sort=name", *options, "tree"], check=True)
    assert summary("run", "all.tar", "-o", "out", *SMALL)["errors"] == [] and datasums("out") == datasums(clean / "out")
    subprocess.run(["tar", "-cf", "loose.tar", *options, "tree/links"], check=True)
    assert "link to a file that is not in the archive" in run("run", "loose.tar", "-o", "none", code=4).stderr


def flipped(content, at):
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1:]


@pytest.mark.parametrize("damage, kept", [
    (lambda tar, at: tar[:at], 4), (lambda tar, at: flipped(tar, at + 3), 4),
    (lambda tar, at: tar[:at] + bytes(1024) + tar[at + 1024:], 4),
    (lambda tar, at: gzip.compress(tar)[:-30], 5), (lambda tar, at: flipped(gzip.compress(tar), -6), 0)],
    ids=["cut between members", "wrong header", "header of zeros", "cut gzip", "wrong checksum of gzip"])
def test_damage_is_named(clean, damage, kept):
    pack("whole.tar", {**{path.name: path.read_bytes() for path in paths(clean / "in", "*")}, "last": os.urandom(50000)})
    with tarfile.open("whole.tar") as archive:
        at = next(member.offset for member in archive if "_010000_" in member.name)
    Path("bad.tar").write_bytes(damage(Path("whole.tar").read_bytes(), at))
    assert "bad.tar: the archive cannot be read whole" in run("run", "bad.tar", "-o", "out", *SMALL, code=3 if kept else 4).stderr
    assert len(paths("out", "Srll")) == kept


def test_damaged_member_of_a_zip_is_left_out(clean):
    with zipfile.ZipFile("export.zip", "w") as archive:
        for path in paths(clean / "in", "*"):
            archive.write(path, path.name)
        at = archive.getinfo(paths(clean / "in", "Brllcoe")[-1].name).header_offset
    Path("export.zip").write_bytes(flipped(Path("export.zip").read_bytes(), at + 9000))
    assert "export.zip: the archive" in run("run", "export.zip", "-o", "out", *SMALL, code=3).stderr
    assert len(paths("out", "Srll")) == 4


@pytest.mark.parametrize("form", ["zip", "gztar"])
def test_names_outside_ascii(clean, form):
    shutil.copytree(clean / "in", "tree/données 太陽")
    archive = shutil.make_archive("export", form, "tree")
    assert summary("run", archive, "-o", "out", *SMALL, env={"LC_ALL": "C"})["errors"] == []
    assert datasums("out") == datasums(clean / "out") and "données 太陽/" in run("info", archive).stdout


@pytest.mark.parametrize("name", ["zeros.fits", "zeros.dat"])
def test_archive_that_expands_without_end_is_refused_from_its_first_header(name):
    entry = tarfile.TarInfo(name)
    entry.size = 5 * 10 ** 9
    Path("bomb.tar.gz").write_bytes(gzip.compress(entry.tobuf()) + 500 * gzip.compress(bytes(10 ** 7)))
    assert "bomb.tar.gz: it unpacks to over 100 times" in run("run", "bomb.tar.gz", "-o", "out", code=4).stderr
