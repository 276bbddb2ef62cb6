"""Sweeps over a scenario's keys."""

from __future__ import annotations

import csv
import os
import warnings
from collections.abc import Iterable, Mapping, Set
from pathlib import Path
from typing import TYPE_CHECKING

from natal_rs import _native
from natal_rs._arguments import Changes, PathLike, Scenario, keyed, optional, source, thread_count
from natal_rs._folder import Place
from natal_rs._native import InputError
from natal_rs._programs import Compiled, Program, Request, Stock
from natal_rs._sweep_result import SweepResult

if TYPE_CHECKING:
    from distributed import Client
    from pandas import DataFrame


def sweep(
    scenario: Scenario,
    vary: Mapping[str, str | Iterable[object]] | None = None,
    *,
    table: PathLike | DataFrame | None = None,
    hypercube: int | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    set: Changes = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    client: Client | None = None,
    batches: int | None = None,
    program: PathLike | None = None,
) -> SweepResult:
    """Runs a scenario at many points, as `natal sweep` does. The tables do not depend on where it runs.

    Every point is checked before the first runs. If points fail later, there is a warning, and `points.error` says
    why. `seed`, `set`, `out` and `overwrite` are as for `run`. Called again with the same `out`, a sweep that was
    interrupted goes on.

    Args:
        scenario: The path of a TOML file, or the same as a dict.
        vary: For each dotted key, its values, or a range as `--vary` takes it, such as "0:1,n=21". Several keys make
            a grid, in which the last changes fastest.
        table: In place of a grid: a CSV file or a DataFrame, with a column for each key and a row for each point.
        hypercube: In place of a grid: this many points of a Latin hypercube over ranges such as "0:1".
        replicates: Runs at each point. The default is `run.replicates`.
        threads: The default is one for each core; with a client, one for each batch.
        client: A `dask.distributed` client, on whose workers to run.
        batches: Into how many tasks to cut the runs, for a client.
        program: The path of your own program with compiled hooks or reactions. Workers need it at the same path.
    """
    scratch, place, threads = Place(None), Place(out), thread_count(threads)
    if client is None and batches is not None:
        raise InputError("batches: these are for a Dask cluster; give `client` too, or leave this out")
    if client is not None and not hasattr(client, "scheduler_info"):
        raise InputError(f"client: expected a dask.distributed.Client, found {client!r}")
    batches = optional("batches", batches, 1)
    request = Request(
        source=source(scenario, set),
        vary=[f"{key}={_values(key, values)}" for key, values in keyed("vary", vary).items()],
        table=None if table is None else _table_file(table, scratch.path),
        hypercube=optional("hypercube", hypercube, 1),
        replicates=optional("replicates", replicates, 1),
        seed=optional("seed", seed),
        out=place.path,
        overwrite=bool(overwrite),
    )
    runner: Program = Stock() if program is None else Compiled(program)
    plan = runner.plan(request, threads)
    for message in plan.warnings:
        warnings.warn(message, stacklevel=2)
    if client is None:
        runner.complete(place.path, threads)
    else:
        from natal_rs import _dask

        if plan.shards is not None and (plan.shards != batches if batches else plan.shards == 1):
            begun = f"the sweep in {place.path} was begun as {plan.shards} batch(es), and goes on so"
            warnings.warn(f"{begun}; to cut it anew, give overwrite=True", stacklevel=2)
        _dask.run_shards(client, runner, plan, place.path / "shards", batches, threads or 1)
        runner.merge(place.path)
        _native.remove_shards(place.path)
    result = SweepResult(place)
    if result.info["failed"]:
        errors = result.points["error"].dropna()
        failed = f"{len(errors)} of {len(result.points)} points failed, as `.points.error` says"
        warnings.warn(f"{failed}; the first: {errors.iloc[0]}", stacklevel=2)
    return result


def _values(key: str, values: str | Iterable[object]) -> str:
    if isinstance(values, str):
        return values
    # The order of a set, and with it each point's seed, would differ from one process to the next.
    if not isinstance(values, Iterable) or isinstance(values, Mapping | Set):
        raise InputError(f'{key}: give a list of values, or a range such as "0:1,n=21"; found {values!r}')
    return ",".join(_native.toml_value(key, value) for value in values)


def _table_file(table: PathLike | DataFrame, scratch: Path) -> Path:
    if isinstance(table, str | os.PathLike):
        return Path(table)
    import pandas as pd

    frame, path = pd.DataFrame(table), scratch / "table.csv"
    keys = [str(key) for key in frame.columns]
    if (gaps := frame.isna().to_numpy().nonzero())[0].size:
        raise InputError(f"table: row {frame.index[gaps[0][0]]} has no value for {keys[gaps[1][0]]}; fill it in")
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = (map(_native.toml_value, keys, row) for row in frame.itertuples(index=False, name=None))
        csv.writer(file).writerows([keys, *rows])
    return path
