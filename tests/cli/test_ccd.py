"""prep and doppcal on data in the CCD frame."""
import csv

import numpy as np
import pytest
from sunpy.sun import constants
from astropy.io import fits

import hmi
from program import run, sets
from records import keywords, paths, read, time_of

FIELD = ("Bloncoe", "Blatcoe", "Brllcoe")


def patch(lon, lat, size="90,70"):
    return sets(prep__centre=f"{lon},{lat}", prep__reference_time=time_of(0), prep__size=size)


def field_in(folder, index=0):
    return np.array([read(folder, name, index) for name in FIELD])


def offset(found, expected):
    """The shift in pixels that best explains their difference."""
    slopes = np.array([slope.ravel() for slope in np.gradient(expected, axis=(1, 2))]).T
    return np.hypot(*np.linalg.lstsq(slopes, (found - expected).ravel(), rcond=None)[0])


def assert_comes_back(folder, source, tolerance):
    found = field_in(folder)
    expected = source(*hmi.sky(keywords(folder, "Brllcoe"), found[0].shape))
    strong = np.linalg.norm(expected, axis=0) > 500
    assert np.linalg.norm((found - expected)[:, strong]) < tolerance * np.linalg.norm(expected[:, strong])
    assert offset(found, expected) < 0.1


@pytest.mark.parametrize("lon, lat, b0, turn", [(55, 25, -6.8, 180.1), (-20, -30, 7.0, 179.9), (345, 15, 3.0, 37.0),
                                                (50, -12, -4.0, -90.0)])
def test_synthetic_region_comes_back(lon, lat, b0, turn):
    keys = hmi.pointed(hmi.observer(lat=b0), (150, 150), lon, lat, turn)
    hmi.write_disc("in", keys, hmi.ccd_segments(hmi.spots(lon, lat), keys, (150, 150)))
    run("prep", "in", "-o", "out", *patch(lon, lat))
    assert_comes_back("out", hmi.spots(lon, lat), 1e-4)
    assert keywords("out", "Brllcoe")["DOPPBIAS"] == pytest.approx(150, abs=0.1)
    assert np.abs(read("out", "Vlosllcoe")).max() < 0.1


@pytest.mark.parametrize("seen_from, b0, turn", [(21.7, -6.8, 180.08), (50.0, -3.0, 20.0)])
def test_the_papers_region_comes_back(data, seen_from, b0, turn):
    bp, bt, br = (hmi.sampled(data / "sharp/377", name) for name in ("Bp", "Bt", "Br"))

    def source(lon, lat):
        return np.array([bp(lon, lat), -bt(lon, lat), br(lon, lat)])
    keys = hmi.pointed(hmi.observer(lon=seen_from, lat=b0), (450, 620), 34.9, -21, turn)
    hmi.write_disc("in", keys, hmi.ccd_segments(source, keys, (450, 620)))
    run("prep", "in", "-o", "out", *patch(34.9, -21, "500,250"))
    assert_comes_back("out", source, 0.05)


def test_ccd_and_cea_headers_of_one_record_show_the_same_place(data):
    source = hmi.spots(-26, 6, 1)
    for name in ("sharp", "cea_sharp"):
        header = fits.Header.fromtextfile(data / f"headers/hmi_{name}_magnetogram.header")
        shape = header["NAXIS2"], header["NAXIS1"]
        keys = {key: header[key] for key in header if key[:3] in (
            "CTY", "CUN", "CRP", "CRV", "CDE", "CRO", "CRL", "DSU", "RSU", "OBS", "T_R", "T_O", "LON", "LAT", "HAR")}
        if name == "sharp":
            hmi.save_record(name, "sharp_720s", keys, hmi.ccd_segments(source, keys, shape))
        else:
            hmi.write_cea(name, source, keys, 0, 0, shape)
        run("prep", name, "-o", f"{name}-out")
        assert_comes_back(f"{name}-out", source, 1e-3)
    assert offset(field_in("sharp-out"), field_in("cea_sharp-out")) < 0.01


def test_cutouts_of_changing_size_make_one_series():
    for k in range(3):
        shape = (120 + 3 * k, 140 - 5 * k)
        box = {"HARPNUM": 7, "LONDTMIN": 18.5 + 0.11 * k, "LONDTMAX": 21.5 + 0.11 * k, "LATDTMIN": 9.0, "LATDTMAX": 11.0}
        keys = hmi.pointed(hmi.observer(12 * k, lon=20 - 0.11 * k, **box), shape, 40, 10)
        hmi.save_record("in", "sharp_720s", keys, hmi.ccd_segments(hmi.spots(40, 10, 0.3), keys, shape))
    run("run", "in", "-o", "out")
    assert len(paths("out", "Srll")) == 2
    assert np.abs(read("out", "Brll1") - read("out", "Brll0")).max() < 1


def test_region_carried_at_the_tracking_rate_stays_still():
    # The sidereal law for tracking, 2.913 - 0.405 sin^2 - 0.422 sin^4 microradians a second, is 2.7854 at 30 degrees.
    # The Carrington rate is sunpy's.
    features = np.degrees(2.7854e-6)
    rate = 60 * (features - constants.get("sidereal rotation rate").to_value("deg/s"))
    for minutes in (0, 1200):
        keys = hmi.pointed(hmi.observer(minutes, lon=20 - minutes * 0.00916), (150, 150), rate * minutes, 30)
        hmi.write_disc("in", keys, hmi.ccd_segments(hmi.spots(rate * minutes, 30), keys, (150, 150)))
    run("prep", "in", "-o", "out", *patch(0, 30))
    assert offset(field_in("out", 1), field_in("out", 0)) < 0.01


@pytest.mark.parametrize("turns, expected", [([0, 0, 180, 0, 0], 0), ([0, 40, 80, 120, 160], 80),
                                             ([0, 10, 170, 170, 170], 170)])
def test_only_one_record_flips_are_undone(turns, expected):
    keys = hmi.pointed(hmi.observer(), (130, 130), 40, 10)
    segments = hmi.ccd_segments(hmi.spots(40, 10, 1), keys, (130, 130))
    for k, turn in enumerate(turns):
        times = {"T_REC": time_of(12 * k), "T_OBS": time_of(12 * k)}
        hmi.write_disc("in", {**keys, **times}, {**segments, "azimuth": segments["azimuth"] + turn})
    hmi.write_disc("one", {**keys, "T_REC": time_of(24), "T_OBS": time_of(24)},
                   {**segments, "azimuth": segments["azimuth"] + expected})
    for folder in ("in", "one"):
        run("prep", folder, "-o", f"{folder}-out", *patch(40, 10))
    assert np.abs(field_in("in-out", 2) - field_in("one-out")).max() < 1e-6


def test_limb_masks_a_part_and_refuses_the_whole():
    keys = hmi.pointed(hmi.observer(lat=0.0), (150, 150), 108, 0)
    hmi.write_disc("in", keys, hmi.ccd_segments(hmi.spots(100, 0, 5), keys, (150, 150)))
    assert "off the disc" in run("prep", "in", "-o", "out", *patch(106, 0, "400,40")).stderr
    br = read("out", "Brllcoe")
    assert np.isfinite(br).all() and br[:, :50].all() and not br[:, -50:].any()
    assert "behind the limb" in run("prep", "in", "-o", "behind", *patch(170, 0), code=4).stderr
    assert "prep.centre" in run("prep", "in", "-o", "unplaced", code=2).stderr


def test_doppcal_recovers_a_planted_bias_for_prep():
    def source(lon, lat):
        return sum(hmi.spots(*place, 5)(lon, lat) for place in ((0, 20), (45, -20), (20, -5), (95, 10)))
    for k, bias in enumerate((180, 240)):
        keys = hmi.pointed(hmi.observer(12 * k), (700, 700), 20, -6.8, scale=2.9)
        segments = hmi.ccd_segments(source, keys, (700, 700), bias)
        segments["vlos_mag"] += np.random.default_rng(k).normal(0, 5000, (700, 700))
        hmi.write_disc("in", keys, segments)
    run("doppcal", "in", "-o", "bias", "--masks")
    with open("bias/doppcal.csv") as table:
        rows = list(csv.DictReader(table))
    assert [float(row["DOPPBIAS"]) for row in rows] == pytest.approx([180, 240], abs=10)
    assert (read("bias", "pilmask") >= 4).sum() == int(rows[0]["DOPPNPIX"])
    run("doppcal", "in", "-o", "quick")  # Without masks it looks only near strong field.
    assert open("quick/doppcal.csv").read() == open("bias/doppcal.csv").read()
    run("prep", "in", "-o", "out", *patch(0, 20), *sets(prep__bias_table="bias/doppcal.csv"))
    assert keywords("out", "Vlosllcoe", 1)["DOPPBIAS"] == float(rows[1]["DOPPBIAS"])


BOX = {"HARPNUM": 7, "LONDTMIN": 19.0, "LONDTMAX": 21.0, "LATDTMIN": 9.2, "LATDTMAX": 10.8, "TELESCOP": "SDO/HMI"}


def twisted_spot(lon, lat):
    x, y = (lon - 40) / 0.6, (lat - 10) / 0.6
    return np.array([x - y, x + y, 1 + 0 * x]) * 2000 * np.exp(-x * x - y * y)


@pytest.fixture
def cutout():
    """The keywords and segments of a SHARP in the CCD frame, whose input record is in right/."""
    keys = hmi.pointed(hmi.observer(**BOX), (110, 120), 40, 10, turn=180.0)
    segments = hmi.ccd_segments(twisted_spot, keys, (110, 120))
    hmi.save_record("sharp", "sharp_720s", keys, segments)
    run("prep", "sharp", "-o", "right")
    return keys, segments


def with_corner_keywords(keys, shape, corner):
    """As the JSOC writes them on every segment of hmi.Bharp_720s: CRPIX is the patch's first pixel on the CCD."""
    angles = hmi.ccd_wcs(keys).wcs_pix2world(1, 1, 1)
    return {**keys, **{key: value for n in (0, 1) for key, value in {
        f"CRPIX{n + 1}": float(corner[n]), f"CRVAL{n + 1}": float((angles[n] + 180) % 360 - 180) * 3600, f"IMCRVAL{n + 1}": 0.0,
        f"IMCRPIX{n + 1}": keys[f"CRPIX{n + 1}"] + corner[n] - 1, f"CRSIZE{n + 1}": shape[1 - n]}.items()}}


@pytest.mark.parametrize("margin", [0, 30])
def test_bharp_is_disambiguated_and_each_segment_placed(cutout, margin):
    """With a margin, the other segments stand for full discs."""
    keys, segments = cutout
    bits = np.where(segments["azimuth"] >= 180, 1, 6).astype(np.uint8)
    keys = with_corner_keywords(keys, bits.shape, (2 * margin + 1, margin + 1) if margin else (1500, 1700))
    wide = {name: np.pad(values % 180 if name == "azimuth" else values, ((margin, 0), (2 * margin, margin)))
            for name, values in segments.items()}
    hmi.save_record("in", "Bharp_720s", keys, wide)
    assert "without disambig" in run("prep", "in", "-o", "out", code=4).stderr
    hmi.save_record("in", "Bharp_720s", keys, {"disambig": bits})
    run("prep", "in", "-o", "out")
    assert np.abs(field_in("out") - field_in("right")).max() < 1e-6


@pytest.mark.parametrize("series, more, options", [("b_720s", {}, patch(40, 10, "60,50")), ("sharp_720s", BOX, [])])
def test_components_on_the_ccd_give_the_record_of_the_stokes_segments(series, more, options):
    keys = hmi.pointed(hmi.observer(**more), (110, 120), 40, 10)
    stokes = hmi.ccd_segments(twisted_spot, keys, (110, 120))
    hmi.write_disc("stokes", keys, stokes) if not more else hmi.save_record("stokes", series, keys, stokes)
    lon, lat, radial = twisted_spot(*hmi.ccd_places(keys, (110, 120)))
    hmi.save_record("in", series, keys, {"Bp": lon, "Bt": -lat, "Br": radial, "vlos_mag": stokes["vlos_mag"]})
    run("prep", "stokes", "-o", "right", *options)
    run("prep", "in", "-o", "out", *options)
    assert np.abs(field_in("out") - field_in("right")).max() < 0.1
    assert np.abs(read("out", "Vlosllcoe") - read("right", "Vlosllcoe")).max() < 0.1


def test_azimuth_is_never_turned_twice(cutout):
    keys, segments = cutout
    turned = segments["azimuth"] >= 180
    hmi.save_record("in", "Bharp_720s", keys, {**segments, "disambig": turned.astype(np.uint8)})
    run("prep", "in", "-o", "out")
    assert np.abs(field_in("out") - field_in("right")).max() < 1e-6
    hmi.save_record("twice", "sharp_720s", keys, {**segments, "azimuth": segments["azimuth"] + 180 * turned})
    assert "azimuth.fits: its azimuth runs past 360" in run("prep", "twice", "-o", "none", code=4).stderr


def test_renamed_bharp_is_refused(cutout):
    keys, segments = cutout
    hmi.save_record("in", "mine", keys, {**segments, "azimuth": segments["azimuth"] % 180})
    assert "not disambiguated" in run("prep", "in", "-o", "out", code=4).stderr


def test_azimuth_keeps_to_the_ccds_axes_when_pixels_are_turned(cutout):
    keys, segments = cutout
    turned = {name: values[::-1, ::-1] for name, values in segments.items()}
    keys = {**keys, "CRPIX1": 121 - keys["CRPIX1"], "CRPIX2": 111 - keys["CRPIX2"], "CROTA2": 0.0}
    forms = {"im_patch": ({"HISTORY": "Image rotated 180 degrees."}, []), "rolls": ({"SAT_ROT": 0.0, "INST_ROT": 180.0}, []),
             "negative": ({"CROTA2": 180.0, "CDELT1": -0.504, "CDELT2": -0.504}, []),
             "sunpy": ({"PC1_1": 1.0, "PC2_2": 1.0}, sets(prep__ccd_angle=180))}
    for name, (cards, options) in forms.items():
        hmi.save_record(name, "sharp_720s", {**keys, **cards}, turned)
        run("prep", name, "-o", f"{name}-out", *options)
        assert np.abs(field_in(f"{name}-out") - field_in("right")).max() < 1e-3, name
    assert "prep.ccd_angle" in run("prep", "sunpy", "-o", "unknown", code=4).stderr
