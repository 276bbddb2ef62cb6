"""First looks at results, as matplotlib axes that the user can go on with."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes

from natal_rs._native import InputError


def _literal(name: object) -> str:
    """matplotlib would set what is between dollars as mathematics."""
    return str(name).replace("$", r"\$")


def course(summary: pd.DataFrame, measure: str | None, ax: Axes | None) -> Axes:
    clock, measures = summary.columns[0], list(summary["measure"].unique())
    if measure is None:
        measure = "frequency" if "frequency" in measures else "count"
    if measure not in measures:
        raise InputError(f"this run has no measure {measure!r}; it has {', '.join(measures)}")
    ax = ax or plt.subplots()[1]
    lines = []
    for name, rows in summary[summary["measure"] == measure].groupby("name", sort=False):
        lines += ax.plot(rows[clock], rows["q50"], label=_literal(name))
        ax.fill_between(rows[clock], rows["q05"], rows["q95"], color=lines[-1].get_color(), alpha=0.2, linewidth=0)
    ax.set(xlabel=clock, ylabel=measure)
    ax.legend(lines, [str(line.get_label()) for line in lines])
    return ax


def response(points: pd.DataFrame, keys: Sequence[str], is_grid: bool, column: str, ax: Axes | None) -> Axes:
    drawable = [name for name in points.columns if name.startswith(("p_", "median_", "mean_"))]
    if column not in drawable:
        raise InputError(f"this sweep has no column {column!r}; it has {', '.join(drawable)}")
    if len(keys) not in (1, 2):
        raise InputError(f"a plot shows one or two keys, and this sweep varies {len(keys)}; see `.report` or `.points`")
    ax = ax or plt.subplots()[1]
    x, low, high = keys[0], f"{column}_low", f"{column}_high"
    if len(keys) == 1:
        points = points.sort_values(x) if pd.api.types.is_numeric_dtype(points[x]) else points
        (line,) = ax.plot(points[x], points[column], marker="o")
        if low in points and high in points:
            ax.fill_between(points[x], points[low], points[high], color=line.get_color(), alpha=0.2, linewidth=0)
        ax.set(xlabel=x, ylabel=_literal(column))
        return ax
    y, (least, most) = keys[1], (0, 1) if column.startswith("p_") else (None, None)
    if is_grid:
        cells = points.groupby([y, x])[column].mean().unstack()
        mesh = ax.pcolormesh(cells.columns, cells.index, cells, shading="nearest", vmin=least, vmax=most)
        ax.figure.colorbar(mesh, ax=ax, label=_literal(column))
    else:
        dots = ax.scatter(points[x], points[y], c=points[column], vmin=least, vmax=most)
        ax.figure.colorbar(dots, ax=ax, label=_literal(column))
    ax.set(xlabel=x, ylabel=y)
    return ax
