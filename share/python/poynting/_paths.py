"""Finds the compiled parts that belong to this module."""
import os
import shutil
import sys
from pathlib import Path

LIBRARY = "libpoynting.1.dylib" if sys.platform == "darwin" else "libpoynting.so.1"
_HERE = Path(__file__).resolve().parent
# The module lies in PREFIX/lib/python*/*-packages.
_PREFIXES = list(_HERE.parents)[3:4]


def library_path() -> str:
    """POYNTING_LIBRARY, or the one that pip put here, or the one under the same prefix, or the system's."""
    found = [*_HERE.glob(LIBRARY),
             *(path for prefix in _PREFIXES for pattern in ("lib*/", "lib/*/") for path in prefix.glob(pattern + LIBRARY))]
    return os.environ.get("POYNTING_LIBRARY") or str(found[0] if found else LIBRARY)


def program_path() -> str:
    """The one beside the library, as in a build folder, or under the same prefix, or on the PATH."""
    library = Path(library_path())
    folders = [library.parent.resolve()] if library.is_file() else []
    folders += [prefix / "bin" for prefix in _PREFIXES]
    if _HERE.parent.joinpath("bin").is_dir():  # pip install --target
        folders.append(_HERE.parent / "bin")
    found = shutil.which("poynting", path=os.pathsep.join([*map(str, folders), *os.get_exec_path()]))
    if found is None:
        raise FileNotFoundError("the program poynting is not installed beside this module; install it, or put it on the PATH")
    return found
