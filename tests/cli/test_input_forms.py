"""Input as users bring it gives the result of a clean file, or a message with the cause and the cure."""
import gzip
import os
import resource
import shutil
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits

from program import DOUBLE, SANITIZED, SMALL, run, sets, summary, written
from records import datasums, edit, keywords, load, misfit, paths, read, save


@pytest.fixture(scope="module")
def plain(clean, tmp_path_factory):
    """Three records whose values every form can hold exactly, and their result."""
    folder = tmp_path_factory.mktemp("plain")
    for path in sorted((clean / "in").iterdir())[:21]:
        values, header = load(path)
        step = 2.0 ** -20 if "TAI.L" in path.name else 0.125
        kept = {key: header[key] for key in header if key[:3] in "T_R T_O CRP CRV CDE CTY CUN CGE BUN".split()}
        save(folder / "in" / path.name, np.round(values / step) * step, kept)
    run("run", folder / "in", "-o", folder / "out", *SMALL, *DOUBLE)
    return folder


def cards(**changes):
    return lambda path: edit(path, **changes)


def as_integers(kind):
    def form(path):
        values, header = load(path)
        hdu = kind(np.round(values * 2 ** 20 if "TAI.L" in path.name else values * 8).astype(np.int32), header)
        hdu.header.update(BSCALE=2.0 ** -20 if "TAI.L" in path.name else 0.125, BZERO=0, BLANK=-2 ** 31)
        fits.HDUList([fits.PrimaryHDU(), hdu]).writeto(path, overwrite=True, output_verify="silentfix")
    return form


def gzipped(path):
    Path(f"{path}.gz").write_bytes(gzip.compress(path.read_bytes()))
    path.unlink()


def illegal_cards(path):
    edit(path, AAA=1, BBB=2, CRVAL1="30.0", NOAA_AR="MISSING", BLANK=-32768)
    raw = path.read_bytes()
    for key, card in ((b"AAA     =", b"CRDER1  = nan"), (b"BBB     =", b"CRDER2  ="), (b"CDELT1  =", b"CDELT1  = 3.0e-2")):
        raw = raw[:raw.index(key)] + card.ljust(80) + raw[raw.index(key) + 80:]
    path.write_bytes(raw)


def utc_times(path):
    minute = int(load(path)[1]["T_REC"][14:16])
    time = "2011-02-14T23:59:26" if minute == 0 else f"2011-02-15T00:{minute - 1}:26.0Z"
    edit(path, T_REC=time, T_OBS=f"2011.02.15_00:{minute:02}_TAI")


def time_form(cards_of):
    """Replaces T_REC and T_OBS by the cards that this function makes of the minute."""
    return lambda path: edit(path, **{"T_REC": None, "T_OBS": None, **cards_of(int(load(path)[1]["T_REC"][14:16]))})


def mirrored(path):
    values, header = load(path)
    edit(path, lambda values: values[::-1, ::-1], CDELT1=-0.03, CDELT2=-0.03,
         CRPIX1=values.shape[1] + 1 - header["CRPIX1"], CRPIX2=values.shape[0] + 1 - header["CRPIX2"])


def other_units(path):
    units = {"B": (True if "Brll" in path.name else "T", 1e-4), "V": ("km/s", 1e-3), "L": (None, 1)}
    unit, factor = units[path.name.split(".")[-2][0]]
    edit(path, lambda values: values * factor, BUNIT=unit)


def not_inherited(path):
    values, header = load(path)
    header.remove("BUNIT", ignore_missing=True)
    header["INHERIT"] = False
    fits.HDUList([fits.PrimaryHDU(header=fits.Header({"BUNIT": "T"})), fits.ImageHDU(values, header)]).writeto(
        path, overwrite=True, output_verify="silentfix")


def stale_checksums(path):
    values, header = load(path)
    header.update(CHECKSUM="KAUSKAUQKAUQKAUQ", DATASUM="3256520834")
    fits.PrimaryHDU(values, header).writeto(path, overwrite=True, output_verify="ignore")
    assert b"3256520834" in path.read_bytes()


def named_by_extension(path):
    edit(path, EXTNAME=path.name.split(".")[-2])
    path.rename(path.with_name(f"{path.stat().st_ino}.fits"))


def repeated_downloads(path):
    shutil.copy(path, f"{path}.1")
    Path(f"{path}.2").write_bytes(path.read_bytes()[:5000])
    Path(f"{path}.part").write_bytes(b"SIMPLE")
    edit(path, lambda values: values + 1)
    os.utime(path, (1e9, 1e9))
    (path.parent / "notes.txt").write_text("Downloaded on Monday")


FORMS = {
    "scaled integers": as_integers(fits.ImageHDU), "Rice tiles": as_integers(fits.CompImageHDU), "gzip": gzipped,
    "illegal cards": illegal_cards, "UTC": utc_times, "mirrored": mirrored, "units": other_units,
    "EXTNAME": named_by_extension, "repeated": repeated_downloads,
    "TIMESYS TAI": time_form(lambda minute: {"DATE-OBS": f"2011-02-15T00:{minute:02}:00", "TIMESYS": "TAI"}),
    "TIMESYS TT": time_form(lambda minute: {"T_REC": f"2011-02-15T00:{minute:02}:32.184", "TIMESYS": "TT"}),
    "MJD in UTC": time_form(lambda minute: {"MJD-OBS": 55607 + (60 * minute - 34) / 86400}),
    "MJD beside a day": time_form(lambda minute: {"MJD-OBS": 55607 + minute / 1440, "DATE-OBS": "2011-02-15",
                                                  "TIMESYS": "TAI"}),
    "no T_REC at the JSOC": cards(T_REC="-4712.01.01_11:59:28_TAI"),
    "INHERIT": not_inherited, "CD beside PC": cards(PC1_1=1.0, CD1_1=0.015, CD2_2=0.015),
    "stale checksums": stale_checksums,
    "underscores": lambda path: path.rename(path.with_name(path.stem.lower().replace(".", "_") + ".fits")),
    "numbered by Fido": lambda path: path.rename(path.with_suffix(".1.fits")),
    "fts": lambda path: path.rename(path.with_suffix(".fts")),
    "capitals": lambda path: path.rename(path.with_name(path.name.upper().replace("90000", "HARPNUM"))),
    "rounded step": cards(CDELT1=0.0299999993, CDELT2=0.0299999993, CUNIT1="Degree", CUNIT2=None, BUNIT=None),
    "centred CRVAL2": cards(CRVAL2=-15.0, CRPIX2=19.5, CRVAL1=-330.66, CRPIX1=1.0)}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_result(plain, form):
    for path in sorted(Path(shutil.copytree(plain / "in", "in")).iterdir()):
        FORMS[form](path)
    run("run", "in", "-o", "out", *SMALL, *DOUBLE)
    if form == "units":  # Converting rounds the last bit.
        assert misfit(read("out", "Elonpdfi"), read(plain / "out", "Elonpdfi")) < 1e-9
    else:
        assert datasums("out") == datasums(plain / "out")


def flip_a_bit(path):
    raw = bytearray(path.read_bytes())
    raw[-3000] ^= 1
    path.write_bytes(raw)


def claim_size(path, width, height):
    """Makes the header claim another size, over a sparse file."""
    header = load(path)[1]
    header.update(NAXIS1=width, NAXIS2=height)
    path.write_bytes(fits.PrimaryHDU().header.tostring().encode() + header.tostring().encode())
    os.truncate(path, 20000 + 8 * width * height)


@pytest.mark.parametrize("damage, cause", [
    (lambda path: os.truncate(path, 12000), "truncated"), (lambda path: path.write_bytes(b""), "empty"),
    (lambda path: path.write_bytes(bytes(5760)), "not a FITS"), (flip_a_bit, "checksum"),
    (lambda path: edit(path, lambda values: values[1:]), "shape"), (cards(CRVAL2=1.0), "place"),
    (lambda path: save(path, load(path)[0], {}), "protocol=fits"), (cards(BUNIT="furlong"), "furlong"),
    (cards(PC2_1=0.2), "rotated"), (lambda path: claim_size(path, 40000, 10), "limit")])
def test_one_bad_record_costs_only_its_own_pairs(inbox, clean, damage, cause):
    path = paths(inbox, "Blatcoe")[2]
    damage(path)
    result = summary("run", inbox, "-o", "out", *SMALL, code=3)
    error, = result["errors"]
    assert path.name in error and cause in error and "; " in error and result["warnings"] == []
    assert [record["name"][-10:-6] for record in result["records"]] == ["0006", "0042", "0054"]
    shutil.copy(clean / "in" / path.name, path)
    run("run", inbox, "-o", "out", *SMALL)
    assert datasums("out") == datasums(clean / "out")


def test_blank_pixels_are_counted_and_never_spread(inbox):
    def blank(values):
        values[20:23, 20:24] = np.nan
        return values
    edit(paths(inbox, "Brllcoe")[1], blank)
    run("run", inbox, "-o", "out", *SMALL)
    assert all(np.isfinite(load(path)[0]).all() for path in paths("out", "*"))
    header = keywords("out", "Mcoell")
    assert header["NBADPIX"] == 12 and read("out", "Mcoell")[header["MPADB"] + 21, header["NPADL"] + 21] == 0
    run("verify", "out")


@pytest.mark.parametrize("change, cause", [
    (cards(CRVAL2=88.5, CRPIX2=19.5), "pole"), (lambda path: edit(path, lambda values: values[:3, :3]), "too small")])
def test_unsolvable_grids_are_refused(inbox, change, cause):
    for path in paths(inbox, "*"):
        change(path)
    assert cause in run("run", inbox, "-o", "out", code=4).stderr


@pytest.mark.linux
@pytest.mark.skipif(SANITIZED, reason="the sanitizers need the whole address space")
def test_memory_limit_lowers_the_threads_or_refuses_from_the_header(inbox):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (500 << 20, 500 << 20))
    result = run("run", inbox, "-o", "out", "-j", 5, *sets(pad__guess=300), preexec_fn=limit)
    assert "at a time, not 5" in result.stderr and len(paths("out", "Srll")) == 5
    for path in paths(inbox, "*"):
        claim_size(path, 6000, 6000)
    assert "of memory" in run("run", inbox, "-o", "big", code=4, preexec_fn=limit).stderr


def test_text_stays_text(inbox):
    for path in paths(inbox, "*"):
        edit(path, TELESCOP="../'x\" " * 140 + "end", CGEMNUM="../../up")
        path.rename(path.with_name("a'\"\né" + path.name))
    assert len(written("run", inbox, "-o", "out", *SMALL)) == 5
    assert sorted(os.listdir()) == ["in", "out"]
    assert keywords("out", "Srll")["PARENT1"].startswith("a'\"\\x0a\\xc3\\xa9cgem")


def test_real_failed_downloads_and_odd_files(data):
    errors = run("run", data / "damaged", data / "sharp", data / "odd", "-o", "out", code=3).stderr
    assert "1422.20120306_142400_TAI.Bt.fits: the file is truncated" in errors and "is empty" in errors
    assert "protocol=fits" in errors
    run("run", data / "sharp/6060", "-o", "alone")
    assert datasums("out") == datasums("alone")
    for lone in [*paths(data / "odd", "Br"), *paths(data / "sharp/1422-limb", "Br")]:
        run("potential", lone, "-o", "potential", *sets(potential__layers=20))
    assert [np.isfinite(load(path)[0]).all() for path in paths("potential", "Blonphot")] == [True, True]


def test_unsigned_integers_keep_every_count():
    counts = np.random.default_rng(1).integers(500, 2500, (30, 40))
    for kind in ("float64", "uint64", "uint16"):
        for k in range(2):
            save(f"{kind}{k}.fits", np.roll(counts, k, axis=1).astype(kind), {})
        run("flct", "--pair", f"{kind}0.fits", f"{kind}1.fits", "-o", kind)
    assert read("float64", "vx").any() and datasums("uint64") == datasums("uint16") == datasums("float64")


@pytest.mark.parametrize("observer", [{"CRLN_OBS": 50.0, "HGLN_OBS": 27.18}, {}])
def test_stonyhurst_longitude_becomes_carrington(plain, observer):
    """On 15 February 2011 at 00:00 TAI, the Earth was at Carrington longitude 22.82."""
    path = shutil.copy(paths(plain / "in", "Brllcoe")[0], ".")
    edit(path, CTYPE1="HGLN-CAR", CTYPE2="HGLT-CAR", CRVAL1=10.0, **observer)
    run("potential", path, "-o", "out", *SMALL, *sets(potential__layers=4))
    header = keywords("out", "Brphot")
    assert header["CTYPE1"] == "CRLN-CAR" and header["CRVAL1"] == pytest.approx(32.82, abs=0.1)
