import json
from pathlib import Path

import numpy as np

from program import SMALL, run, sets
from records import RADIUS, datasums, keywords, misfit, paths, read, save

STEP = RADIUS * np.radians(0.03)
NAMES = {"bx": "Bloncoe", "by": "Blatcoe", "bz": "Brllcoe", "vlos": "Vlosllcoe"}


def test_flat_run_agrees_with_a_small_equatorial_patch_in_every_command():
    run("synth", "-o", "sphere", "--size", "61x55", "--records", 3, *sets(synth__latitude=0, synth__view_angle=0))
    for name, segment in NAMES.items():
        for k in range(3):
            save(f"bare/{name}{k}.fits", read("sphere", segment, k), {})
            save(f"slices/{name}_{k:04}.fits", read("sphere", segment, k),
                 {"CUNIT1": "km", "CUNIT2": "km", "CDELT1": STEP, "CDELT2": STEP, "TIME": 720 * k})
    records = [{"time": 720 * k, **{name: f"bare/{name}{k}.fits" for name in NAMES}} for k in range(3)]
    Path("bare.json").write_text(json.dumps({"cartesian": {"dx": STEP, "records": records}}))
    terms = sets(pdfi__terms="PFI")
    for source in ("sphere", "slices"):
        run("run", source, "-o", f"{source}-out", *SMALL, *terms)
    run("run", "-c", "bare.json", "-o", "out", *SMALL, *terms)
    assert datasums("out") == datasums("slices-out")
    for segment in ("Elonpdfi", "Elatpdfi", "Erllpdfi", "Srll", "Hmll"):
        assert misfit(read("out", segment), read("sphere-out", segment)) < 2e-3, segment

    for k, words in enumerate([("run", "slices"), ("flct", "slices"), ("pad", "slices"), ("nudge", "out"),
                               ("resample", "slices", "--spacing", 500), ("potential", "slices", "--volume"),
                               ("downsample", "out", "--factor", 2), ("match", "out", "--model", "slices-out")]):
        run(*words, "-o", k, *SMALL, *sets(potential__layers=10))
        assert (keywords(str(k), "*")["CTYPE1"], keywords(str(k), "*")["CUNIT2"]) == ("X", "km")
    run("verify", "0", "3")
    run("report", "out", "-o", "report")


def test_real_bare_arrays(data):
    files = [data / f"odd/{name}.fits" for name in ("bx", "by", "bz")]
    assert "cartesian.dx" in run("potential", *files, "-o", "out", code=4).stderr
    run("nudge", *(word for path in files for word in ("--target", path)), "--dt", 60, "--thickness", 100, "-o", "out",
        *sets(cartesian__dx=500))
    assert len(paths("out", "*")) == 10
    run("verify", "out")
