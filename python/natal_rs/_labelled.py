"""Tidy tables as xarray's labelled arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr


def dataset(table: pd.DataFrame, dims: Sequence[str], variables: Sequence[str]) -> xr.Dataset:
    """Names keep the model's order, where pandas would sort them. What no row gives is NaN."""
    places, coords = [], {}
    for dim in dims:
        codes, labels = pd.factorize(table[dim], sort=pd.api.types.is_numeric_dtype(table[dim]))
        places.append(codes)
        coords[dim] = labels.to_numpy()
    arrays = {}
    for name in variables:
        values = np.full([len(labels) for labels in coords.values()], np.nan)
        values[tuple(places)] = table[name].to_numpy(float)
        arrays[name] = (dims, values)
    return xr.Dataset(arrays, coords)


def counts(table: pd.DataFrame, info: dict[str, Any]) -> xr.DataArray:
    array = dataset(table, [name for name in table.columns if name not in ("site", "count")], ["count"])["count"]
    if "site" in table:
        sites = table.drop_duplicates("deme").sort_values("deme")["site"]
        array = array.assign_coords(site=("deme", sites.to_numpy()))
    if "deme" in table and (cols := info.get("map", {}).get("cols")):
        rows_and_cols = np.divmod(array["deme"].to_numpy(), cols)
        array = array.assign_coords(row=("deme", rows_and_cols[0]), col=("deme", rows_and_cols[1]))
    return array
