"""The installed product, used from outside the checkout."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from program import BUILD, ROOT, run, sets, summary
from records import save, time_of, wedge_header

pytestmark = pytest.mark.outside
IN_CONDA = "conda" in (BUILD / "environment").read_text() if (BUILD / "environment").exists() else False


def shell(script, **variables):
    result = subprocess.run(["bash", "-ec", script], capture_output=True, text=True,
                            env={**os.environ, "POYNTING_LIBRARY": "", **{k: str(v) for k, v in variables.items()}})
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def assert_safe_search_paths(*binaries):
    """An empty or relative entry of RUNPATH makes the loader search the folder that the user works in."""
    Path("libz.so.1").write_text("not a library")
    for binary in binaries if sys.platform == "linux" else []:
        listed = re.findall(r"R(?:UN)?PATH.*\[(.*)\]", shell('readelf -d "$F"', F=binary))
        assert all(entry.startswith("/") for path in listed for entry in path.split(":")), binary
        assert binary.name != "poynting" or shell('"$F" --version', F=binary).startswith("poynting")
    Path("libz.so.1").unlink()


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed in one place, then moved."""
    folder = tmp_path_factory.mktemp("install")
    shell('cmake --install "$B" --prefix "$F/first"', B=BUILD, F=folder)
    return (folder / "first").rename(folder / "moved")


EXAMPLES = {
    "C": "cc -std=c99 -Wall -Wextra -pedantic -Werror $E/example.c $(pkg-config --cflags --libs poynting) -lm; ./a.out",
    "Fortran": "gfortran -std=f2018 $E/../fortran/poynting.f90 $E/example.f90 $(pkg-config --libs poynting); ./a.out",
    "Python": f"LD_LIBRARY_PATH= PYTHONPATH=$P/lib/python3/dist-packages {sys.executable} $E/example.py",
    "CMake": """echo "cmake_minimum_required(VERSION 3.22)
                      project(user C)
                      find_package(poynting 1 REQUIRED)
                      add_executable(example $E/example.c)
                      target_link_libraries(example poynting::poynting m)" > CMakeLists.txt
                (cmake -B b -DCMAKE_PREFIX_PATH=$P; cmake --build b) >&2; b/example"""}


def example_field(t):
    x, y = np.meshgrid((np.arange(61) - 30 - 0.3 * t) / 8, (np.arange(49) - 24) / 8)
    return [part * (2000 + 50 * t) * np.exp(-x * x - y * y) for part in (x - y, x + y, 1)]


def rates_of(pair, **settings):
    for t, field in enumerate(pair):
        for name, values in zip(("Bloncoe", "Blatcoe", "Brllcoe"), field):
            save(f"in/{t}.{name}.fits", values,
                 {**wedge_header(values.shape, 15, 16.44, 1.8, (48, 60)), "T_REC": time_of(12 * t)})
    record = summary("run", "in", "-o", "out", *sets(**{"pad__guess": 0, **settings}))["records"][0]
    return pytest.approx([record["SRTOT"], record["HMTOT"]], rel=1e-9)


@pytest.mark.linux
@pytest.mark.parametrize("language", EXAMPLES)
def test_example_gives_the_command_lines_numbers(prefix, language):
    libraries = next(prefix.rglob("libpoynting.so")).parent
    printed = shell(EXAMPLES[language], P=prefix, E=prefix / "share/poynting/examples", LD_LIBRARY_PATH=libraries,
                    PKG_CONFIG_PATH=libraries / "pkgconfig").split()
    assert [float(printed[0]), float(printed[2])] == rates_of(map(example_field, (0, 1)), pad__guess=50 * (language == "Python"))


@pytest.mark.linux
@pytest.mark.parametrize("method", ["pdfi", "fit", "dave4vm"])
def test_fortran_host_that_traps_exceptions_calls_each_method(method):
    source = (ROOT / "share/examples/example.f90").read_text().replace("poynting_pdfi(", "poynting_invert(")
    options = f"poynting_inversion_options(method=poynting_method_{method})"
    # A round spot leaves DAVE4VM nearly singular, so the command must get the very same bits.
    dump = "open(9, file='b', access='stream'); write(9) b"
    Path("main.f90").write_text(source.replace(", result))", f", &\n{options}, result))\n{dump}"))
    printed = shell('gfortran -ffpe-trap=invalid,zero,overflow "$ROOT/share/fortran/poynting.f90" main.f90 '
                    '-L"$B" -Wl,-rpath,"$B" -lpoynting; ./a.out', ROOT=ROOT, B=BUILD).split()
    assert [float(printed[0]), float(printed[2])] == rates_of(np.fromfile("b").reshape(2, 3, 49, 61), inversion__method=method)


@pytest.mark.linux
def test_library_offers_exactly_its_one_header(prefix):
    assert os.listdir(prefix / "include") == ["poynting.h"]
    declared = set(re.findall(r"(poynting_\w+)\(", (prefix / "include/poynting.h").read_text()))
    assert set(shell("nm -Dj --defined-only $L", L=next(prefix.rglob("libpoynting.so"))).split()) == declared
    fortran = (ROOT / "share/fortran/poynting.f90").read_text()
    assert all(f" {name}(" in fortran for name in declared if not name.endswith("_init"))


@pytest.mark.linux
def test_fortran_types_have_the_sizes_and_defaults_of_c(prefix):
    checks = "".join(f"""block
        type(poynting_{name}), target :: ours, theirs
        interface
          subroutine init_{name}(options, size) bind(c, name="poynting_{name}_init")
            use iso_c_binding
            type(c_ptr), value :: options
            integer(c_size_t), value :: size
          end subroutine
        end interface
        call init_{name}(c_loc(theirs), c_sizeof(theirs))
        print *, all(transfer(ours, [0]) == transfer(theirs, [0]))
        end block
        """ for name in ("flct_options", "pdfi_options", "potential_options"))
    Path("main.f90").write_text(f"use poynting\n{checks}print *, poynting_version()\nend\n")
    printed = shell("gfortran $P/share/poynting/fortran/poynting.f90 main.f90 $L -Wl,-rpath,$(dirname $L); ./a.out",
                    P=prefix, L=next(prefix.rglob("libpoynting.so")))
    assert printed.split() == ["T", "T", "T", run("--version").stdout.split()[1]]


@pytest.mark.linux
def test_no_library_is_loaded_from_the_working_folder(prefix):
    assert_safe_search_paths(BUILD / "poynting", BUILD / "libpoynting.so", prefix / "bin/poynting", *prefix.rglob("*.so"))


def test_man_page_and_completion_work(prefix):
    page = shell("groff -man -Tascii -P-cbou -ww $P/share/man/man1/poynting.1 2>&1", P=prefix)
    assert "--shard I/N" in page and "warning" not in page
    complete = """source $P/share/bash-completion/completions/poynting; set +e
                  COMP_WORDS=(poynting $W); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _poynting; echo ${COMPREPLY[*]}"""
    for words, expected in {"dow": "downsample", "nudge --th": "--thickness", "run --set pad": "pad.guess="}.items():
        assert shell(complete, P=prefix, W=words).strip() == expected


def test_missing_library_is_named_as_conda_names_it():
    for path in ("env/bin/c++", "env/conda-meta/cfitsio-4.6.3-0.json", "env/conda-meta/libxxhash-0.8-0.json"):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).touch(0o755)
    advice = shell('"$ROOT/scripts/setup" --advise build', ROOT=ROOT, CXX=Path("env/bin/c++").resolve()).split()
    assert {"conda-forge", "libnetcdf", "xxhash", "'wcslib>=8'"} <= set(advice) and not {"cfitsio", "sudo"} & set(advice)


@pytest.mark.skipif(not shutil.which("dpkg-deb") or IN_CONDA, reason="the package needs Debian's libraries")
def test_package_names_its_dependencies_and_runs_the_main_job():
    depends = shell('cpack --config "$B/CPackConfig.cmake" -B . >&2; dpkg-deb -f *.deb Depends', B=BUILD)
    assert all(name in depends for name in ("libcfitsio", "libfftw3", "libwcs", "libcairo2", "fonts-dejavu-core"))
    table = shell("dpkg-deb -x *.deb root; PATH=root/usr/bin; poynting synth -o in --size 40; "
                  "poynting run in -o out --preset jsoc; poynting verify out")
    assert table.count("pass") == 3
    assert_safe_search_paths(Path("root/usr/bin/poynting"), *Path("root").rglob("libpoynting.so"))


def test_pip_gives_the_module_and_the_command_offline(clean):
    """It reuses the build under test. scripts/checks/fresh-root builds anew, from a git URL."""
    printed = shell("""$PYTHON -m venv --system-site-packages --without-pip venv
        venv/bin/python -m pip install --no-index --no-build-isolation --no-cache-dir "$ROOT" >&2
        env -i venv/bin/poynting --version
        env -i venv/bin/python -c "import poynting; poynting.run('$IN', 'out', {'pad.guess': 6})
print(poynting.version(), len(poynting.open('out').rates), poynting._paths.program_path())" """,
                    PYTHON=sys.executable, ROOT=ROOT, POYNTING_BUILD=BUILD, IN=clean / "in").split()
    version = run("--version").stdout.split()[1]
    assert [printed[1], *printed[-3:]] == [version, version, "5", str(Path("venv/bin/poynting").resolve())]
    assert_safe_search_paths(Path("venv/bin/poynting"), *Path("venv").rglob("libpoynting.so.1"))
    assert os.access("venv/share/poynting/slurm-submit", os.X_OK) and list(Path("venv/lib/poynting").glob("*hdf5*"))
    if sys.platform == "linux":
        libraries = next(Path("venv").resolve().rglob("libpoynting.so")).parent
        for language in ("C", "Fortran"):
            printed = shell(EXAMPLES[language], E="venv/share/poynting/examples", LD_LIBRARY_PATH=libraries,
                            PKG_CONFIG_PATH=libraries / "pkgconfig").split()
            assert [float(printed[0]), float(printed[2])] == rates_of(map(example_field, (0, 1)))
