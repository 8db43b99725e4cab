"""Cuts the full-size simulations and reference results down to mhd/ and reference/. Usage: make_reference.py FOLDER"""
import gzip
import sys
from pathlib import Path

from astropy.io import fits

HERE = Path(__file__).resolve().parent
RECORDS = 5
SCENES = {"emerging": ("emerging", 20), "mature": ("mature", 0), "sinking": ("emerging", 48)}
# Of each result, every n-th value along each axis is kept.
STRIDES = {"rings/expected-jsoc": 4, "flct": 3, "potential-periodic": 3, "potential-closed": 3, "potential-from-bh": 3,
           "nudge-wedge": 2, "nudge-global": 2, "resample": 1,
           **{f"rings/expected-default{terms}": 5 for terms in ("", "-P", "-PF", "-PDF")}}


def cut_scene(source, first, target):
    hdus = [fits.PrimaryHDU()]
    with fits.open(source) as whole:
        for hdu in whole[1:]:
            part = hdu.data[first:first + RECORDS - hdu.name.startswith("E")]
            hdus.append(fits.CompImageHDU(part, fits.Header({"STEP": hdu.header["STEP"]}), name=hdu.name))
    fits.HDUList(hdus).writeto(target, overwrite=True)


def cut_reference(source, stride, target):
    with fits.open(source) as hdus:
        for hdu in hdus[1:]:
            if not hdu.name.startswith(("IN", "F1", "F2")):
                hdu.data = hdu.data[(slice(None, None, stride),) * hdu.data.ndim]
                hdu.header["STRIDE"] = stride
        hdus.writeto(target, overwrite=True)


if __name__ == "__main__":
    data = Path(sys.argv[1])
    for folder in ("mhd", "reference/rings/input"):
        (HERE / folder).mkdir(parents=True, exist_ok=True)
    for scene, (name, first) in SCENES.items():
        cut_scene(data / f"mhd/{name}.fits", first, HERE / f"mhd/{scene}.fits")
    for name, stride in STRIDES.items():
        cut_reference(data / f"golden/{name}.fits", stride, HERE / f"reference/{name}.fits")
    for path in (data / "golden/rings/input").iterdir():
        (HERE / f"reference/rings/input/{path.name}.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
