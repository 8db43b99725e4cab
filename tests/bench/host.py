"""Prints the median and the least seconds of a PDFI pair that is called from Python. Usage: host.py FOLDER"""
import os
import sys
import timeit
from pathlib import Path

import numpy as np

sys.path[:0] = [str(Path(__file__).parents[1]), str(Path(__file__).parents[2] / "share/python")]
from program import BUILD  # noqa: E402
from records import keywords, read  # noqa: E402

os.environ["POYNTING_LIBRARY"] = str(next(path for path in BUILD.glob("libpoynting.*") if path.is_symlink()))
import poynting  # noqa: E402

folder = sys.argv[1]
header = keywords(folder, "Brllcoe")
grid = poynting.Grid(header["NAXIS2"] - 1, header["NAXIS1"] - 1, header["CRVAL2"] + (1 - header["CRPIX2"]) * header["CDELT2"])
padding = poynting.choose_padding(grid)
pair = [poynting.Snapshot(*(poynting.pad(read(folder, name + "coe", k), padding)
                            for name in "Blon Blat Brll Vlon Vlat Vlosll Llon Llat Lrll".split())) for k in (0, 1)]
solver = poynting.Solver(grid.padded(padding))
seconds = timeit.repeat(lambda: solver.pdfi(*pair, 720), number=1, repeat=25)
print(np.median(seconds), min(seconds))
