"""The population engine, stepped by hand."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Unpack

from natal_rs import _native
from natal_rs._arguments import Changes, Scenario, optional, source, thread_count, whole
from natal_rs._arrays import Floats, given, snapshot
from natal_rs._deme import Deme
from natal_rs._selection import Indexes, Selector, Whom

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Simulation:
    """One replicate of a population model, which can be stepped, read and changed. It writes no files.

    The arguments are those of `run`. Left alone, it goes through the counts of that run's replicate 0.
    """

    def __init__(
        self, scenario: Scenario, *, seed: int | None = None, set: Changes = None, threads: int | None = None
    ) -> None:
        self._native = _native.Simulation(source(scenario, set).read(), optional("seed", seed), thread_count(threads))
        self._select = Selector(self._native)
        self._hooks: list[Callable[[Deme], object]] = []

    @property
    def seed(self) -> int:
        """The seed, whether given or drawn."""
        return self._native.seed

    @property
    def tick(self) -> int:
        """How many ticks have run."""
        return self._native.tick()

    @property
    def genotypes(self) -> list[str]:
        """The name of each genotype, in the order of the arrays."""
        return self._native.genotypes()

    @property
    def counts(self) -> Floats:
        """A read-only copy of the counts, as `[deme, sex, age, genotype]`. Females are sex 0."""
        return snapshot(self._native.counts())

    @property
    def sperm(self) -> Floats | None:
        """A read-only copy of the mated females, as `[deme, age, mother, father]`, if the model stores sperm."""
        sperm = self._native.sperm()
        return None if sperm is None else snapshot(sperm)

    def step(self, ticks: int = 1) -> bool:
        """Runs some ticks, even past `run.ticks`. Gives False once a hook has stopped the replicate."""
        return self._native.step(whole("ticks", ticks, 1), self._call)

    def run(self) -> bool:
        """Steps until `run.ticks`, then calls the "finish" hooks. Gives False if a hook stopped the replicate."""
        return self._native.run(self._call)

    def restart(self, replicate: int = 0) -> None:
        """Goes back to tick 0, as the replicate with this number. Parameters start afresh, and hooks stay."""
        self._native.restart(whole("replicate", replicate))

    def count(self, **whom: Unpack[Whom]) -> float:
        """How many individuals of some `sex`, `age` and `genotype` there are in all demes together."""
        return self._native.count(self._select(whom))

    def deme(self, which: int | str = 0, /) -> Deme:
        """A deme by number, or a site by name, on which to do between ticks whatever a hook can do."""
        number = self._native.find_site(which) if isinstance(which, str) else which
        return Deme(self._native.deme(whole("deme", number, 0, self._native.demes() - 1)), self._native, self._select)

    def set_state(self, counts: ArrayLike | None = None, sperm: ArrayLike | None = None) -> None:
        """Replaces either array or both, in every deme, as `Deme.set_state` does in one."""
        self._native.set_state(given("counts", counts, 4), given("sperm", sperm, 4))

    def set_param(self, name: str, value: float) -> None:
        """Sets a parameter in every deme, for the rest of the replicate."""
        self._native.set_param(name, value)

    def add_hook(self, event: str, hook: Callable[[Deme], object], *, deme: Indexes = None, priority: int = 0) -> None:
        """Calls `hook(deme)` in every tick, after the scenario's own hooks of that event.

        From now on the simulation uses one thread, and demes are called in order. An exception from the hook comes out
        of `step`, and leaves the tick half done: only `restart` can follow.

        Args:
            event: "first", "early" or "late" in the tick, or "finish" at the end of `run`.
            hook: It returns None. To end the replicate, it calls `deme.stop()`.
            deme: Where to call it, written as in a scenario. The default is every deme.
            priority: Lower goes first; then the order of adding.
        """
        if not callable(hook):
            raise TypeError(f"hook: expected a function of one deme, found {hook!r}")
        name = str(getattr(hook, "__name__", type(hook).__name__))
        self._native.add_hook(len(self._hooks), name, event, deme, whole("priority", priority, -(2**31), 2**31 - 1))
        self._hooks.append(hook)

    def _call(self, position: int, deme: _native.Deme) -> None:
        hook = self._hooks[position]
        if (returned := hook(Deme(deme, self._native, self._select))) is not None:
            raise TypeError(f"{hook!r} returned {returned!r}; a hook returns None, and `deme.stop()` ends a replicate")
