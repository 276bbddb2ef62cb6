"""How operations say whom they act on."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, TypeAlias, TypedDict

from natal_rs import _native

if TYPE_CHECKING:
    from numpy import integer
    from numpy.typing import NDArray

Indexes: TypeAlias = "int | str | Sequence[int | str] | NDArray[integer] | None"


class Whom(TypedDict, total=False):
    """A selection, as in a scenario's `[[hook]]`. What is left out means all."""

    sex: str | None
    age: Indexes
    genotype: str | Sequence[str] | None


class Selector:
    """Resolves selections, and remembers them, since a hook asks for the same ones at every call."""

    def __init__(self, simulation: _native.Simulation) -> None:
        self._resolve = simulation.select
        self._remembered = lru_cache(maxsize=1024, typed=True)(simulation.select)

    def __call__(self, whom: Whom) -> _native.Selection:
        if not whom.keys() <= Whom.__optional_keys__:
            unknown = min(whom.keys() - Whom.__optional_keys__)
            raise TypeError(f"unexpected keyword argument {unknown!r}; a selection has sex, age and genotype")
        age, genotype = whom.get("age"), whom.get("genotype")
        key = (whom.get("sex"), _frozen(age), _frozen(genotype))
        try:
            return self._remembered(*key)
        except TypeError:
            # An array cannot be remembered.
            return self._resolve(*key)


def _frozen(value: object) -> object:
    return tuple(value) if isinstance(value, list) else value
