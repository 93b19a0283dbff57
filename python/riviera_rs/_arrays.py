"""The containers of numpy, pandas, polars and their kin, read by value rather than by iteration."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray


def scalar(value: Any) -> Any:
    """What an array without axes holds; anything else unchanged."""
    is_array = hasattr(value, "__array__") and not isinstance(value, np.generic)
    if is_array and getattr(value, "ndim", None) == 0:
        return np.asanyarray(value)[()]
    return value


def flat(name: str, values: Any) -> Any:
    """The only column of a table, or the only row or column of an array; else `values` itself.

    Iterating over these would give labels, columns or rows, and converting would drop a mask.
    """
    _refuse_mask(name, values)
    shape = getattr(values, "shape", ())
    if not isinstance(shape, tuple) or len(shape) < 2:
        return values
    # The cells of one row of a table are different quantities.
    if hasattr(values, "columns") and shape[1] != 1:
        raise TypeError(f"{name} must be one column, got a table of {shape[1]} columns; pick one")
    array = np.asarray(values)
    if array.ndim < 2 or sum(size != 1 for size in array.shape) > 1:
        raise TypeError(f"{name} must be one-dimensional, got an array of shape {shape}")
    return array.ravel()


def vector(name: str, values: Any) -> NDArray[Any] | None:
    """Numbers or truth values in a definite order, or None if `values` is anything else."""
    array = of_numbers(name, flat(name, values))
    return array if array is not None and array.ndim == 1 else None


def of_numbers(name: str, values: Any) -> NDArray[Any] | None:
    """Numbers or truth values in any shape, or None if `values` is anything else."""
    _refuse_mask(name, values)
    try:
        if isinstance(values, pl.DataFrame):  # converting it whole would wait for a thread pool
            values = np.column_stack([column.to_numpy() for column in values])
        array = np.asarray(values)
        if array.dtype == object and array.ndim:  # such as pandas' nullable types
            array = np.array(array.tolist())
    except ValueError:
        return None
    return array if array.dtype.kind in "biuf" else None


def _refuse_mask(name: str, values: Any) -> None:
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise TypeError(f"{name} has masked entries; fill them, or leave them out")
