"""One field gives one result under all the headers that mean the same. astropy says where their pixels lie."""
import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS

from program import DOUBLE, sets, summary
from records import load, misfit, paths, save

UNITS = {"G": 1, "Gauss": 1, "10**-8 cm-2 Wb": 1, "Mx cm**-2": 1, "mT": 10, "kG": 1e3, "Wb/m2": 1e4, "10^(-4) T": 1, "GAUSS": 1}


def whole_sun(lon, lat):
    lon, lat = np.radians(lon), np.radians(lat)
    return 10 * np.sin(lat) + 6 * np.cos(lat) * np.cos(lon - 1.2) + 8 * np.cos(lat) ** 2 * np.sin(lat) * np.sin(2 * lon + 0.4)


def spots(lon, lat):
    return sum(flux * np.exp(-((lon - x) ** 2 + (lat - y) ** 2) / 0.4) for flux, x, y in [(1500, 99, 30.3), (-1200, 101.2, 29.6)])


def standard(code, shape, centre, steps, **cards):
    return {"CTYPE1": f"CRLN-{code}", "CTYPE2": f"CRLT-{code}", "CRPIX1": (shape[1] + 1) / 2, "CRPIX2": (shape[0] + 1) / 2,
            "CRVAL1": centre[0], "CRVAL2": centre[1], "CDELT1": steps[0], "CDELT2": steps[1], **cards}


def potential(name, field, shape, cards, unit="G", code=0):
    """Brphot, its header, and the run's messages."""
    rows, cols = np.indices(shape)
    wcs = WCS(fits.Header(cards), fix=False)
    place = wcs.pixel_to_world_values(cols, rows)
    values = field(place[wcs.wcs.lng] % 360, place[wcs.wcs.lat])
    save(f"{name}/br.fits", values / UNITS[unit], {**cards, "BUNIT": unit, "DATE-OBS": "2018-11-06"})
    result = summary("potential", name, "-o", f"{name}.out", *DOUBLE, *sets(potential__layers=4, pad__guess=0), code=code)
    return (*(load(paths(f"{name}.out", "Brphot")[0]) if code == 0 else (None, None)), result["warnings"] + result["errors"])


def disguised(random, shape, cards):
    """The shape and the cards of the same places, in another order and form."""
    cards, matrix = dict(cards), np.diag([cards["CDELT1"], cards["CDELT2"]])
    for axis in (0, 1):
        if random.random() < 0.5:
            matrix[axis] *= -1
            cards[f"CRPIX{axis + 1}"] = shape[1 - axis] + 1 - cards[f"CRPIX{axis + 1}"]
    if cards["CTYPE1"].endswith("CEA") and random.random() < 0.3:
        matrix[1], cards["PV2_1"] = 2 * matrix[1], 0.5
    elif random.random() < 0.3:
        matrix = matrix[::-1]
        cards.update({f"{key}{n}": cards[f"{key}{3 - n}"] for key in ("CTYPE", "CRVAL") for n in (1, 2)})
    if random.random() < 0.3:
        shape, matrix = shape[::-1], matrix[:, ::-1]
        cards["CRPIX1"], cards["CRPIX2"] = cards["CRPIX2"], cards["CRPIX1"]
    unit, size = [("deg", 1), ("arcsec", 3600), ("rad", np.pi / 180), ("arcmin", 60)][random.integers(4)]
    cards.update(CUNIT1=unit, CUNIT2=unit, CRVAL1=cards["CRVAL1"] * size, CRVAL2=cards["CRVAL2"] * size)
    scales = [[1, 1], [3, -0.5], None][random.integers(3)]
    del cards["CDELT1"], cards["CDELT2"]
    for (i, j), step in np.ndenumerate(size * matrix):
        cards.update({f"PC{i + 1}_{j + 1}": step / scales[i], f"CDELT{i + 1}": scales[i]} if scales
                     else {f"CD{i + 1}_{j + 1}": step})
    return shape, dict(WCS(fits.Header(cards), fix=False).to_header()) if random.random() < 0.3 else cards


@pytest.mark.parametrize("field, shape, cards", [
    (whole_sun, (30, 72), standard("CEA", (30, 72), (180.0, 0.0), (5.0, np.degrees(2 / 30)))),
    (whole_sun, (36, 72), standard("CAR", (36, 72), (40.0, 0.0), (5.0, 5.0))),
    (spots, (30, 44), standard("CAR", (30, 44), (100.0, 0.0), (0.125, 0.125), CRPIX2=15.5 - 240)),
    (spots, (30, 44), standard("CEA", (30, 44), (100.0, 30.0), (0.125, 0.125)))], ids=["sine", "globe", "patch", "cea patch"])
def test_equivalent_headers_give_one_result(field, shape, cards):
    wanted, header, _ = potential("plain", field, shape, cards)
    random = np.random.default_rng(24)
    for k in range(25):
        other = disguised(random, shape, cards)
        found, placed, messages = potential(f"odd{k}", field, *other, unit=random.choice(list(UNITS)))
        assert messages == [] and misfit(found, wanted) < 1e-6, other
        assert [placed[key] for key in ("MINLON", "MINCOLAT")] == pytest.approx([header[key] for key in ("MINLON", "MINCOLAT")])


@pytest.mark.parametrize("field, shape, cards", [
    (spots, (60, 90), standard("CAR", (60, 90), (100.0, 30.0), (0.07, 0.07), LONPOLE=0.0)),
    (spots, (70, 90), standard("TAN", (70, 90), (100.0, 30.0), (0.07, 0.07), CROTA2=25.0)),
    (spots, (70, 90), standard("CEA", (70, 90), (100.0, 30.0), (0.07, 0.07), CROTA2=-40.0)),
    (spots, (60, 90), standard("CEA", (60, 90), (100.0, 30.0), (0.07, 0.07), HGLN_OBS=0.0, HGLT_OBS=3.8, DSUN_OBS=1.5e11)),
    (whole_sun, (60, 120), standard("CAR", (60, 120), (70.0, 35.0), (3.0, 3.0), WCSAXES=2)),
    (whole_sun, (61, 120), standard("CAR", (61, 120), (178.5, 0.0), (3.0, 3.0))),
    (whole_sun, (60, 121), standard("CAR", (60, 121), (180.0, 0.0), (-3.0, 3.0))),
    (whole_sun, (60, 73), standard("CEA", (60, 73), (180.0, 0.0), (-5.0, np.degrees(2 / 60)))),
    (whole_sun, (61, 72), standard("CEA", (61, 72), (180.0, 0.0), (5.0, np.degrees(2 / 60) - 1e-12)))])
def test_field_stays_where_astropy_puts_it(field, shape, cards):
    found, header, _ = potential("in", field, shape, cards)
    lon, lat = (header[f"CRVAL{n}"] + (np.arange(found.shape[-n]) + 1 - header[f"CRPIX{n}"]) * header[f"CDELT{n}"]
                for n in (1, 2))
    wanted = field(*np.meshgrid(lon, lat))
    assert np.std(found - wanted) < 0.025 * np.std(wanted)


PATCH = standard("CAR", (30, 44), (100.0, 0.0), (0.125, 0.125), CRPIX2=15.5 - 240)


@pytest.mark.parametrize("cards, words", [
    ({"CRVAL2": 30.0, "CRPIX2": 15.5}, "can be read in two ways"),
    ({"CD1_1": 0.125, "CD2_2": 0.125, "CDELT2": -0.125}, "CD and CDELT"),
    ({"PC1_1": 1.0, "CD1_1": 0.25, "CD2_2": 0.25}, "PC and CD"), ({"DATAMIN": -300, "DATAMAX": 400}, "take the mean")])
def test_keywords_that_disagree_get_a_warning(cards, words):
    _, header, (warning,) = potential("in", spots, (30, 44), {**PATCH, **cards})
    assert "br.fits" in warning and words in warning and words in header["WARN1"]


def test_two_projections_are_refused():
    save("in/br.fits", np.ones((30, 44)), {**PATCH, "CTYPE2": "CRLT-CEA"})
    assert "two different projections" in str(summary("potential", "in", "-o", "out", code=4))
