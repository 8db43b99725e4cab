"""After any history of runs and changes to the input, the output folder's results are those of one clean run."""
import hashlib
import os
import random
import shutil
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits

from program import run, sets, summary, written
from records import datasums, digests, edit, paths, time_of

RECORDS = 8
TINY = sets(pad__guess=4, pdfi__iterations=2)
SETTINGS = [[], sets(gaps="bridge"), sets(cadence=2160), sets(flct__sigma=3), sets(flct__ends="skip")]


@pytest.fixture(scope="module")
def versions(tmp_path_factory):
    """Each record as it may arrive: in two good forms, retracted, and damaged."""
    folder = tmp_path_factory.mktemp("versions")
    for seed, name in enumerate(["first", "second"], 1):
        run("synth", "-o", folder / name, "--size", "25x21", "--records", RECORDS, "--noise", *sets(synth__seed=seed))
    for name in ("retracted", "damaged"):
        shutil.copytree(folder / "first", folder / name)
    for path in paths(folder / "retracted", "Brllcoe"):
        edit(path, QUALITY=-2 ** 31)
    for path in paths(folder / "damaged", "Brllcoe"):
        os.truncate(path, 10000)
    return folder


def files_of(folder, k):
    return sorted(Path(folder).glob(f"*pdfi_input*_{k * 12 // 60:02}{k * 12 % 60:02}00_TAI*"))


def clear(k):
    for path in files_of("in", k):
        path.unlink()


def deliver(source, k):
    clear(k)
    Path("in").mkdir(exist_ok=True)
    for path in files_of(source, k):
        shutil.copyfile(path, Path("in") / path.name)


def go(folder, *options):
    """The DATASUM of each Poynting flux in the output folder."""
    run("run", "in", "-o", folder, "-q", "-j", 1, *TINY, *options, code=(0, 3, 4))
    return {path.name: fits.getval(path, "DATASUM", 1) for path in paths(folder, "Srll")}


def origin(name):
    """The options that made a result, whether any of its parents is gone, and whether any has changed."""
    header = fits.getheader(Path("out") / name, 1)
    parents = {Path("in") / header[f"PARENT{key[6:]}"]: header[key] for key in header if key.startswith("PARSUM")}
    changed = any(f"DATASUM = '{total}".encode() not in path.read_bytes() or path.stat().st_size % 2880
                  for path, total in parents.items() if path.exists())
    return header["CMDLINE"].split()[2 + len(TINY):], not all(path.exists() for path in parents), changed


@pytest.mark.parametrize("seed", range(int(os.environ.get("POYNTING_HISTORIES", 40))))
def test_any_history_ends_as_one_clean_run(versions, seed):
    dice = random.Random(seed)
    clears, usual = seed % 2 == 1, dice.choice(SETTINGS[:1] * 3 + SETTINGS)
    others = [each for each in SETTINGS if each != usual] if seed % 4 > 1 else []
    made_on_purpose = {}
    for k in dice.sample(range(RECORDS), dice.randint(3, RECORDS)):
        deliver(versions / "first", k)
    for _ in range(12):
        step, k = dice.random(), dice.randrange(RECORDS)
        if step < 0.5:
            deliver(versions / dice.choice(["first"] * 3 + ["second"] * 2 + ["retracted", "damaged"]), k)
        elif step < 0.65 and clears:
            before = {name: total for name, total in go("out", *usual).items() if origin(name)[0] == usual}
            clear(k)
            assert go("out", *usual).items() >= before.items()
        elif step < 0.75:
            before, last = digests("out"), files_of(versions / "first", k)[0].name.split(".")[3]
            go("out", *usual, "--to", time_of(12 * k))
            later = {name: digest for name, digest in before.items() if name.split(".")[3] > last}
            assert later.items() <= digests("out").items()
        elif step < 0.85 and others and not made_on_purpose:
            before = digests("out")
            go("out", *dice.choice(others))
            wanted = {name.split(".")[3] for name in go(f"usual{len(os.listdir())}", *usual)}
            made_on_purpose = {name: digest for name, digest in digests("out").items() - before.items()
                               if name.split(".")[3] not in wanted and "Srll" in name}
        else:
            go("out", *usual)
        if dice.random() < 0.1:
            Path("out/.poynting/index.json").unlink(missing_ok=True)

    # Good records are added until there is a result, so that two empty folders never pass as equal.
    for k in range(RECORDS):
        if go(f"trial{k}", *usual):
            break
        deliver(versions / "first", k)
    found, clean = go("out", *usual), go("clean", *usual)
    assert clean and found.keys() >= clean.keys()
    for name, _ in found.items() - clean.items():
        options, cleared, changed = origin(name)
        assert (cleared and not changed) or (options != usual and name not in clean), name
    assert clears or others or found == clean
    assert all(any(hashlib.sha1(path.read_bytes()).hexdigest() == digest for path in Path("out").rglob(name))
               for name, digest in made_on_purpose.items())
    assert len(digests("out")) == 19 * len(found)


@pytest.fixture
def full(versions):
    """The words of a finished run on all the records."""
    for k in range(RECORDS):
        deliver(versions / "first", k)
    assert len(go("out")) == RECORDS - 1
    return ("run", "in", "-o", "out", *TINY)


def test_a_stale_result_is_moved_and_named_and_a_dry_run_only_names_it(versions, full):
    before = digests("out")
    deliver(versions / "retracted", 3)
    assert run(*full, "--dry-run").stdout.count("would move") == 2 and digests("out") == before
    result = summary(*full)
    assert [each["name"][-10:-6] for each in result["withdrawn"]] == ["0030", "0042"]
    assert sum(".withdrawn" in warning for warning in result["warnings"]) == 2
    for each in result["withdrawn"]:
        moved = digests(Path("out/.withdrawn") / each["name"])
        assert len(moved) == 19 and moved.items() <= before.items()


def test_later_stages_follow_a_withdrawal_but_not_a_clearing(versions, full):
    coarsen = ("downsample", "out", "--factor", 2, "-o", "coarse")
    run(*coarsen)
    deliver(versions / "retracted", 3)
    run(*full)
    for path in paths("out", "*", "_011800"):
        path.rename(path.name)
    assert len(summary(*coarsen)["withdrawn"]) == 2 and len(paths("coarse", "Srll")) == RECORDS - 3


def test_results_of_other_settings_are_never_deleted(full):
    before = digests("out")
    assert len(summary(*full, *sets(pdfi__bmin=300))["withdrawn"]) == RECORDS - 1
    assert {name: digest for folder in Path("out/.withdrawn").iterdir() for name, digest in digests(folder).items()} == before


def test_a_result_that_cannot_be_computed_again_leaves(full):
    for path in files_of("in", RECORDS - 1):
        edit(path, lambda values: values[:, ::2], CDELT1=0.06)
    assert [each["name"][-10:-6] for each in summary(*full, code=3)["withdrawn"]] == ["0118"]


def test_pixels_that_change_places_under_one_checksum_are_noticed(full):
    path = paths("in", "Brllcoe")[0]
    with fits.open(path, memmap=False) as hdus:
        start, data = hdus.fileinfo(1)["datLoc"], hdus[1].data
    with path.open("r+b") as file:
        file.seek(start)
        file.write(np.flipud(data).tobytes())
    assert written(*full) == ["0006", "0018"]
    go("clean")
    assert datasums("out") == datasums("clean")


def test_a_receipt_with_a_real_number_for_a_hash_is_damaged(full):
    receipt = sorted(Path("out/.poynting/receipts").iterdir())[2]
    receipt.write_text(receipt.read_text().replace('"extras":0', '"extras":1e102'))
    assert written(*full) == ["0030"]


def test_only_results_of_an_older_revision_are_computed_again(full):
    receipt = sorted(Path("out/.poynting/receipts").iterdir())[2]
    receipt.write_text(receipt.read_text().replace('"flct":1', '"flct":0'))
    assert written(*full) == ["0030"]
