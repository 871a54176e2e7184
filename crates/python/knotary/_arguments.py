"""A spline's arguments, checked as SciPy checks those of its interpolators."""

import operator
from typing import Literal, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Extrapolate: TypeAlias = bool | Literal["periodic", "linear", "constant", "error"]

RULES: tuple[Extrapolate, ...] = ("periodic", "linear", "constant", "error")


def extrapolation(choice: object) -> Extrapolate:
    """The choice as a `bool`, or as one of the names."""
    if not isinstance(choice, str):
        return bool(choice)
    if choice not in RULES:
        raise ValueError(f"`extrapolate` cannot be {choice!r}: choose a bool, or from {RULES}")
    return RULES[RULES.index(choice)]


def real(name: str, values: ArrayLike, *, masked_is_missing: bool = False) -> Array:
    """Any array-like as an array of `float64`."""
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise ValueError(f"`{name}` must contain real values, not complex ones.")
    numbers = array.astype(np.float64, copy=False)
    if masked_is_missing and isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, numbers)
    return numbers


def points(
    x: ArrayLike, y: ArrayLike, axis: SupportsIndex, skip_missing: bool
) -> tuple[Array, Array, int]:
    """The data as arrays, and the axis counted from 0."""
    knots = real("x", x, masked_is_missing=skip_missing)
    values = real("y", y, masked_is_missing=skip_missing)
    if knots.ndim != 1:
        raise ValueError("`x` must be 1-dimensional.")
    if len(knots) < 2:
        raise ValueError("`x` must contain at least 2 elements.")
    if values.ndim == 0:
        raise ValueError("`y` must be at least 1-dimensional.")
    along = operator.index(axis) % values.ndim
    if values.shape[along] != len(knots):
        raise ValueError(
            f"The length of `y` along `axis`={along} doesn't match the length of `x`: "
            f"{values.shape[along]} and {len(knots)}."
        )
    for name, array in (("x", knots), ("y", values)):
        if np.isinf(array).any() if skip_missing else not np.isfinite(array).all():
            raise ValueError(f"`{name}` must contain only finite values.")
    present = knots[~np.isnan(knots)] if skip_missing else knots
    if (present[1:] <= present[:-1]).any():
        raise ValueError("`x` must be strictly increasing sequence.")
    return knots, values, along


def rows(values: Array, axis: int) -> Array:
    """The same numbers, with those of each curve side by side."""
    last = np.ascontiguousarray(values if values.ndim == 1 else np.moveaxis(values, axis, -1))
    return last if last.flags.aligned else last.copy()
