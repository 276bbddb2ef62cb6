"""Python's arguments, put as the command line takes them."""

import operator
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, SupportsIndex, TypeAlias

from natal_rs import _native
from natal_rs._native import InputError

PathLike: TypeAlias = str | os.PathLike[str]
Scenario: TypeAlias = PathLike | Mapping[str, Any]
Changes: TypeAlias = Mapping[str, object] | None


class Source(NamedTuple):
    """A scenario's file, or the text of one that has no file, and the changes to it."""

    path: Path
    text: str | None
    changes: list[str]

    def read(self) -> _native.Scenario:
        return _native.Scenario(*self)


def source(scenario: Scenario, changes: Changes) -> Source:
    if isinstance(scenario, Mapping):
        # With no folder in the path, data files are looked for in the working directory.
        return Source(Path("scenario"), _native.toml_document(scenario), assignments(changes))
    if not isinstance(scenario, str | os.PathLike):
        raise InputError(f"scenario: give the path of a file or a dict, not a {type(scenario).__name__}")
    if isinstance(scenario, str) and "\n" in scenario:
        raise InputError("scenario: a string is the path of a file; for TOML text, give tomllib.loads(text)")
    return Source(Path(scenario), None, assignments(changes))


def assignments(changes: Changes) -> list[str]:
    return [f"{key}={_native.toml_value(key, value)}" for key, value in keyed("set", changes).items()]


def keyed(name: str, entries: Mapping[str, Any] | None) -> Mapping[str, Any]:
    """Checks an argument that maps dotted keys to something."""
    if entries is None:
        return {}
    if not isinstance(entries, Mapping) or not all(isinstance(key, str) and "=" not in key for key in entries):
        raise InputError(f'{name}: give a dict whose keys are dotted names, such as "run.ticks"')
    return entries


def whole(name: str, value: SupportsIndex, least: int = 0, most: int = 2**64 - 1) -> int:
    if isinstance(value, SupportsIndex) and least <= operator.index(value) <= most:
        return operator.index(value)
    raise InputError(f"{name}: expected a whole number from {least} to {most}, found {value!r}")


def optional(name: str, value: SupportsIndex | None, least: int = 0, most: int = 2**64 - 1) -> int | None:
    return None if value is None else whole(name, value, least, most)


def thread_count(threads: int | None) -> int | None:
    return optional("threads", threads, 1, 4096)
