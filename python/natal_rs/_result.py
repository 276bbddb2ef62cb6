"""The results of a run."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from natal_rs._folder import Folder

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from xarray import DataArray

_TEXT = {"site", "sex", "genotype", "species", "locus", "allele", "group", "measure", "name", "outcome"}
_WHOLE = {"replicate", "tick", "deme", "age", "row", "col", "id", "running", "replicates", "reached"}


class Result(Folder):
    """What `run`, `resume` and `load` give. Each table has the columns of the file of its name.

    A table is read when it is first used. One that the run did not write raises `FileNotFoundError`.
    """

    _MANIFEST = "run.json"

    @cached_property
    def counts(self) -> DataFrame:
        """The counts at each record, along the axes of `record.by`."""
        return self._table("counts", "every run that has started")

    @cached_property
    def frequencies(self) -> DataFrame:
        """Each allele's frequency, and the share of individuals who carry it."""
        return self._table("frequencies", "a population with more than one allele at some locus")

    @cached_property
    def groups(self) -> DataFrame:
        """The count of each `[[group]]`."""
        return self._table("groups", "a scenario with a [[group]]")

    @cached_property
    def summary(self) -> DataFrame:
        """The mean and quantiles of each measure across the replicates."""
        return self._table("summary", "a run that has finished")

    @cached_property
    def outcomes(self) -> DataFrame:
        """Whether and when each replicate reached each outcome."""
        return self._table("outcomes", "every run that has started")

    @cached_property
    def probabilities(self) -> DataFrame:
        """The probability of each outcome, with its interval."""
        return self._table("probabilities", "a run that has finished")

    @cached_property
    def values(self) -> DataFrame:
        """What compiled hooks recorded."""
        return self._table("values", "a program whose compiled hooks record values")

    @cached_property
    def individuals(self) -> DataFrame:
        """The tracked individuals of a reactions model."""
        # The other columns are attributes, which may have any name.
        whole = {"replicate", "id", "row", "col"}
        return self._table("individuals", "reactions with record.individuals = true", {"species"}, whole)

    @cached_property
    def demes(self) -> DataFrame:
        """The name and place of each site."""
        return self._table("demes", "a landscape of named sites")

    def to_xarray(self) -> DataArray:
        """The counts, with a dimension for each of their other columns. A replicate is NaN after it has stopped.

        `deme` has the coordinate `site` where sites have names, and `row` and `col` on a grid.
        """
        from natal_rs import _labelled

        return _labelled.counts(self.counts, self.info)

    def plot(self, measure: str | None = None, *, ax: Axes | None = None) -> Axes:
        """Draws the median across replicates over time, in a band from the 5% to the 95% quantile.

        `measure` is "frequency", "carriers" or "count". The default is the first of these that the run has.
        """
        from natal_rs import _plots

        return _plots.course(self.summary, measure, ax)

    def _table(self, name: str, written_for: str, text: set[str] = _TEXT, whole: set[str] = _WHOLE) -> DataFrame:
        from natal_rs import _tables

        for file in (self._file(f"{name}.csv"), self.folder / f"{name}.parquet"):
            if file.exists():
                return _tables.read(file, text, whole)
        raise FileNotFoundError(f"{self.folder} has no table of {name}, which is written for {written_for}")
