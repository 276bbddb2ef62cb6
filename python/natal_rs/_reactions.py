"""The reaction-diffusion engine, stepped by hand."""

from __future__ import annotations

from typing import TYPE_CHECKING

from natal_rs import _native
from natal_rs._arguments import Changes, Scenario, optional, source, thread_count, whole
from natal_rs._arrays import Floats, snapshot

if TYPE_CHECKING:
    from pandas import DataFrame


class ReactionSimulation:
    """One replicate of a reactions model, which can be advanced and read. It writes no files.

    The arguments are those of `run`. Advanced to the times of records, it has the counts of that run's replicate 0. A
    halt at another time ends a step early, so that other numbers are drawn from then on.
    """

    def __init__(
        self, scenario: Scenario, *, seed: int | None = None, set: Changes = None, threads: int | None = None
    ) -> None:
        self._native = _native.Reactions(source(scenario, set).read(), optional("seed", seed), thread_count(threads))

    @property
    def seed(self) -> int:
        """The seed, whether given or drawn."""
        return self._native.seed

    @property
    def time(self) -> float:
        """The time that it has reached."""
        return self._native.time()

    @property
    def species(self) -> list[str]:
        """The name of each species, in the order of the counts."""
        return self._native.species()

    @property
    def counts(self) -> Floats:
        """A read-only copy of the counts, as `[species, row, col]`."""
        return snapshot(self._native.counts())

    def individuals(self, species: str) -> DataFrame:
        """The individuals of a tracked species: `id`, `row`, `col`, `born`, and their attributes."""
        import pandas as pd

        columns, rows = self._native.individuals(species)
        return pd.DataFrame(rows, columns=columns).astype({"id": "int64", "row": "int64", "col": "int64"})

    def advance_to(self, time: float) -> None:
        """Runs to exactly this time, even past `run.until`. A time that has passed does nothing."""
        self._native.advance_to(time)

    def run(self) -> None:
        """Runs to `run.until`."""
        self._native.advance_to(self._native.until())

    def restart(self, replicate: int = 0) -> None:
        """Goes back to time 0, as the replicate with this number."""
        self._native.restart(whole("replicate", replicate))
