"""The results of a sweep."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from natal_rs._folder import Folder

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from xarray import Dataset


class SweepResult(Folder):
    """What `sweep` gives, and `load` for a sweep's folder. A table is read when it is first used."""

    _MANIFEST = "sweep.json"

    @cached_property
    def points(self) -> DataFrame:
        """A row for each point: its keys, the probability of each outcome and the mean of each measure."""
        return self._table("points.csv")

    @cached_property
    def runs(self) -> DataFrame:
        """A row for each replicate of each point, with its seed."""
        table = self._table("runs.csv")
        return table.astype({name: "boolean" for name in table.columns if name.startswith("reached_")})

    def to_xarray(self) -> Dataset:
        """The numbers of `points`. A grid has a dimension for each key; other designs have one, `point`."""
        from natal_rs import _labelled

        keys = self._keys
        variables = [name for name in self.points.columns if name not in ("point", "error", *keys)]
        if keys and self.info["design"] == "grid" and not self.points.duplicated(keys).any():
            return _labelled.dataset(self.points, keys, variables)
        along = {key: ("point", self.points[key].to_numpy()) for key in keys}
        return _labelled.dataset(self.points, ["point"], variables).assign_coords(along)

    def plot(self, column: str | None = None, *, ax: Axes | None = None) -> Axes:
        """Draws a column of `points`: as a curve over one key, or as a heat map over two.

        The default is the probability of the first outcome.
        """
        from natal_rs import _plots

        if column is None:
            column = next((name for name in self.points.columns if name.startswith(("p_", "mean_"))), "")
        keys = [key for key in self._keys if self.points[key].nunique() > 1] or self._keys[:1]
        return _plots.response(self.points, keys, self.info["design"] == "grid", column, ax)

    @property
    def _keys(self) -> list[str]:
        return list(self.info["keys"])

    def _table(self, name: str) -> DataFrame:
        from natal_rs import _tables

        file = self._file(name)
        flags = [column for column in _tables.columns(file) if column.startswith("reached_")]
        inferred = {"point", "replicate", "replicates", "seed", "tick", *self._keys, *flags}
        return _tables.read(file, {"error", "stopped_by"}, inferred)
