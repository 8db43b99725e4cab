"""The Python module gives what the commands give."""
import copy
import gc

import numpy as np
import pytest

from program import DOUBLE, SMALL, run, sets
from records import keywords, misfit, read

pytestmark = pytest.mark.outside


@pytest.fixture
def solver(poynting, clean):
    run("run", clean / "in", "-o", "out", "--to", "2011.02.15_00:10_TAI", *SMALL, *DOUBLE)
    grid = poynting.Grid(37, 44, -15 - 18.5 * 0.03)
    return poynting.Solver(grid.padded(poynting.choose_padding(grid, 6)), threads=2)


def test_tracking_padding_and_the_pair(poynting, solver, clean):
    inner = poynting.Solver(poynting.Grid(37, 44, -15 - 18.5 * 0.03))
    padding = poynting.choose_padding(inner.grid, 6)

    def snapshot(k):
        b_lon, b_lat, b_r, *doppler = (read(clean / "in", name + "coe", k) for name in
                                       ("Blon", "Blat", "Brll", "Vlosll", "Llon", "Llat", "Lrll"))
        v = inner.flct(read(clean / "in", "Brllcoe", 0), read(clean / "in", "Brllcoe", k + 1), 720 * (k + 1))
        return poynting.Snapshot(*(poynting.pad(part.astype(">f8"), padding) for part in (b_lon, b_lat, b_r, *v, *doppler)))
    result = solver.pdfi(snapshot(0), snapshot(1), 720)
    segments = "Elonpdfi Elatpdfi Erllpdfi Erllind dElondr dElatdr Srll Hmll Mcoell".split()
    assert all(misfit(found, read("out", segment)) < 1e-9 for found, segment in zip(result, segments))
    assert misfit(solver.stagger(snapshot(0).b_r, poynting.Location.CE), read("out", "Brll0")) < 1e-12


def test_driving(poynting, solver):
    run("nudge", "--target", "out", "--dt", 1, "--thickness", 200, "-o", "nudge", *DOUBLE)
    b = [read("out", name) for name in ("Blon1", "Blat1", "Brll1")]
    found = [*solver.nudge(b[2]), *solver.nudge_rails(*b, 200)]
    names = "Elonnudge Elatnudge Elonnudge_top Elatnudge_top Elonnudge_bot Elatnudge_bot Erllnudge".split()
    assert all(misfit(values, read("nudge", name)) < 1e-10 for values, name in zip(found, names))

    run("downsample", "out", "--factor", "2x3", "-o", "coarse", *DOUBLE)
    for where, name in zip(poynting.Location, ("Brll0", "Erllpdfi", "Elonpdfi", "Elatpdfi")):
        assert misfit(solver.downsample(read("out", name), where, 2, 3), read("coarse", name)) < 1e-12

    e = read("out", "Elonpdfi"), read("out", "Elatpdfi")
    inductive = solver.nudge(read("out", "Mcell") * (read("out", "Brll1") - read("out", "Brll0")) / 720)
    assert all(misfit(found[0], wanted[0]) < 1e-9 for found, wanted in zip(solver.match(*inductive, model=e)[:1], e))
    with pytest.raises(poynting.Error, match="mismatch"):
        solver.match(*e)


def test_potential_field_layer_by_layer(poynting, solver):
    run("potential", "out", "-o", "cubes", "--volume", *DOUBLE, *sets(potential__layers=60))
    field = poynting.PotentialField(solver, (read("out", "Brll0") + read("out", "Brll1")) / 2, layers=60)
    for cube, surface, name in zip(field.layers(1, 50), field.photosphere(), ("Blon", "Blat", "Br")):
        assert np.abs(cube - read("cubes", name + "pot")[1:51]).max() < 1e-9
        assert misfit(surface, read("cubes", name + "phot")) < 1e-10
    assert np.abs(field.b_r(60) - read("cubes", "Brpot")[60]).max() < 1e-9
    assert field.energies().volume == pytest.approx(keywords("cubes", "Brphot")["EPOTVOL"], rel=1e-10)
    with pytest.raises(ValueError, match="count"):
        field.layers(59, 2)


def test_wrong_shapes_and_values_are_refused(poynting):
    solver = poynting.Solver(poynting.Grid.cartesian(8, 9, 1, 1))
    with pytest.raises(ValueError, match=r"needs \(8, 9\)"):
        solver.nudge(np.zeros((9, 8)))
    with pytest.raises(poynting.Error, match="not finite"):
        solver.nudge(np.ma.masked_less(np.eye(8, 9), 1))
    with pytest.raises(ValueError, match="FLCT term"):
        solver.pdfi(*[poynting.Snapshot(*np.ones((3, 9, 10)))] * 2, 1)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_copies_outlive_their_originals(poynting, duplicate):
    br = np.random.default_rng(1).normal(size=(12, 16))
    solver = poynting.Solver(poynting.Grid(12, 16, 10))
    field = poynting.PotentialField(solver, br, layers=8)
    expected = solver.nudge(br)[0], field.b_r(3)
    solver, field = duplicate(solver), duplicate(field)
    gc.collect()
    others = [poynting.Solver(poynting.Grid(12, 16, k)) for k in range(20)]
    assert others and (solver.nudge(br)[0] == expected[0]).all() and (field.b_r(3) == expected[1]).all()


@pytest.mark.filterwarnings("ignore:fit.smoothing has no effect")
@pytest.mark.parametrize("method", ["fit", "dave4vm"])
def test_other_inversions_give_what_the_command_gives(poynting, clean, method):
    run("run", clean / "in", "-o", "out", *DOUBLE, *sets(pad__guess=0, inversion__method=method, fit__smoothing=900))
    names = "Bloncoe Blatcoe Brllcoe - - Vlosllcoe Lloncoe Llatcoe Lrllcoe".split()
    pair = [poynting.Snapshot(*(None if name == "-" else read(clean / "in", name, k) for name in names)) for k in (0, 1)]
    result = poynting.Solver(poynting.Grid(37, 44, -15 - 18.5 * 0.03)).invert(*pair, 720, method, smoothing=900)
    assert misfit(result.e_lon, read("out", "Elonpdfi")) < 1e-4


def test_tracing_gives_what_the_command_gives(poynting, clean):
    run("trace", clean / "out", "-o", "out", "--to", "2011.02.15_00:06_TAI", *DOUBLE, *sets(potential__layers=200))
    br, header = read("out", "Brfoot"), keywords("out", "Brfoot")
    grid = poynting.Grid(*br.shape, 90 - np.degrees(header["MAXCOLAT"]))
    field = poynting.PotentialField(poynting.Solver(grid), br, layers=200)
    maps = field.trace()
    assert np.nanmedian(np.abs(maps.apex - read("out", "Apex"))) < 1e-3 and maps.lost == header["NLOST"]
    j, i = np.unravel_index(np.argmax(br), br.shape)
    line = field.line(0.03 * (i + 0.5), grid.south + 0.03 * (j + 0.5))
    assert line[0, 2] == 0 and line[:, 2].max() == pytest.approx(maps.apex[j, i], rel=0.02)
    with pytest.raises(ValueError, match="outside"):
        field.line(50, 0)
