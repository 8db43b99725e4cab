"""Writes the first inputs of each fuzzer into a folder of its name."""
import shutil
import tarfile
from pathlib import Path

import numpy as np
from astropy.io import fits

TEXTS = {
    "times": ["2011.02.15_00:00:00.25_TAI", "20110215_000000_TAI", "2016-12-31T23:59:60.5Z", "2011-02-15 01:00+02:00"],
    "lists": ["lon,lat,height\n1,2,3\n#N/A,1,2\n", '"lon";"lat";"height"\n"1,5";2;3\n', "a\n'b*'\n# c\n",
              "T_REC,DOPPBIAS\n2011.02.15_00:00_TAI,100\n",
              '{"pad": {"guess": 6}, "budget": {"areas": [{"name": "a", "polygon": [[0, 0], [1, 0], [1, 1]], "at": 0}]}}'],
    "coordinates": [f"CTYPE1  = 'CRLN-{code}'\nCTYPE2  = 'CRLT-{code}'\nCUNIT1  = 'deg'\nCRPIX1  = 12.5\nCRPIX2  = 6.5\n"
                    f"CRVAL1  = 1\nCRVAL2  = 0\nCDELT1  = 15\nCDELT2  = 9\nLONPOLE = 0\nBUNIT   = '10**-8 cm-2 Wb'\n{more}"
                    for code in ("CAR", "CEA") for more in ("PC1_2   = 0.0", "CD1_2   = 1\nCD2_1   = 2", "PV2_1   = 1")]}

for name in [*TEXTS, "rice", "state", "archives"]:
    Path(name).mkdir(exist_ok=True)
for name, texts in TEXTS.items():
    for k, text in enumerate(texts):
        Path(name, str(k)).write_text(text)
for kind in (np.uint8, np.int16, np.int32):
    values = np.random.default_rng(1).integers(0, 100, (9, 40)).astype(kind)
    fits.CompImageHDU(values).writeto(f"rice/{kind.__name__}.fits", overwrite=True)
for form in ("tar", "gztar", "zip"):
    shutil.make_archive("archives/seed", form, "rice", "int16.fits")
with tarfile.open(Path(__file__).parents[1] / "data/format1.tar.gz") as archive:
    for k, member in enumerate(each for each in archive if each.name.endswith(".json")):
        Path("state", f"old{k}").write_bytes(archive.extractfile(member).read())
for path in Path("out/.poynting").rglob("*.json"):
    shutil.copy(path, "state")
