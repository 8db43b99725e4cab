import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import hmi
from program import DOUBLE, SMALL, run, sets, written
from records import RADIUS, digests, flux, keywords, load, metric, misfit, paths, read, save

FEW = sets(potential__layers=40)


def test_photospheric_br_of_the_papers_region_is_recovered(data):
    run("prep", data / "sharp/377", "-o", "prep")
    run("pad", "prep", "-o", "pad")
    run("potential", data / "sharp/377", "-o", "out", "--volume", *DOUBLE,
        *sets(potential__max_height=1400, potential__cubes="B,A"))
    corners, header = load(paths("pad", "Brllcoe")[0])
    dy, edge, cell = metric(header, len(corners) - 1)
    rows = edge * (corners[:, 1:] + corners[:, :-1]) / 2
    br = (rows[1:] + rows[:-1]) / (edge[1:] + edge[:-1])
    curl = (np.diff(read("out", "Alatpot")[0], axis=1) * dy - np.diff(read("out", "Alonpot")[0] * edge, axis=0)) / (cell * dy)
    for found in (read("out", "Brphot"), read("out", "Brpot")[0], curl):
        assert np.abs(found - br).max() < 1e-6


def test_cubes_come_on_request_up_to_a_height(clean):
    words = ("potential", clean / "out", "-o", "out", "--to", "2011.02.15_00:10_TAI", *FEW, *DOUBLE)
    run(*words)
    assert len(digests("out")) == 3
    run(*words, "--volume", *sets(potential__max_height=60000, potential__cubes="B,A,P,Psi,E"))
    assert written(*words) == []
    (br, faces), (blon, middles) = load(paths("out", "Brpot")[0]), load(paths("out", "Blonpot")[0])
    assert (len(br), len(blon)) == (4, 3)
    assert (faces["CRVAL3"], faces["CDELT3"], middles["CRVAL3"]) == (RADIUS, RADIUS / 40, RADIUS + RADIUS / 80)
    lon, lat = read("out", "Elonpot")[0], read("out", "Elatpot")[0]
    dy, edge, cell = metric(faces, len(lat))
    driven = -1e3 * (np.diff(lat, axis=1) * dy - np.diff(lon * edge, axis=0)) / (cell * dy)
    assert misfit(driven, (read(clean / "out", "Brll1") - read(clean / "out", "Brll0")) / 720) < 1e-9


def test_threads_do_not_change_the_cubes(clean):
    for threads in (1, 4):
        run("potential", paths(clean / "in", "Brllcoe")[0], "-o", threads, "-j", threads, "--volume", *FEW, *SMALL)
    assert digests("1") == digests("4") != {}


def test_result_too_large_for_the_disk_is_refused_up_front(clean):
    result = run("potential", clean / "in", "-o", "out", "--volume", *DOUBLE, code=4,
                 *sets(potential__layers=20000, pad__guess=4000, potential__cubes="B,A,P,Psi"))
    assert "disk space" in result.stderr and not digests("out")


def test_adapt_cube_gives_the_open_flux_of_a_dipole():
    sine = np.sin(np.radians(np.arange(-89, 90, 2.0)))[:, None] * np.ones(180)
    cube = np.array([sine, 5 * sine + 0.3])
    save("adapt40311.fts", cube, {"CTYPE1": "Long", "CTYPE2": "Lat", "CRPIX1": 90.5, "CRPIX2": 45.5, "CRVAL1": 180.0,
                                  "CRVAL2": 0.0, "CDELT1": 2.0, "CDELT2": 2.0, "MAPTIME": "2018-11-06T12:00:00"})
    run("potential", "adapt40311.fts", "-o", "out", *sets(maps__realisation=1, potential__source_surface=2.5))
    header = keywords("out", "Brphot")
    assert (header["POTSIDES"], header["NPADL"], header["NETFLUX"]) == ("periodic", 0, "drop")
    assert header["OPENFLUX"] == pytest.approx(2 * np.pi * (1e5 * RADIUS) ** 2 * 5 * 3 / (2 * 2.5 + 2.5 ** -2), rel=2e-3)


def test_gong_and_hmi_maps_agree_on_the_active_regions(data):
    maps = []
    for k, path in enumerate(sorted((data / "synoptic").iterdir())):
        run("potential", path, "-o", k, "--volume", *FEW)
        assert all(np.isfinite(load(each)[0]).all() for each in paths(str(k), "*"))
        assert abs(flux(str(k), "Brphot")) < 1e-6 * flux(str(k), "Brphot", weight=np.abs)
        br, header = load(paths(str(k), "Brphot")[0])
        x, y = hmi.wcs_of(header).wcs_world2pix(*np.meshgrid(np.arange(0.4, 360), np.arange(-50.4, 50)), 0)
        smooth = gaussian_filter(br, 2 / header["CDELT1"], mode="wrap")
        maps.append(smooth[np.round(y).astype(int), np.round(x).astype(int) % br.shape[1]])
    scores = [np.corrcoef(maps[0].ravel(), np.roll(maps[1], shift, axis=1).ravel())[0, 1] for shift in range(-180, 180)]
    assert abs(np.argmax(scores) - 180) <= 1 and max(scores) > 0.5
