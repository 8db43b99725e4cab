"""Makes HMI-like files from a field on the Sun, with the geometry of astropy and sunpy.

A source is a function from Carrington longitude and latitude, in degrees, to (B_lon, B_lat, B_r).
"""
import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.wcs import WCS
from scipy.ndimage import map_coordinates
from sunpy.coordinates import HeliographicStonyhurst, Helioprojective

from records import RADIUS, load, paths, save, time_of

DATE = "2011-02-15"


def observer(minutes=0, lon=20.0, lat=-6.8, **more):
    return {"T_REC": time_of(minutes), "T_OBS": time_of(minutes), "CRLN_OBS": lon, "CRLT_OBS": lat, "QUALITY": 0,
            "DSUN_OBS": 1.477e11, "RSUN_REF": 6.96e8, "OBS_VR": 2500.0, "OBS_VW": 30000.0, "OBS_VN": -2000.0, **more}


def spots(lon0, lat0, size=0.5):
    """A sheared pair of spots."""
    def source(lon, lat):
        x, y = ((lon - lon0 + 180) % 360 - 180) / size, (lat - lat0) / size
        spot = [np.exp(-(x - side) ** 2 - y ** 2) for side in (-0.7, 0.7)]
        between = np.exp(-(x ** 2 + y ** 2) / 2)
        return np.array([900 * between, (600 + 300 * x) * between, 2500 * (spot[0] - spot[1])])
    return source


def sky(header, shape):
    """Longitude and latitude of each pixel."""
    return wcs_of(header).wcs_pix2world(*np.indices(shape)[::-1], 0)


def wcs_of(header):
    return WCS({key: header[key] for key in header if key[:5] in ("CTYPE", "CRPIX", "CRVAL", "CDELT", "CROTA")})


def sampled(folder, segment):
    """A SHARP's segment as a function of longitude and latitude."""
    values, header = load(paths(folder, segment)[0])
    return lambda lon, lat: map_coordinates(values, wcs_of(header).wcs_world2pix(lon, lat, 0)[::-1], order=5)


def local_axes(lon, lat):
    """West, north and up in Cartesian components, as [axis, component, ...]."""
    a, b = np.radians(lon), np.radians(lat)
    return np.array([[-np.sin(a), np.cos(a), 0 * a], [-np.sin(b) * np.cos(a), -np.sin(b) * np.sin(a), np.cos(b)],
                     [np.cos(b) * np.cos(a), np.cos(b) * np.sin(a), np.sin(b)]])


def unit(vector):
    return vector / np.linalg.norm(vector, axis=0)


def resting_redshift(keys, lon, lat):
    """What the observer's motion and the rotation give, in m/s."""
    west, north, away = local_axes(0.0, keys["CRLT_OBS"])[..., None, None]
    axes = local_axes(lon - keys["CRLN_OBS"], lat)
    sine = np.sin(np.radians(lat)) ** 2
    rotation = (2.8364 - 0.3441 * sine - 0.5037 * sine ** 2) * 696 * np.sqrt(1 - sine) * axes[0]
    motion = keys["OBS_VW"] * west + keys["OBS_VN"] * north + keys["OBS_VR"] * away
    return ((motion - rotation) * unit(keys["DSUN_OBS"] * away - 1e3 * RADIUS * axes[2])).sum(axis=0)


def save_record(folder, series, keys, segments):
    for name, values in segments.items():
        save(f"{folder}/hmi.{series}.{keys.get('HARPNUM', 0)}.{keys['T_REC'].replace(':', '')}.{name}.fits", values, keys)


def write_cea(folder, source, keys, lon0, lat0, shape=(70, 100), bias=150):
    keys = {"HARPNUM": 7, "NOAA_AR": 11158, "NOAA_NUM": 1, "CTYPE1": "CRLN-CEA", "CTYPE2": "CRLT-CEA", "CRVAL1": lon0,
            "CRVAL2": lat0, "CRPIX1": shape[1] / 2 + 0.5, "CRPIX2": shape[0] / 2 + 0.5, "CDELT1": 0.03, "CDELT2": 0.03,
            **keys}
    lon, lat = sky(keys, shape)
    b = source(lon, lat)
    segments = {"Bp": b[0], "Bt": -b[1], "Br": b[2]}
    if bias is not None:
        segments["Dopplergram"] = resting_redshift(keys, lon, lat) + bias
    save_record(folder, "sharp_cea_720s", keys, segments)


def view_of(keys):
    place = HeliographicStonyhurst(0 * u.deg, keys["CRLT_OBS"] * u.deg, keys["DSUN_OBS"] * u.m, obstime=DATE)
    return Helioprojective(observer=place, obstime=DATE, rsun=RADIUS * u.km)


def ccd_wcs(keys):
    return wcs_of({**keys, "CDELT1": keys["CDELT1"] / 3600, "CDELT2": keys["CDELT2"] / 3600})


def pointed(keys, shape, lon, lat, turn=180.1, scale=0.504):
    """Keywords for an image whose middle shows this place."""
    keys = {**keys, "CTYPE1": "HPLN-TAN", "CTYPE2": "HPLT-TAN", "CUNIT1": "arcsec", "CUNIT2": "arcsec", "CRVAL1": 0.0,
            "CRVAL2": 0.0, "CDELT1": scale, "CDELT2": scale, "CROTA2": turn, "CRPIX1": 1.0, "CRPIX2": 1.0}
    seen = SkyCoord((lon - keys["CRLN_OBS"]) * u.deg, lat * u.deg, RADIUS * u.km, obstime=DATE,
                    frame=HeliographicStonyhurst).transform_to(view_of(keys))
    x, y = ccd_wcs(keys).wcs_world2pix(seen.Tx.deg, seen.Ty.deg, 0)
    return {**keys, "CRPIX1": shape[1] / 2 + 0.3 - x, "CRPIX2": shape[0] / 2 + 0.6 - y}


def ccd_places(keys, shape):
    """Carrington longitude and latitude of each pixel."""
    tx, ty = ccd_wcs(keys).wcs_pix2world(*np.indices(shape)[::-1], 0)
    surface = SkyCoord(tx * u.deg, ty * u.deg, frame=view_of(keys)).heliographic_stonyhurst
    return surface.lon.deg + keys["CRLN_OBS"], surface.lat.deg


def ccd_segments(source, keys, shape, bias=150):
    y, x = np.indices(shape)

    def seen(dx, dy, *distance):
        tx, ty = ccd_wcs(keys).wcs_pix2world(x + dx, y + dy, 0)
        return SkyCoord(tx * u.deg, ty * u.deg, *distance, frame=view_of(keys)).heliographic_stonyhurst

    surface = seen(0, 0)
    lon, lat = surface.lon.deg + keys["CRLN_OBS"], surface.lat.deg
    near, far, right, up = (seen(dx, dy, d * u.km).cartesian.xyz.to_value(u.km)
                            for dx, dy, d in ((0, 0, 1e7), (0, 0, 1e8), (1, 0, 1e8), (0, 1, 1e8)))
    b = (source(lon, lat)[:, None] * local_axes(surface.lon.deg, lat)).sum(axis=0)
    bx, by, bz = ((b * unit(point - far)).sum(axis=0) for point in (right, up, near))
    return {"field": np.sqrt(bx ** 2 + by ** 2 + bz ** 2), "inclination": np.degrees(np.arctan2(np.hypot(bx, by), bz)),
            "azimuth": np.degrees(np.arctan2(-bx, by)) % 360, "vlos_mag": 100 * (resting_redshift(keys, lon, lat) + bias)}


def write_disc(folder, keys, segments):
    """As hmi.B_720s stores it: the azimuth up to 180 degrees, and the rest in bit 2 of disambig."""
    azimuth = segments["azimuth"]
    bits = np.where(azimuth % 360 >= 180, 4, 3).astype(np.uint8)
    save_record(folder, "b_720s", keys, {**segments, "azimuth": azimuth % 180, "disambig": bits})
