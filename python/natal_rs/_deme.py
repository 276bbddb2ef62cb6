"""One population, as a hook sees it."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Unpack

from natal_rs import _native
from natal_rs._arrays import Floats, given, snapshot
from natal_rs._selection import Selector, Whom

if TYPE_CHECKING:
    from numpy.random import Generator
    from numpy.typing import ArrayLike


class Deme:
    """One deme of a landscape, or the whole of a panmictic model. A hook is given one, and `Simulation.deme` gives one.

    The operations are those of a scenario's `[[hook]]`. Each selects by the keywords `sex`, `age` and `genotype`, and
    a *class* is one sex, age and genotype. An impossible value, such as a negative count, raises `RunError`, and the
    simulation goes no further until it is restarted.
    """

    def __init__(self, deme: _native.Deme, simulation: _native.Simulation, select: Selector) -> None:
        self._deme, self._simulation, self._select = deme, simulation, select

    @property
    def id(self) -> int | None:
        """The deme's number, or None in a panmictic model."""
        return self._deme.id()

    @property
    def name(self) -> str | None:
        """The deme's name, if it is one of the scenario's sites."""
        return self._deme.name()

    @property
    def tick(self) -> int:
        """The number of the tick that is running, or that runs next. The first is 0."""
        return self._deme.tick()

    @property
    def counts(self) -> Floats:
        """A read-only copy of the counts, as `[sex, age, genotype]`. Females are sex 0."""
        return snapshot(self._deme.counts())

    @property
    def sperm(self) -> Floats | None:
        """A read-only copy of the mated females, as `[age, mother, father]`, if the model stores sperm."""
        sperm = self._deme.sperm()
        return None if sperm is None else snapshot(sperm)

    @cached_property
    def rng(self) -> Generator:
        """A NumPy generator whose draws repeat with the simulation's seed."""
        from numpy.random import default_rng

        return default_rng(self._deme.entropy())

    def set_state(self, counts: ArrayLike | None = None, sperm: ArrayLike | None = None) -> None:
        """Replaces either array or both. No class may have more mated females than females."""
        self._deme.set_state(given("counts", counts, 3), given("sperm", sperm, 3))

    def count(self, **whom: Unpack[Whom]) -> float:
        """How many individuals are selected."""
        return self._deme.count(self._select(whom))

    def add(self, count: float, *, mate: str | None = None, **whom: Unpack[Whom]) -> None:
        """Adds `count` to each class. Females are virgins, unless they carry sperm of the genotype `mate`."""
        self._deme.add(self._named(whom), count, self._mate(mate))

    def set_count(self, count: float, *, mate: str | None = None, **whom: Unpack[Whom]) -> None:
        """Makes each class `count`, by adding or removing individuals."""
        self._deme.set_count(self._named(whom), count, self._mate(mate))

    def subtract(self, count: float, **whom: Unpack[Whom]) -> None:
        """Removes `count` from each class, down to 0."""
        self._deme.subtract(self._select(whom), count)

    def scale(self, factor: float, **whom: Unpack[Whom]) -> None:
        """Multiplies each class. Below 1, each individual survives with that probability."""
        self._deme.scale(self._select(whom), factor)

    def kill(self, probability: float, **whom: Unpack[Whom]) -> None:
        """Kills each individual with this probability."""
        self._deme.kill(self._select(whom), probability)

    def sample(self, count: float, **whom: Unpack[Whom]) -> None:
        """Keeps at most `count` of the whole selection, drawn without replacement."""
        self._deme.sample(self._select(whom), count)

    def convert(self, to: str, probability: float, **whom: Unpack[Whom]) -> None:
        """Gives each individual the genotype `to`, with this probability."""
        self._deme.convert(self._select(whom), self._select({"genotype": to}), probability)

    def clear_sperm(self, **whom: Unpack[Whom]) -> None:
        """Makes the selected females virgins."""
        self._deme.clear_sperm(self._select(whom))

    def param(self, name: str) -> float:
        """The value here of a built-in parameter, such as "carrying_capacity", or of one from `[parameters]`."""
        self._simulation.check_param(name)
        return self._deme.param(name)

    def set_param(self, name: str, value: float) -> None:
        """Sets a parameter in this deme, for the rest of the replicate."""
        self._simulation.check_param(name)
        self._deme.set_param(name, value)

    def stop(self) -> None:
        """Ends the replicate, once a tick that is running has finished in every deme."""
        self._deme.stop()

    def _mate(self, genotype: str | None) -> _native.Selection | None:
        return None if genotype is None else self._select({"sex": "male", "genotype": genotype})

    def _named(self, whom: Whom) -> _native.Selection:
        selection = self._select(whom)
        # As in a scenario: a release into every age or genotype is more often a slip than meant.
        if whom.get("age") is None or whom.get("genotype") is None:
            raise _native.InputError('each selected class gets the count, so give `age` and `genotype`; "*" means all')
        return selection
