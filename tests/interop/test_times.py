"""The program's own leap seconds and ephemeris, against tzdata's and those of astropy and sunpy."""
import zoneinfo
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.time import Time

from program import run, sets
from records import load, paths, save, wedge_header


def headers_for(times, **cards):
    """Of the potential field of a map at each of these times."""
    values = np.add.outer(np.arange(6.0), np.arange(6.0))
    for k, text in enumerate(times):
        save(f"in/{k}.Br.fits", values, {**wedge_header((6, 6), -1, 1, 2, (5, 5)), "T_REC": text, "BUNIT": "G", **cards})
    run("potential", "in", "-o", "out", *sets(potential__layers=2, pad__guess=0))
    return [load(path)[1] for path in paths("out", "Brphot")]


def test_every_leap_second_of_tzdata_is_known():
    listing = next(path for folder in zoneinfo.TZPATH if (path := Path(folder, "leap-seconds.list")).exists())
    steps = [line.split()[:2] for line in listing.read_text().splitlines() if line[:1].isdigit()]
    assert len(steps) >= 28
    days = [np.datetime64("1900-01-01T00:00:00") + int(seconds) for seconds, _ in steps]
    for header, day, (_, offset) in zip(headers_for(map(str, days)), days, steps, strict=True):
        assert header["T_REC"] == f"{str(day)[:10].replace('-', '.')}_00:00:{offset}.000_TAI"


def test_utc_and_mjd_are_astropys_around_leap_seconds_and_before_them():
    times = ["1961-09-02T00:00:00.000", "1965-04-01T00:00:00.000", "1969-07-20T00:00:00.000", "1998-12-31T23:59:58.500",
             "1998-12-31T23:59:60.250", "1999-01-01T00:00:01.000", "2016-12-31T12:00:00.000", "2024-02-29T23:59:59.999"]
    for header, text in zip(headers_for(times), times, strict=True):
        assert header["DATE-OBS"] == text and header["MJD-OBS"] == pytest.approx(Time(text).mjd, abs=1e-9)
        tai = Time(header["T_REC"][:10].replace(".", "-") + "T" + header["T_REC"][11:-4], scale="tai")
        assert abs(tai - Time(text)) < 2e-6 * u.s


def test_stonyhurst_maps_get_sunpys_carrington_longitude():
    from sunpy.coordinates.sun import L0
    times = Time("1976-01-01") + np.arange(40) * 447.3 * u.day
    headers = headers_for(times.isot, CTYPE1="HGLN-CAR", CTYPE2="HGLT-CAR", CRVAL1=0.0)
    found = np.array([header["CRVAL1"] for header in headers])
    assert np.abs((found - L0(times, nearest_point=False).deg + 180) % 360 - 180).max() < 0.002
