"""Each export is read back by a reader that is not ours."""
import re
import resource
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLStructuredGridReader

from program import DOUBLE, SMALL, run, sets, summary
from records import RADIUS, edit, keywords, paths, read, save_dipole

pytestmark = pytest.mark.outside
READER = """
program reader
  real(8) :: t, dx, dy, dz
  integer :: nx, ny, nt
  real(8), allocatable :: b(:, :, :), v(:, :, :, :), times(:)
  open(1, file="model/90000/B_0003.dat", access="stream")
  read(1) t, nx, ny, dx, dy
  allocate(b(nx, ny, 3))
  read(1) b
  print *, t, dx, dy, b(30, 20, :)
  open(2, file="model/90000/V_boundary.dat", access="stream")
  read(2) nx, ny, nt, dx, dy, dz
  allocate(v(nx, ny, nt, 3), times(nt))
  read(2) v, times
  print *, times(nt), v(30, 20, 2, :)
end program
"""


def export(source, name, folder="model", *options, **more):
    return summary("export", source, "-o", folder, "--format", name, *options, **more)


def frames():
    return [np.fromfile(path, count=1)[0] for path in sorted(Path("model/90000").glob("B_0*.dat"))]


def test_fortran_reads_both_amrvac_formats(clean):
    run("run", clean / "in", "-o", "out", *SMALL, *sets(output__velocity="true"))
    assert export("out", "amrvac")["warnings"] == export("out", "amrvac-bv", "apart")["warnings"] == []
    warning, = export("out", "amrvac-bv")["warnings"]
    assert "mesh.par.new" in warning and Path("model/90000/mesh.par.new").read_text() == Path("apart/90000/mesh.par").read_text()
    Path("reader.f90").write_text(READER)
    subprocess.run(["gfortran", "reader.f90", "-o", "reader"], check=True)
    header, dy = keywords("out", "Srll"), RADIUS * np.radians(0.03)
    field = [read("out", "Blon1", 1)[19, 29:31].mean(), read("out", "Blat1", 1)[19:21, 29].mean(),
             read("out", "Brll1", 1)[19, 29]]
    velocity = [12 * read("out", f"V{name}perp", 1)[19:21, 29:31].mean() for name in ("lon", "lat", "rll")]
    assert list(map(float, subprocess.check_output("./reader").split())) == pytest.approx(
        [1440, dy * np.sin((header["MINCOLAT"] + header["MAXCOLAT"]) / 2), dy, *field, 240, *velocity]) and all(velocity)
    assert Path("model/90000/B_0001.dat").stat().st_size == 32 + 24 * read("out", "Srll").size


MESH = """
program mesh
  integer :: domain_nx1, domain_nx2, block_nx1, block_nx2
  real(8) :: xprobmin1, xprobmax1, xprobmin2, xprobmax2, xprobmin3, time_max
  namelist /meshlist/ domain_nx1, domain_nx2, block_nx1, block_nx2, xprobmin1, xprobmax1, xprobmin2, xprobmax2, xprobmin3
  namelist /stoplist/ time_max
  open(1, file="mesh.par")
  read(1, meshlist)
  read(1, stoplist)
  print *, domain_nx1, domain_nx2, block_nx1, block_nx2, xprobmin1, xprobmax2, xprobmin3, time_max
end program
"""


def test_odd_grid_becomes_even_and_fortran_reads_its_mesh(clean):
    run("run", clean / "in", "-o", "out", *sets(pad__guess=0, output__velocity="true"))
    Path("mesh.f90").write_text(MESH)
    subprocess.run(["gfortran", "mesh.f90", "-o", "mesh"], check=True)
    br = read("out", "Brll1")
    assert br.shape == (37, 44)
    for name, seconds in [("amrvac", 3600), ("amrvac-bv", 2880 - 361)]:
        export("out", name, name)
        dx, dy = np.fromfile("amrvac/90000/B_0001.dat", count=2, offset=16)
        printed = subprocess.check_output(Path("mesh").resolve(), cwd=f"{name}/90000").split()
        assert list(map(float, printed)) == pytest.approx(
            [44, 38, 22, 38, -22 * dx / 1e4, 19 * dy / 1e4, dy / 2e4, seconds / 12 / 85.8731], rel=1e-14)
    even = np.vstack([br, np.zeros(44)])
    assert (np.fromfile("amrvac/90000/B_0002.dat", offset=32).reshape(3, 38, 44)[2] == even).all()
    assert (np.fromfile("amrvac-bv/90000/B_boundary.dat", offset=36)[:-5].reshape(3, 5, 38, 44)[2, 0] == even).all()
    start = Path("amrvac-bv/90000/potential_boundary.dat")
    assert list(np.fromfile(start, np.int32, 2)) == [44, 38]
    assert list(np.fromfile(start, offset=8)) == pytest.approx([0, 0, 1e5 * dx, 1e5 * dy, *even.flat])


def test_frames_are_numbered_through_a_gap_and_a_shorter_rerun_leaves_no_surplus(clean):
    shutil.copytree(clean / "out", "out", ignore=shutil.ignore_patterns("*_001800_*", "*_003000_*"))
    assert "gap" in export("out", "amrvac")["warnings"][0]
    assert frames() == [0, 720, 2160, 2880, 3600] and export("out", "amrvac")["up_to_date"] == 1
    export("out", "amrvac", "model", "--to", "2011.02.15_00:10_TAI")
    assert frames() == [0, 720] and len(list(Path("model/.withdrawn").rglob("B_0005.dat"))) == 1


@pytest.mark.parametrize("name, cure", [("amrvac-bv", "output.velocity"), ("psi", "synoptic"), ("vtk", "--volume")])
def test_input_that_a_format_cannot_take_is_refused(clean, name, cure):
    assert cure in export(clean / "out", name, code=4)["errors"][0] and not list(Path("model").glob("[!.]*"))


@pytest.mark.parametrize("change", [{"change": lambda values: values[1:]}, {"CRVAL2": 5.0}, None])
def test_a_change_of_grid_or_a_missing_segment_refuses_the_series(clean, change):
    shutil.copytree(clean / "out", "out")
    for path in paths("out", "*" if change else "Brll1", "_003000"):
        edit(path, **change) if change else path.unlink()
    for name in ("amrvac", "netcdf"):
        assert len(export("out", name, code=4)["errors"]) == 1 and not list(Path("model").glob("[!.]*"))


def test_xarray_opens_a_series(clean):
    shutil.copytree(clean / "out", "out")
    for k, lon in enumerate([359.8, 359.9, 0.0, 0.1, 0.2]):
        edit(paths("out", "Srll")[k], CRVAL1=lon)
    for folder in ("model", "again"):
        export("out", "netcdf", folder)
    assert Path("model/cgem.pdfi_output.90000.nc").read_bytes() == Path("again/cgem.pdfi_output.90000.nc").read_bytes()
    with xarray.open_dataset("model/cgem.pdfi_output.90000.nc") as series:
        assert series.Elonpdfi.dims == ("time", "lat_edge", "lon") and series.Mcoll.dims == ("time", "lat_inner", "lon_inner")
        assert (series.Elonpdfi.dtype, series.Mcell.dtype, series.Elonpdfi.units) == (np.float32, np.uint8, "V/cm")
        assert (series.Elatpdfi[3].values == read("out", "Elatpdfi", 3)).all()
        assert str(series.time.values[0])[:23] == keywords("out", "Srll")["DATE-OBS"] == "2011-02-15T00:05:26.000"
        assert str(series.time_tai.values[0]).startswith("2011-02-15T00:06:00")
        assert str(series.time_bounds.values[4, 1])[11:19] == "00:59:26"
        assert series.Brll0.fits_unit == "Mx/cm^2"
        for variable, same in [("Brll0", "1e-4 T"), ("Hmll", "1e-12 Wb2 m-2 s-1"), ("HMTOT", "1e-16 Wb2/s"), ("SRTOT", "1e-7 W")]:
            converted = subprocess.check_output(["udunits2", "-H", series[variable].units, "-W", same], text=True)
            assert re.search(r"= 1 ", converted), converted
        assert series.lon_centre.values == pytest.approx([359.8, 359.9, 360, 360.1, 360.2])
        assert series.lat_edge[0] == pytest.approx(90 - np.degrees(keywords("out", "Srll")["MAXCOLAT"]))
        assert series.SRTOT[2] == keywords("out", "Srll", 2)["SRTOT"] and series.lon[0] == pytest.approx(-float(series.lon[-1]))


@pytest.mark.linux
def test_netcdf_needs_no_flock(clean):
    Path("no.c").write_text("#include <errno.h>\nint flock(int fd, int how) { errno = ENOLCK; return -1; }")
    subprocess.run(["cc", "-shared", "-fPIC", "no.c", "-o", "no.so"], check=True)
    assert export(clean / "out", "netcdf", env={"LD_PRELOAD": str(Path("no.so").resolve())})["written"] == 1


def test_a_refused_write_leaves_nothing(clean):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30000, 30000))
    for name in ("netcdf", "amrvac"):
        assert "cannot write" in export(clean / "out", name, code=4, preexec_fn=limit)["errors"][0]
    assert not list(Path("model").glob("[!.]*"))


@pytest.fixture
def dipole():
    Path("seeds.csv").write_text("lon,lat,height\n10,20,0\n0,0,-1\n200,-60,1e5\n")
    options = ("-o", "sun", *DOUBLE, *sets(potential__layers=12))
    run("potential", save_dipole("map.fits", tilt=1, start=101), "--volume", *options)
    run("trace", "map.fits", "--seeds", "seeds.csv", *options)
    return "sun"


def test_h5py_reads_the_map_for_pot3d(dipole):
    export(dipole, "psi")
    with h5py.File(next(Path("model").glob("cgem.potential.1.*_TAI.br.h5"))) as file:
        assert list(file) == ["Data", "dim1", "dim2"] and [axis[0].name for axis in file["Data"].dims] == ["/dim1", "/dim2"]
        lon, colat = np.meshgrid(file["dim2"], file["dim1"], indexing="ij")
        assert (lon[-1, 0], colat[0, -1], lon.shape) == (2 * np.pi, np.pi, (91, 46))
        expected = 10 * (np.cos(colat) * np.cos(1) + np.sin(colat) * np.cos(lon) * np.sin(1))
        assert file["Data"][:] == pytest.approx(expected, abs=0.02)
    export(dipole, "netcdf")
    with xarray.open_dataset("model/cgem.trace.1.nc") as series:
        np.testing.assert_array_equal(series.Expansion[0], read(dipole, "Expansion"))


def opened(reader, ending):
    reader.SetFileName(str(next(Path("model").glob(f"*_TAI.{ending}"))))
    reader.Update()
    return reader.GetOutput()


def test_vtk_reads_the_cube_and_the_lines(dipole):
    export(dipole, "vtk")
    cube = opened(vtkXMLStructuredGridReader(), "vts")
    points = vtk_to_numpy(cube.GetPoints().GetData()).reshape(13, 46, 91, 3)
    assert np.linalg.norm(points[[0, -1], 7, 9], axis=1) == pytest.approx([RADIUS, 2 * RADIUS])
    up = points[0, 20:22, 30:32].mean(axis=(0, 1))
    b = vtk_to_numpy(cube.GetCellData().GetArray("B")).reshape(12, 45, 90, 3)[0, 20, 30]
    assert b @ up / np.linalg.norm(up) == pytest.approx(read(dipole, "Brpot")[:2, 20, 30].mean(), rel=1e-3)
    assert b @ np.cross(up, [np.sin(1), 0, np.cos(1)]) / RADIUS == pytest.approx(0, abs=0.01)

    lines = opened(vtkXMLPolyDataReader(), "vtp")
    _, lon, lat, height = np.loadtxt(next(Path(dipole).glob("*.csv")), delimiter=",", skiprows=1).T
    assert lines.GetNumberOfLines() == 2 and list(vtk_to_numpy(lines.GetCellData().GetArray("line"))) == [0, 2]
    assert vtk_to_numpy(lines.GetPoints().GetData())[:, 1] == pytest.approx(
        (RADIUS + height) * np.cos(np.radians(lat)) * np.sin(np.radians(lon)))


def test_bridged_gap_is_no_gap(inbox):
    for path in paths(inbox, "*", "_002400_"):
        path.unlink()
    for gaps in ("bridge", "skip"):
        run("run", inbox, "-o", gaps, *SMALL, *sets(gaps=gaps))
        warnings = summary("export", gaps, "--format", "amrvac", "-o", f"{gaps}-model")["warnings"]
        assert any("does not fill" in warning for warning in warnings) == (gaps == "skip")


def test_each_method_and_the_nudges_are_exported_or_named(clean):
    for method in ("pdfi", "dave4vm"):
        run("run", clean / "in", "-o", f"all/{method}", *SMALL, *sets(inversion__method=method))
    run("nudge", "all/pdfi", "-o", "all/nudges")
    run("export", "all", "--format", "netcdf", "-o", "nc")
    for name, folder, segment in (("pdfi_output.90000", "pdfi", "Srll"), ("pdfi_output.90000.dave4vm", "dave4vm", "Srll"),
                                  ("nudge.90000", "nudges", "Elonnudge")):
        with xarray.open_dataset(f"nc/cgem.{name}.nc") as data:
            assert np.array_equal(data[segment][2], read(f"all/{folder}", segment, 2))
    assert "cgem.nudge 90000 is not exported" in run("export", "all", "--format", "amrvac", "-o", "model").stderr
    assert Path("model/90000/B_0006.dat").exists() and Path("model/90000.dave4vm/B_0006.dat").exists()


def test_netcdf_under_a_path_with_a_backslash(clean):
    for folder in ("plain", "a\\b"):
        run("export", clean / "out", "--format", "netcdf", "-o", folder)
    assert Path("a\\b/cgem.pdfi_output.90000.nc").read_bytes() == Path("plain/cgem.pdfi_output.90000.nc").read_bytes()
