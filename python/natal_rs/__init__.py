"""natal, a forward-time simulator of populations and gene drives.

`run` and `sweep` do what the commands of those names do, and give tables. A `Simulation` is stepped by hand.
"""

# pandas, xarray, matplotlib and NumPy are imported where they are used, so that the `natal` command starts at once.
from natal_rs._deme import Deme
from natal_rs._load import load
from natal_rs._native import VERSION as _VERSION
from natal_rs._native import InputError, RunError
from natal_rs._reactions import ReactionSimulation
from natal_rs._result import Result
from natal_rs._run import resume, run
from natal_rs._simulation import Simulation
from natal_rs._sweep import sweep
from natal_rs._sweep_result import SweepResult

__version__ = _VERSION

__all__ = [
    "Deme",
    "InputError",
    "ReactionSimulation",
    "Result",
    "RunError",
    "Simulation",
    "SweepResult",
    "load",
    "resume",
    "run",
    "sweep",
]
