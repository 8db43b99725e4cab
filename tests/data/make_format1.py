"""Makes format1.tar.gz: small inputs, and what version 1.0.0 stored of them. Usage: make_format1.py PROGRAM"""
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import hmi  # noqa: E402
from records import edit, paths  # noqa: E402

PATCH = "--set prep.centre=35,-21 --set prep.reference_time=2011.02.14_23:00_TAI --set prep.size=12,12"
JOBS = {"out": "run in --set pad.guess=0",
        "filled": "pad fill --set pad.guess=0",
        "nudged": "nudge --target in --model in --dt 720 --set pad.guess=0 --to 2011.02.15_00:00_TAI",
        "tracked": f"prep discs {PATCH}",
        "bias": "doppcal discs"}

if __name__ == "__main__":
    program, archive = Path(sys.argv[1]).resolve(), Path(__file__).resolve().with_name("format1.tar.gz")
    assert b"1.0.0" in subprocess.check_output([program, "--version"])
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        subprocess.run([program, *"synth -o made --size 9x8 --records 5 --set pad.guess=0".split()], check=True)
        shutil.copytree("made", "in", ignore=shutil.ignore_patterns("*truth*", ".poynting"))
        shutil.copytree("in", "fill", ignore=shutil.ignore_patterns("*_002400_*", "*_003600_*", "*_004800_*"))
        edit(paths("fill", "Brllcoe")[0], lambda values: values + 1e30 * (values == values.max()))
        keys = hmi.pointed(hmi.observer(), (24, 24), 35, -21)
        hmi.write_disc("discs", keys, hmi.ccd_segments(hmi.spots(35, -21), keys, (24, 24)))
        for folder, job in JOBS.items():
            subprocess.run([program, *job.split(), "-o", folder], check=True)
        subprocess.run(["tar", "--owner=0", "--group=0", "-czf", archive, "in", "fill", "discs", *JOBS], check=True)
