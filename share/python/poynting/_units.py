"""Takes astropy quantities and plain numbers alike, without importing astropy."""
import importlib
from typing import Any

import numpy as np

from ._library import Array


def optional(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"this needs {module} ({error}); run: pip install astropy 'sunpy[map]'") from error


def in_unit(value: Any, unit: str, name: str) -> Any:
    """A quantity's value in this unit. Anything else is taken to be in it already."""
    if isinstance(value, (list, tuple)) and any(hasattr(item, "to_value") for item in value):
        return [in_unit(item, unit, name) for item in value]
    if not hasattr(value, "to_value"):
        return value
    try:
        return value.to_value(unit)
    except (ValueError, TypeError) as error:
        wanted = f"a unit that converts to {unit}" if unit else "no unit"
        raise ValueError(f"{name} is in '{getattr(value, 'unit', '')}'; give it with {wanted}, or as plain numbers") from error


def number(value: Any, unit: str, name: str) -> float:
    plain = in_unit(value, unit, name)
    try:
        return float(plain)
    except (ValueError, TypeError) as error:
        raise ValueError(f"{name} is {value!r:.60}; give one number" + f", in {unit}" * bool(unit)) from error


def doubles(values: Any, unit: str, name: str) -> Array:
    """Native, contiguous doubles. Masked values become NaN."""
    plain = in_unit(values, unit, name)
    try:
        if np.iscomplexobj(plain):
            raise TypeError("it is complex")
        array: Array = np.ascontiguousarray(plain, dtype=np.float64)
    except (ValueError, TypeError) as error:
        raise ValueError(f"{name} is no array of real numbers ({error}); give one, with rows of one length") from error
    parts = plain if isinstance(plain, (list, tuple)) else [plain]
    if not any(getattr(part, "mask", None) is not None for part in parts):
        return array
    masks = [np.broadcast_to(getattr(part, "mask", False), np.shape(part)) for part in parts]
    return np.where(np.reshape(masks, array.shape), np.nan, array)


def checked(values: Any, shape: tuple[int, ...], unit: str, name: str) -> Array:
    array = doubles(values, unit, name)
    if array.shape != shape:
        raise ValueError(f"{name} has the shape {array.shape}, but its place on the grid needs {shape}")
    return array
