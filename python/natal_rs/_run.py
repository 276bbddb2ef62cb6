"""Whole runs."""

from natal_rs import _native
from natal_rs._arguments import Changes, PathLike, Scenario, assignments, optional, source, thread_count
from natal_rs._folder import Place
from natal_rs._result import Result


def run(
    scenario: Scenario,
    *,
    seed: int | None = None,
    set: Changes = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    threads: int | None = None,
) -> Result:
    """Runs a scenario of either engine, as `natal run` does.

    Args:
        scenario: The path of a TOML file, or the same as a dict.
        seed: Takes the place of `run.seed`. With neither, one is drawn.
        set: Changes by dotted key, such as `{"inheritance.0.conversion": 0.9}`.
        out: A folder in which to keep the results. Without it they last as long as the `Result`.
        overwrite: Replace earlier results in `out`.
        threads: The default is one for each core. It changes no result.

    Raises:
        InputError: The scenario or an argument was refused, and nothing was written.
        RunError: The run could not go on.
        KeyboardInterrupt: After Ctrl-C. `resume(out)` goes on from there.
    """
    read, seed, threads = source(scenario, set).read(), optional("seed", seed), thread_count(threads)
    place = Place(out)
    _native.run(read, seed, place.path, bool(overwrite), threads, not place.is_temporary)
    return Result(place)


def resume(folder: PathLike, *, set: Changes = None, threads: int | None = None) -> Result:
    """Goes on with a run that was interrupted or killed, as `natal resume` does.

    `set` may extend it, with a larger `run.ticks`, `run.until` or `run.replicates`.
    """
    place = Place(folder)
    _native.resume(place.path, assignments(set), thread_count(threads))
    return Result(place)
