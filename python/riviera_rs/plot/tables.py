"""Any of the package's tables, as points or curves."""

from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from .. import _checks, _frames
from . import labels, marks
from .canvas import MOST_LABELS, axes, colours
from .scales import KeyAxis, exceeds_floats, wants_log

_MOST_SERIES = 200
_LEGEND_ROWS = 6
_SIGMAS = 5
_RESULTS = ("observable", "value", "stderr", "error", "exact", "log10", "expected", "z")


def table(
    table: pl.DataFrame,
    *,
    theory: pl.DataFrame | None = None,
    x: str | None = None,
    log: bool | None = None,
    quantity: str | None = None,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draws a table from a run, `exact`, `theory` or `Run.compare`.

    Simulated values are points with bars of one standard error. A comparison of several
    observables is drawn as its z-scores.

    Args:
        table: The values.
        theory: A table with the same keys, drawn as thin curves in the matching colours.
        x: The key along the horizontal axis; by default the one with the most values. The other
            keys tell series apart. Of more than 200 series, 200 evenly spread ones are drawn.
        log: Whether the vertical axis is logarithmic. By default it is for positive values that
            span three decades, but not for distributions or against time.
        quantity: The label of the vertical axis, or the name of a table such as "clusters".
        label: A name for the legend.
        ax: Where to draw; by default on a new figure.

    >>> rv.plot.table(rv.theory.clusters(rv.Egoistic())).get_yscale()
    'log'
    """
    table = _check_rows("table", table)
    theory = None if theory is None else _check_rows("theory", theory)
    x = labels.column(x) if isinstance(x, str) else x
    if "observable" in table.columns:
        if _frames.count_distinct(table, "observable") > 1 and "z" in table.columns:
            return scores(table, ax)
        quantity = quantity or table["observable"][0]
    keys = _keys(table, x)
    if theory is None and "expected" in table.columns:
        theory = pl.DataFrame([*(table[key] for key in keys), table["expected"].alias("value")])
    elif theory is not None and not set(keys) <= set(theory.columns):
        raise ValueError(f"theory must have the keys {keys}, got the columns {theory.columns}")
    if not keys and x is None:  # a lone number, such as a jamming density
        table, keys = _with_blank_key(table), [""]
        theory = None if theory is None else _with_blank_key(theory)
    x = main_key(table, keys) if x is None else _checks.choice("x", x, keys)
    log = wants_log(table, x) if log is None else _checks.flag("log", log)
    has_bins = "size" in keys and table["size"].dtype.is_float()
    quantity = "gaps" if quantity == "voids" and has_bins else quantity or "value"
    ylabel = labels.of_value(quantity)
    if exceeds_floats(table, log):
        table, log, ylabel = _as_exponents(table), False, rf"$\log_{{10}}$ |{ylabel}|"
        theory = None if theory is None else _as_exponents(theory)

    ax = _draw(ax, table, theory, x, [key for key in keys if key != x], label, log)
    ax.set(xlabel=labels.of_key(x, quantity), ylabel=ylabel)
    return ax


def _with_blank_key(table: pl.DataFrame) -> pl.DataFrame:
    return _frames.with_column(table, "", pl.Series([""] * table.height))


def _as_exponents(table: pl.DataFrame) -> pl.DataFrame:
    if "log10" in table.columns:
        return _frames.with_column(table, "value", table["log10"])
    with np.errstate(divide="ignore"):
        exponents = np.log10(np.abs(table["value"].cast(pl.Float64).to_numpy()))
    return _frames.with_column(table, "value", pl.Series(exponents))


def main_key(table: pl.DataFrame, keys: list[str]) -> str:
    """The key with the most values; of equals, the last."""
    return max(reversed(keys), key=lambda key: _frames.count_distinct(table, key))


def _check_rows(name: str, table: object) -> pl.DataFrame:
    if not isinstance(table, pl.DataFrame):
        hint = "; rv.plot.run draws a Run" if hasattr(table, "compare") else ""
        raise TypeError(
            f"{name} must be a table such as run.clusters(), got {_checks.show(table)}{hint}"
        )
    if "value" not in table.columns:
        hint = "; rv.plot.history draws events" if {"position", "row"} & set(table.columns) else ""
        raise ValueError(f"{name} must have a column 'value', got {table.columns}{hint}")
    if table.is_empty():
        raise ValueError(f"{name} has no rows to draw")
    table = table.clone()
    table.columns = [labels.column(column) for column in table.columns]
    return table


def _keys(table: pl.DataFrame, x: str | None) -> list[str]:
    """The columns that tell rows apart: ours, then as many of the user's own as it takes."""
    if "observable" in table.columns and _frames.count_distinct(table, "observable") > 1:
        raise ValueError(
            "table holds several observables; "
            f"pick one, as in .filter(observable={table['observable'][0]!r})"
        )
    whole = [name for name in table.columns if name not in _RESULTS and not table[name].has_nulls()]
    keys = [key for key in labels.KEYS if key in whole]
    for own in (name for name in whole if name not in labels.KEYS):
        told_apart = _frames.count_distinct(table, *keys)
        if own == x or _frames.count_distinct(table, *keys, own) > told_apart:
            keys.append(own)
    return keys


def _draw(
    ax: Axes | None,
    table: pl.DataFrame,
    theory: pl.DataFrame | None,
    x: str,
    others: list[str],
    label: str | None,
    log: bool,
) -> Axes:
    series = _split(table, others, x)
    curves = {} if theory is None else _split(theory, others, x)
    drawn = [*series][:: -(-len(series) // _MOST_SERIES)]
    matched = [curves[key] for key in drawn if key in curves]
    if theory is not None and not matched:
        raise ValueError(f"theory has no rows for the table's {' and '.join(others)}")
    scale = KeyAxis(_frames.chain([part[x] for part in (table, *matched)]))
    ax = axes(ax)
    scale.set_scale(ax)
    if log:
        ax.set_yscale("log")
    varying = [index for index, key in enumerate(others) if _frames.count_distinct(table, key) > 1]
    labelled = set(np.linspace(0, len(drawn) - 1, MOST_LABELS).round())
    mark = marks.points if "stderr" in table.columns else marks.curve
    for index, (key, wanted) in enumerate(zip(drawn, colours(len(drawn)), strict=True)):
        names = [] if label in (None, "") else [labels.literal(str(label))]
        names += [labels.of_series(others[place], key[place]) for place in varying]
        unnamed = "simulation" if matched and mark is marks.points else ""
        name = (", ".join(names) or unnamed) if index in labelled else ""
        colour = mark(ax, scale, series[key], x, color=wanted, label=labels.entry(name))
        if key in curves:
            marks.curve(ax, scale, curves[key], x, backdrop=True, color=colour)
    scale.set_ticks(ax)
    if matched and "theory" not in ax.get_legend_handles_labels()[1]:
        ax.plot([], [], color="0.4", linewidth=1, label="theory")
    if entries := len(ax.get_legend_handles_labels()[0]):
        # Finding the best place for a legend takes seconds among very many points.
        place: Any = "best" if len(table) < 10**5 else "upper right"
        columns = 1 + (entries > _LEGEND_ROWS)
        for text in ax.legend(fontsize="small", loc=place, ncols=columns, columnspacing=1).texts:
            text.set_text(text.get_text().removeprefix(labels.GUARD))
    return ax


def _split(table: pl.DataFrame, keys: list[str], x: str) -> dict[tuple[Any, ...], pl.DataFrame]:
    return _frames.groups(_frames.sort(table, [*keys, x]), keys)


def scores(comparison: pl.DataFrame, ax: Axes | None) -> Axes:
    """The z-score of every row, in a band for each observable. Infinite ones sit at the edge."""
    ax = axes(ax)
    groups = _frames.groups(comparison, ["observable"])
    z = np.abs(comparison["z"].to_numpy())
    reach = max(1.4 * _SIGMAS, 1.1 * z[np.isfinite(z)].max(initial=0))
    ax.axhspan(-_SIGMAS, _SIGMAS, color="0.93", zorder=0)
    ax.axhline(0, color="0.6", linewidth=0.8, zorder=1)
    for slot, rows in enumerate(groups.values()):
        places = slot + np.linspace(-0.45, 0.45, len(rows) + 2)[1:-1]
        ax.plot(
            places, rows["z"].to_numpy().clip(-reach, reach), "o", markersize=3.5, clip_on=False
        )
    names = [labels.literal(str(name)) for (name,) in groups]
    ax.set_xticks(range(len(groups)), names, rotation=30 * (len(groups) > 4))
    ax.set(xlim=(-0.6, len(groups) - 0.4), ylim=(-reach, reach), ylabel="$z$, against theory")
    return ax
