"""Loads libpoynting, and mirrors the structs of poynting.h."""
import ctypes
import operator
import os
import signal
import sys
import threading
import warnings
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_double, c_int, c_size_t, c_void_p
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._paths import LIBRARY, library_path

Array = NDArray[np.float64]
STOPPED = 5


class Error(RuntimeError):
    """The data have no solution. Wrong arguments raise ValueError instead."""


def _load() -> ctypes.CDLL:
    try:
        return ctypes.CDLL(library_path())
    except OSError as error:
        raise ImportError(f"{error}; install poynting, or set POYNTING_LIBRARY to the path of {LIBRARY}") from error


library = _load()
for _name in ("version", "message", "method_name", "setting_name", "setting_unit", "total_name"):
    getattr(library, "poynting_" + _name).restype = ctypes.c_char_p


def version() -> str:
    """That of the library.

    >>> poynting.version() == poynting.__version__
    True
    """
    return str(library.poynting_version().decode())


def _fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in ((c_size_t, "size"), *groups) for name in names.split()]


class Struct(ctypes.Structure):
    def __init__(self, *values: Any) -> None:
        super().__init__(ctypes.sizeof(self), *(_whole(v) if isinstance(v, int) else v for v in values))


_Options = TypeVar("_Options", bound=Struct)


def options(kind: type[_Options], name: str, **given: Any) -> _Options:
    """The library's default options of this name, with those members changed that are given and are not None."""
    struct = kind()
    getattr(library, f"poynting_{name}_options_init")(ctypes.byref(struct), c_size_t(ctypes.sizeof(struct)))
    for member, value in given.items():
        if value is not None:
            setattr(struct, member, _whole(value) if isinstance(value, int) else value)
    return struct


def names_of(kind: str) -> list[str]:
    """Of the library's methods, settings or totals."""
    names: list[str] = []
    while name := getattr(library, f"poynting_{kind}_name")(len(names)):
        names.append(name.decode())
    return names


class GridStruct(Struct):
    _fields_ = _fields((c_int, "rows cols"), (c_double, "south dlat dlon radius"))


class FlctOptions(Struct):
    _fields_ = _fields((c_double, "sigma threshold low_pass"), (c_int, "threshold_is_fraction correct_bias skip reserved"))


class SnapshotStruct(Struct):
    _fields_ = _fields((c_void_p, "b_lon b_lat b_r v_lon v_lat v_los l_lon l_lat l_r"))


class ResultStruct(Struct):
    _fields_ = _fields((c_void_p, "e_lon e_lat e_r e_r_inductive de_lon_dr de_lat_dr poynting_flux helicity_flux mask"),
                       (c_double, "energy_rate helicity_rate energy_rate_unc helicity_rate_unc"))


class PotentialOptions(Struct):
    _fields_ = _fields((c_double, "height bh_weight"), (c_int, "layers periodic drop_net_flux reserved"))


class Handle(c_void_p):
    """An object of the library. Those never change, so copies share one, and it is freed with the last of them."""

    def __deepcopy__(self, memo: Any) -> "Handle":
        return self

    def __copy__(self) -> "Handle":
        return self

    def __reduce__(self) -> Any:
        raise TypeError("an object of the library cannot be pickled; make it anew in the other process")


def create(kind: str, *arguments: Any) -> Handle:
    handle = Handle()
    call(f"{kind}_create", *arguments, ctypes.byref(handle))
    weakref.finalize(handle, getattr(library, f"poynting_{kind}_destroy"), c_void_p(handle.value))
    return handle


def choice(value: str | None, *words: str) -> int | None:
    if value is None:
        return None
    if value not in words:
        raise ValueError(f"{value!r} is not one of {words}")
    return words.index(value)


def _whole(value: Any) -> int:
    if abs(operator.index(value)) >= 2 ** 31:
        raise ValueError(f"{value} is too large")
    return int(value)


def _argument(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return c_void_p(value.ctypes.data)
    if isinstance(value, Struct):
        return ctypes.byref(value)
    return c_double(value) if isinstance(value, float) else value


def whole(value: int) -> c_int:
    return c_int(_whole(value))


def warn(message: str) -> None:
    """Points at the caller's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, RuntimeWarning, stacklevel=level)


_interrupts: list[int] = []
_stop_check = ctypes.CFUNCTYPE(c_int)(lambda: len(_interrupts))


@contextmanager
def _stopped_by_ctrl_c() -> Iterator[None]:
    """Python handles a signal only while it runs, so the library calls back. The signal is raised again afterwards."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    signal.signal(signal.SIGINT, lambda number, _: _interrupts.append(number))
    library.poynting_set_stop_check(_stop_check)
    try:
        yield
    finally:
        library.poynting_set_stop_check(None)
        signal.signal(signal.SIGINT, handler)
        if _interrupts:
            _interrupts.clear()
            handler(signal.SIGINT, sys._getframe())


def call(name: str, *arguments: Any) -> None:
    """Doubles are passed as float, and ints through whole()."""
    status = STOPPED
    while status == STOPPED:  # A program's own handler of Ctrl-C may choose to go on.
        with _stopped_by_ctrl_c():
            status = getattr(library, "poynting_" + name)(*map(_argument, arguments))
            message = library.poynting_message().decode(errors="replace")
    if status != 0:
        raise {1: ValueError, 3: MemoryError}.get(status, Error)(message)
    if message:
        warn(message)
