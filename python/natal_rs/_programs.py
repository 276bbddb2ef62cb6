"""The steps of a sweep, made by this package's engine or by a user's own compiled program."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, Protocol

from natal_rs import _native
from natal_rs._arguments import PathLike, Source
from natal_rs._native import InputError, RunError

_BAD_INPUT = 2


class Request(NamedTuple):
    """The arguments of `natal sweep`."""

    source: Source
    vary: list[str]
    table: Path | None
    hypercube: int | None
    replicates: int | None
    seed: int | None
    out: Path
    overwrite: bool


class Plan(NamedTuple):
    """A sweep whose points have been checked. `shards` is the number into which it has been cut already."""

    runs: int
    shards: int | None
    warnings: list[str]


class Program(Protocol):
    def plan(self, request: Request, threads: int | None) -> Plan:
        """Checks every point, and writes `shards/plan` in `request.out`."""

    def complete(self, folder: Path, threads: int | None) -> None:
        """Makes all the runs that are left of a folder's plan, and writes the tables."""

    def shard(self, folder: Path, number: int, count: int, threads: int) -> None:
        """Makes the runs of one shard of a folder's plan."""

    def merge(self, folder: Path) -> None:
        """Writes the tables from a folder's shards."""


class Stock:
    """The engine in this process, with no compiled hooks."""

    def plan(self, request: Request, threads: int | None) -> Plan:
        return Plan(*_native.plan_sweep(request._asdict() | {"scenario": request.source.read()}, threads))

    def complete(self, folder: Path, threads: int | None) -> None:
        _native.complete_sweep(folder, threads)

    def shard(self, folder: Path, number: int, count: int, threads: int) -> None:
        _native.run_shard(folder, number, count, threads)

    def merge(self, folder: Path) -> None:
        _native.merge_shards(folder)


class Compiled:
    """A program that was built with `natal::cli`, and so has natal's command line."""

    def __init__(self, path: PathLike) -> None:
        found = shutil.which(Path(path).absolute()) or shutil.which(path)
        if found is None:
            raise InputError(f"program: there is no program {path}; build it, and give its path in target/release")
        self._path = os.path.abspath(found)

    def plan(self, request: Request, threads: int | None) -> Plan:
        flags = [f"--set={change}" for change in request.source.changes] + [f"--vary={key}" for key in request.vary]
        for name in ("table", "hypercube", "replicates", "seed", "out"):
            if (value := getattr(request, name)) is not None:
                flags.append(f"--{name}={value}")
        flags += ["--overwrite"] if request.overwrite else []
        with _file_of(request.source) as scenario:
            said, notes = self._call(["sweep", "--plan-only", *flags, *_threads(threads), "--", scenario])
        try:
            plan = json.loads(said.splitlines()[-1])
            return Plan(plan["runs"], plan["shards"], _messages("warning", notes))
        except (IndexError, KeyError, TypeError, ValueError):
            raise InputError(f"program: {self._path} planned no sweep; its `main` must call `natal::cli`") from None

    def complete(self, folder: Path, threads: int | None) -> None:
        self._call(["resume", "--all-shards", *_threads(threads), "--", folder], tables_in=folder)

    def shard(self, folder: Path, number: int, count: int, threads: int) -> None:
        self._call(["shard", *_threads(threads), "--", folder, f"{number}/{count}"])

    def merge(self, folder: Path) -> None:
        self._call(["merge", "--", folder], tables_in=folder)

    def _call(self, words: list[str | Path], tables_in: Path | None = None) -> tuple[str, str]:
        """Gives what the program wrote to standard output and to standard error."""
        if not os.path.exists(self._path):
            raise InputError(f"program: this machine has no {self._path}; every worker needs it at that path")
        pipe = subprocess.PIPE
        with subprocess.Popen(
            [self._path, *words], stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, encoding="utf-8", errors="replace"
        ) as process:
            try:
                said, notes = process.communicate()
            except BaseException:
                _stop(process)
                raise
        # A sweep with failed points writes all its tables, and then exits with 1.
        if process.returncode == 0 or (process.returncode == 1 and tables_in and _has_failed_points(tables_in)):
            return said, notes
        errors = _messages("error", notes) or [f"{self._path} ended with status {process.returncode}: {notes.strip()}"]
        raise (InputError if process.returncode == _BAD_INPUT else RunError)(errors[-1])


def _stop(process: "subprocess.Popen[str]") -> None:
    """Lets the program save its runs, unless Ctrl-C comes again."""
    try:
        process.terminate()
        process.communicate()
    finally:
        process.kill()


def _has_failed_points(folder: Path) -> bool:
    manifest = folder / "sweep.json"
    return manifest.exists() and json.loads(manifest.read_bytes())["failed"] > 0


def _threads(threads: int | None) -> list[str]:
    return [] if threads is None else [f"--threads={threads}"]


def _messages(kind: str, notes: str) -> list[str]:
    pattern = rf"^{kind}: (.*?)\n?(?=^warning: |^error: |\Z)"
    return re.findall(pattern, notes, re.MULTILINE | re.DOTALL)


@contextmanager
def _file_of(source: Source) -> Iterator[Path]:
    if source.text is None:
        yield source.path
        return
    # Data files are looked for beside the scenario, and those of a dict are in the working directory.
    folder = os.curdir if os.access(os.curdir, os.W_OK) else None
    handle, path = tempfile.mkstemp(prefix=".scenario-", suffix=".toml", dir=folder)
    try:
        with open(handle, "w", encoding="utf-8") as file:
            file.write(source.text)
        yield Path(path)
    finally:
        os.remove(path)
