"""Results that are on disk already."""

from natal_rs._arguments import PathLike
from natal_rs._folder import Place
from natal_rs._native import InputError
from natal_rs._result import Result
from natal_rs._sweep_result import SweepResult


def load(folder: PathLike) -> Result | SweepResult:
    """Opens the folder of a run or of a finished sweep, whichever program wrote it."""
    place = Place(folder)
    if (place.path / "sweep.json").is_file():
        return SweepResult(place)
    if (place.path / "run.json").is_file():
        return Result(place)
    raise InputError(f"{place.path} has no run.json or sweep.json; name a folder that a run or a finished sweep wrote")
