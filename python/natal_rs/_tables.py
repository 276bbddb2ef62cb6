"""Reads natal's tables so that every name and number is as it was written."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd

# The apostrophe that keeps a spreadsheet from running a name as a formula.
_GUARD = re.compile(r"^'(?=[ \t\n\r\f]*(?:=|[-+@].*[(!]))", re.DOTALL)
# Before 3.1, pandas can be wrong in a float's last digit unless it is given this. From then on, it warns of it.
_VERSION = tuple(int(part) for part in pd.__version__.split(".")[:2])
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _VERSION < (3, 1) else {}


def read(file: Path, text: Collection[str], inferred: Collection[str]) -> pd.DataFrame:
    """Columns in `text` are strings, pandas judges those in `inferred`, and all others are floats."""
    if file.suffix == ".parquet":
        return pd.read_parquet(file)
    types: dict[Any, Any] = {name: str if name in text else float for name in columns(file) if name not in inferred}
    # By default pandas takes an allele called NA for a gap.
    table: pd.DataFrame = pd.read_csv(
        file, dtype=types, keep_default_na=False, na_values=[""], low_memory=False, **_EXACT
    )
    for name, column in table.items():
        if not pd.api.types.is_numeric_dtype(column) and pd.api.types.infer_dtype(column) != "boolean":
            table[name] = _unguarded(column)
    return table


def columns(file: Path) -> list[str]:
    return list(pd.read_csv(file, nrows=0).columns)


def _unguarded(column: "pd.Series[Any]") -> "pd.Series[Any]":
    # A long column has few names.
    plain = {name: _GUARD.sub("", name) for name in column.dropna().unique() if _GUARD.match(name)}
    return column.replace(plain) if plain else column
