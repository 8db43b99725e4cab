"""A map is used only as what it is, and at its own place on the Sun."""
import numpy as np
import pytest

from program import sets, summary
from records import datasums, keywords, misfit, paths, read, save

FEW = sets(potential__layers=4)
SINE = (np.arange(36) - 17.5)[:, None] / 18
BR = 30 * SINE + 50 * np.exp(-((np.arange(72) - 20) / 4) ** 2 - (6 * SINE - 1) ** 2)
PLAIN = {"CTYPE1": "CRLN-CEA", "CTYPE2": "CRLT-CEA", "CRPIX1": 36.5, "CRPIX2": 18.5, "CRVAL1": 340.0, "CRVAL2": 0.0,
         "CDELT1": 5.0, "CDELT2": 2 / 36, "BUNIT": "G", "T_OBS": "2018.11.09_12:00:00_TAI"}
HMI = {**PLAIN, "TELESCOP": "SDO/HMI", "CRVAL1": 795260.0, "CARRTIME": 795260.0, "CDELT1": -5.0,
       "CONTENT": "Carrington Synoptic Chart Of Br Field"}
MR = "hmi.Synoptic_Mr_720s.2210.synopMr.fits"


def potential(folder, files, *options, code=0):
    for name, (values, header) in files.items():
        save(f"{folder}/{name}", values, {key: value for key, value in header.items() if value is not None})
    return summary("potential", folder, "-o", f"{folder}.out", *FEW, *options, code=code)


@pytest.mark.parametrize("name, values, header", [
    (MR, BR, HMI), (MR, BR, {**HMI, "CDELT1": 5.0}), (MR, BR, {**HMI, "CDELT1": 5.0, "CRVAL1": 20.0}),
    ("mdi.synoptic_Mr_96m.2099.data.fits", BR, {**HMI, "TELESCOP": "SOHO", "T_REC": "-4712.01.01_11:59:28_TAI"}),
    ("mrzqs181109t1200c2210_160.fits", BR, {**PLAIN, "TELESCOP": "NSO-GONG"}),
    ("map.fits", BR[:, ::-1], {**PLAIN, "CDELT1": -5.0}), ("map.fits", BR, {**PLAIN, "CDELT2": np.degrees(2 / 36)}),
    ("map.fits", BR, {**PLAIN, "CTYPE1": "HGLN-CEA", "CRVAL1": 0.0, "CRLN_OBS": 340.0})])
def test_every_form_of_a_map_lies_at_one_place(name, values, header):
    potential("plain", {"map.fits": (BR, PLAIN)})
    assert potential("odd", {name: (values, header)})["warnings"] == []
    assert datasums("odd.out") == datasums("plain.out")
    assert keywords("odd.out", "Brphot")["CRVAL1"] == pytest.approx(340)


COUNTS = np.random.default_rng(1).integers(15, 21, BR.shape).astype(np.int16)
PATCH = {**PLAIN, "CDELT1": 0.12, "CDELT2": 0.12, "T_REC": PLAIN["T_OBS"], "CRLN_OBS": 340.0, "CRLT_OBS": 0.0,
         "DSUN_OBS": 1.5e11}


@pytest.mark.parametrize("name, values, header, cause", [
    ("hmi.Synoptic_Mr_720s.2210.epts.fits", COUNTS, HMI, "counts"), ("renamed.fits", COUNTS, HMI, "counts"),
    ("hmi.Synoptic_Ml_720s.2210.synopMl.fits", BR, HMI, "line-of-sight"),
    ("renamed.fits", BR, {**HMI, "CONTENT": "Carrington Synoptic Chart Of Blos Field"}, "line-of-sight"),
    ("hmi.B_synoptic.2210.Bt.fits", BR, HMI, "horizontal"), ("euv.fits", BR, {**PLAIN, "BUNIT": "DN/s"}, "DN/s"),
    ("mdi.smarp_cea_96m.1.20101030_000000_TAI.magnetogram.fits", BR, {**PATCH, "TARPNUM": 1}, "line-of-sight"),
    ("mdi.smarp_cea_96m.1.20101030_000000_TAI.bitmap.fits", COUNTS, {**PATCH, "TARPNUM": 1}, "classes"),
    ("hmi.sharp_cea_720s.1.20101030_000000_TAI.magnetogram.fits", BR, {**PATCH, "HARPNUM": 1}, "line-of-sight"),
    ("both.fits", BR, {**PATCH, "HARPNUM": 1, "TARPNUM": 1}, "fit both"), (MR, BR[:, :30], HMI, "a part of"),
    ("bz.fits", np.array([BR, BR]), {"CUNIT1": "Mm", "CUNIT2": "Mm", "CUNIT3": "Mm", "CDELT1": 1, "CDELT2": 1}, "cube")])
def test_what_is_not_br_is_refused_in_one_message(name, values, header, cause):
    error, = potential("in", {name: (values, header)}, code=4)["errors"]
    assert name in error and cause in error and not paths("in.out", "*")


def test_the_user_can_say_what_a_map_is():
    files = {"a.fits": (BR, {**PLAIN, "BUNIT": None})}
    warning, = potential("unsaid", files)["warnings"]
    assert "a.fits" in warning and "maps.quantity=br" in warning
    assert potential("said", files, *sets(maps__quantity="br"))["warnings"] == []
    potential("sight", {"blos.fits": (BR, PLAIN)}, *sets(maps__quantity="br"))
    assert datasums("said.out") == datasums("unsaid.out") == datasums("sight.out")


def test_only_the_radial_map_of_an_export_is_used():
    potential("alone", {MR: (BR, HMI)})
    sight = "hmi.Synoptic_Ml_720s.2210.synopMl.fits"
    warning, = potential("all", {MR: (BR, HMI), MR.replace("synopMr", "epts"): (COUNTS, HMI), sight: (BR / 2, HMI)})["warnings"]
    assert sight in warning and datasums("all.out") == datasums("alone.out")


@pytest.mark.parametrize("step", [2 / 36, np.degrees(2 / 36)])
def test_rows_of_a_cropped_map_stay_at_their_latitudes(step):
    zeroed = BR * (np.arange(36) >= 3)[:, None] * (np.arange(36) < 30)[:, None]
    potential("zeroed", {MR: (zeroed, HMI)})
    warning, = (text for text in potential("cut", {MR: (BR[3:30], {**HMI, "CRPIX2": 15.5, "CDELT2": step})})["warnings"]
                if MR in text)
    assert "from -56.4 to 41.8" in warning and misfit(read("cut.out", "Brphot"), read("zeroed.out", "Brphot")) == 0
    assert "CRPIX2" in potential("lost", {MR: (BR[3:30], {**HMI, "CRPIX2": 2.2})}, code=4)["errors"][0]


@pytest.mark.parametrize("other", [(BR + 1, HMI), (BR[::2, ::2], {**HMI, "CDELT1": -10.0, "CDELT2": 2 / 18})])
def test_two_maps_of_one_time_are_both_named(other):
    filled = "hmi.synoptic_mr_polfil_720s.2210.Mr_polfil.fits"
    error, = potential("in", {MR: (BR, HMI), filled: other}, code=4)["errors"]
    assert MR in error and filled in error and not paths("in.out", "*")


def test_first_mdi_charts_and_a_longitude_set_by_hand_lie_at_one_place():
    potential("plain", {"map.fits": (BR, PLAIN)})
    first_axes = {"CTYPE1": "Carrington Time", "CTYPE2": "Sine Latitude"}
    assert potential("mdi", {"synop_Mr_0.2210.fits": (BR, {**HMI, **first_axes})})["warnings"] == []
    warning, = potential("hand", {MR: (BR, {**HMI, "CRVAL1": 340.0})})["warnings"]
    assert MR in warning and "placed by CARRTIME" in warning
    assert datasums("mdi.out") == datasums("hand.out") == datasums("plain.out")
    assert "CRVAL1 and CARRTIME disagree" in potential("lost", {MR: (BR, {**HMI, "CRVAL1": 795000.0})})["warnings"][0]
