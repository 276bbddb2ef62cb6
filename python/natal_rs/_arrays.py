"""Arrays on their way out of a simulation and into it."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

from natal_rs._native import InputError

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = "NDArray[float64]"


def snapshot(copy: Floats) -> Floats:
    """Writing to a copy would change nothing in the simulation, so it is made an error."""
    copy.flags.writeable = False
    return copy


def given(name: str, values: ArrayLike | None, axes: int) -> Floats | None:
    if values is None:
        return None
    import numpy as np

    array = np.require(values, float, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])
    if array.ndim != axes:
        raise InputError(f"{name}: expected an array with {axes} axes, like `.{name}`, found shape {array.shape}")
    return array
