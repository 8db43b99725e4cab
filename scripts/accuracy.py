"""Inverts synthetic series whose true field is known, and replaces the table on the accuracy page."""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from astropy.io import fits

ANGLES = (0, 30, 60)
TERMS = ("P", "PI", "PFI", "PDFI")
COMPONENTS = (("Elon", "Mtell"), ("Elat", "Mpell"), ("Erll", "Mcoell"))


def files(folder: Path, segment: str) -> list[Path]:
    return sorted(folder.glob(f"*.{segment}.fits"))


def share(out: Path, truth: Path, keyword: str) -> float:
    def total(paths: list[Path]) -> float:
        return float(sum(fits.getval(path, keyword, 1) for path in paths))
    return total(files(out, "Srll")) / total(files(truth, "Srlltrue"))


def field_error(out: Path, truth: Path) -> float:
    """The rms error of E over the rms of the true E, inside the masks."""
    error = size = 0.0
    for name, mask in COMPONENTS:
        for paths in zip(files(out, name + "pdfi"), files(truth, name + "true"), files(out, mask), strict=True):
            found, true, inside = (fits.getdata(path).astype(float) for path in paths)
            error += (inside * (found - true) ** 2).sum()
            size += (inside * true ** 2).sum()
    return float(np.sqrt(error / size))


def rows_for(program: str, angle: int, noise: bool) -> list[str]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        truth = Path(scratch) / "in"
        subprocess.run([program, "synth", "-q", "-o", truth, "--set", f"synth.view_angle={angle}",
                        "--set", f"synth.noise={str(noise).lower()}"], check=True)
        for terms in TERMS:
            out = Path(scratch) / terms
            subprocess.run([program, "run", truth, "-q", "-o", out, "--set", f"pdfi.terms={terms}"], check=True)
            rows.append(f"| {'yes' if noise else 'no'} | {angle}° | {terms} | {share(out, truth, 'SRTOT'):.0%} "
                        f"| {share(out, truth, 'HMTOT'):.0%} | {field_error(out, truth):.0%} |\n")
    return rows


def main(program: str, page: Path) -> None:
    table = "| Noise | View | Terms | Energy recovered | Helicity recovered | Error in E |\n|---|---|---|---|---|---|\n"
    table += "".join(row for noise in (False, True) for angle in ANGLES for row in rows_for(program, angle, noise))
    page.write_text(re.sub(r"(?m)(^\|.*\n)+", table, page.read_text(), count=1))
    print(table, end="")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
