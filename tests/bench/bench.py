"""Prints the figures of docs/speed.md, and more. Most are the median of three runs."""
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
import inputs  # noqa: E402
import released  # noqa: E402
from program import BUILD, ROOT, command, run, sets  # noqa: E402
from records import paths  # noqa: E402

KERNELS = BUILD / "poynting_bench"
TIME = shutil.which("gtime") or "time"  # GNU's, since a child of Python starts with the peak memory of its parent.
DATA = Path(os.environ.get("POYNTING_TEST_DATA", ROOT.parent / "shared/data")).resolve()
UNITS = []
ROWS = []


def measure(words):
    """Seconds, peak megabytes and the output."""
    start = time.perf_counter()
    result = subprocess.run([TIME, "-f", "%M", *map(str, words)], capture_output=True, text=True, check=True)
    return time.perf_counter() - start, int(result.stderr.split()[-1]) / 1e3, result.stdout


def row(name, threads, attempt, runs=3):
    """An attempt gives its median seconds, its least seconds and its peak megabytes."""
    print(name, file=sys.stderr)
    UNITS.append(float(measure([KERNELS])[2]))
    seconds, least, megabytes = zip(*(attempt() for _ in range(runs)))
    ROWS.append((name, threads, statistics.median(seconds), min(least), statistics.median(megabytes)))


def print_table():
    """On a shared machine the unit swings, and a slow one would flatter the results. So the fastest counts."""
    unit = min(UNITS)
    print("| Work | Threads | Seconds | Units | At best | Peak MB |\n|---|---|---|---|---|---|")
    for name, threads, seconds, least, megabytes in ROWS:
        print(f"| {name} | {threads} | {seconds:.3g} | {seconds / unit:,.0f} | {least / unit:,.0f} | {megabytes:,.0f} |")
    print(f"\nOne unit is {1e3 * unit:.2f} ms.")


def kernel(name, work, threads, folder, *more):
    def attempt():
        _, megabytes, seconds = measure([KERNELS, work, threads, folder, *more])
        return *map(float, seconds.split()), megabytes
    row(name, threads, attempt)


def whole(name, threads, *words, per=1, runs=3):
    def attempt():
        shutil.rmtree("scratch", ignore_errors=True)
        os.sync()
        seconds, megabytes, _ = measure(command(*words, "-o", "scratch", "-q", "-j", threads))
        return seconds / per, seconds / per, megabytes
    row(name, threads, attempt, runs)


def kernels(pair):
    for name, work in (("PDFI pair, 648 x 624 cells", "pdfi"), ("FLCT, 555 x 535", "flct"),
                       ("P on 654 x 632 x 1000, periodic", "periodic"), ("The same, closed", "closed")):
        kernel(name, work, 1, pair)
        kernel(name, work, 2, pair)
    whole("`potential`, one record", 1, "potential", *paths(pair, "Brllcoe")[:1])


def methods(pair):
    stirred = inputs.synthetic(Path("stirred"), "555x535", 2, "--noise", *sets(synth__scene="stirred", synth__velocity="true"))
    for method in ("fit", "dave4vm"):
        kernel(f"`{method}` pair, 648 x 624 cells", method, 1, pair)
        kernel(f"`{method}` pair, the same size, stirred and noisy, with Doppler data", method, 1, stirred)


def trace(pair):
    layers = sets(potential__source_surface=2.5, potential__layers=100)
    for threads in (1, 2):
        whole("`trace`, 360 x 180 x 100", threads, "trace", inputs.synoptic(Path("synoptic.fits")), *layers)
    whole("`trace`, 648 x 624 x 1000", 2, "trace", *paths(pair, "Brllcoe")[:1], runs=1)


def sizes(pair):
    for cols in (660, 696, 708, 722):
        kernel(f"PDFI pair, {cols} x 624 cells" + " (a smooth width)" * (cols == 722), "pdfi", 1, pair, cols)
    for name, size in (("555 x 535", "555x535"), ("1755 x 1692, ten times the pixels", "1755x1692")):
        folder = inputs.synthetic(Path(size), size, 2, *sets(synth__velocity="true"))
        kernel(f"PDFI pair, synthetic {name}", "pdfi", 1, folder)
        kernel(f"FLCT, synthetic {name}", "flct", 1, folder)


def series(_):
    day = inputs.rice_day(Path("day"))
    whole("`run`, a record of 120", 1, "run", day, per=120)
    whole("`run`, a record of 120", 2, "run", day, per=120)
    whole("`run`, a record of 12", 2, "run", day, "--to", inputs.time_of(12), per=12)
    shutil.rmtree(day)


def reports(pair):
    kernel("The open budgets of a record, for the patch and both polarities", "budget", 1, pair)
    small = inputs.synthetic(Path("small"), "100x100", 401, "--noise", *sets(synth__rise=0.002, synth__drift=0.002))
    for name, folder, count in (("100 x 100", small, 400), ("555 x 535", inputs.rice_day(Path("hours"), 41), 40)):
        whole(f"`run`, a record of {count}, {name}", 1, "run", folder, per=count, runs=1)
        os.rename("scratch", "results")
        whole(f"A first `report`, a record of {count}, {name}", 1, "report", "results", per=count, runs=1)
        for used in (folder, "results"):
            shutil.rmtree(used)


def presets(_):
    """The table that docs/speed.md opens with."""
    count = 61
    folder = inputs.sharps(Path("sharps"), DATA, count)
    for name, options in (("run", []), ("run --preset budget", ["--preset", "budget"]),
                          ("run --preset survey", ["--preset", "survey"])):
        for threads in (2, 1):
            whole(f"`{name}`, a SHARP of {count}, 744 x 377", threads, "run", folder, *options, per=count, runs=1)
        os.rename("scratch", "results")
        whole("A first `report` of that", 1, "report", "results", per=count, runs=1)
        shutil.rmtree("results")
    shutil.rmtree(folder)


def survey(_):
    for count in (100, 1000):
        folder = inputs.small_regions(Path("regions"), count)
        whole(f"`run --preset survey`, a small region of {count}", 1, "run", folder, "--preset", "survey",
              *sets(cadence="auto", pad__guess=6), per=count, runs=1)
        os.rename("scratch", "results")
        whole(f"A first `report`, a region of {count} with 2 records", 1, "report", "results", per=count, runs=1)
        print(f"index.html of {count} regions has {Path('scratch/index.html').stat().st_size / 1e3:.0f} kB.")
        for used in (folder, "results"):
            shutil.rmtree(used)


def passages(_):
    """The report of a survey of whole disc passages. It needs 6 GB of disk."""
    count = 1000
    long = inputs.synthetic(Path("long"), "24", 201, *sets(synth__rise=0.002, synth__drift=0.002))
    run("run", long, "-o", "one", "--preset", "survey", *sets(cadence="auto", pad__guess=6))
    Path("results").mkdir()
    for path in paths("one", "Totals"):
        content = path.read_bytes()
        for number in range(20000, 20000 + count):
            Path("results", path.name.replace("90000", str(number))).write_bytes(inputs.with_number(content, number))
    whole(f"A first `report`, a region of {count} with 200 records", 1, "report", "results", per=count, runs=1)
    shutil.rmtree("results")


def python(pair):
    kernel("PDFI pair, in the program", "pdfi", 1, pair)

    def attempt():
        _, megabytes, seconds = measure([sys.executable, Path(__file__).with_name("host.py"), pair])
        return *map(float, seconds.split()), megabytes
    row("PDFI pair, from Python", 1, attempt)


def resume(_):
    words = ("run", inputs.synthetic(Path("many"), "12", 10001, *sets(pad__guess=0)), "-o", "done", "-q", *sets(pad__guess=0))
    run(*words)

    def attempt():
        seconds, megabytes, _ = measure(command(*words))
        return seconds, seconds, megabytes
    row("`run` again on 10,000 finished records", os.cpu_count(), attempt)
    for folder in ("many", "done"):
        shutil.rmtree(folder)


def drive(pair):
    run("run", pair, "-o", "out", *sets(pdfi__boundary="zero"))
    kernel("One Poisson solve, 648 x 624", "poisson", 1, pair)
    whole("`downsample --factor 1`: I/O and 1 solve", 1, "downsample", "out", "--factor", 1)
    whole("`downsample --factor 4`: 1 solve", 1, "downsample", "out", "--factor", 4)
    whole("`nudge`: 1 solve", 1, "nudge", "out")
    whole("`nudge --thickness`: 3 solves", 1, "nudge", "out", "--thickness", 500)
    whole("`match`: 2 solves", 1, "match", "out")
    whole("`verify`: 2 solves", 1, "verify", "out")
    whole("`resample`, a record", 1, "resample", pair, "--size", "400", per=2)


def disc(pair):
    folder = inputs.full_disc(Path("disc"), pair)
    patch = sets(prep__centre="25,-10", prep__reference_time=inputs.time_of(0), prep__size="600,600")
    whole("`prep`, 600 x 600 from a full disc", 1, "prep", folder, *patch)
    whole("`doppcal`, a full disc", 1, "doppcal", folder)


def libraries(_):
    print(subprocess.run([BUILD / "poynting_libraries"], capture_output=True, text=True, check=True).stdout)


def main(chosen):
    groups = {"kernels": kernels, "methods": methods, "sizes": sizes, "run": series, "report": reports, "presets": presets,
              "survey": survey, "passages": passages, "python": python,
              "resume": resume, "trace": trace,
              "drive": drive, "disc": disc, "libraries": libraries, "released": released.compare}
    if not set(chosen) <= set(groups):
        sys.exit(f"Usage: scripts/bench [GROUP...], where the groups are {', '.join(groups)}")
    pair = DATA / "bench"
    with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
        os.chdir(scratch)
        if not pair.exists():
            pair = inputs.synthetic(Path("pair"), "555x535", 2, *sets(synth__velocity="true"))
        for name in chosen or [name for name in groups if name not in ("released", "passages")]:
            groups[name](pair)
    if ROWS:
        print_table()


if __name__ == "__main__":
    main(sys.argv[1:])
