"""How a model looks in a notebook. Plain HTML, so it needs no plotting library."""

import html
from collections.abc import Iterable

from ._checks import Rate

HOUSE = "#1f5f8b"
GROUND = "#f6e8c8"
NEW_HOUSE = "#e07b39"

_CELL = 18
_FILLS = {"1": HOUSE, "_": NEW_HOUSE}


def model_html(call: str, summary: str, patterns: Iterable[tuple[str, Rate]] = ()) -> str:
    """The call that makes a model, what it does, and its moves with their rates."""
    moves = [(pattern, rate) for pattern, rate in patterns if rate]
    # Padded so that the new houses stand in one column.
    left = max((_first_column(pattern) for pattern, _ in moves), default=0)
    rows = "".join(
        _row("td", _picture(word, left - _first_column(word)), f"<code>{word}</code>", rate)
        for word, rate in moves
    )
    head = _row("th", "new house in orange", "surroundings", "rate")
    table = f"<table>{head}{rows}</table>" if rows else ""
    return f"<p><code>{html.escape(call)}</code></p><p>{html.escape(summary)}</p>{table}"


def _row(tag: str, *cells: object) -> str:
    style = "text-align: left; padding: 2px 12px 2px 0"
    return "<tr>" + "".join(f'<{tag} style="{style}">{cell}</{tag}>' for cell in cells) + "</tr>"


def _first_column(pattern: str) -> int:
    return min(row.index("_") for row in pattern.split("/") if "_" in row)


def _picture(pattern: str, indent: int) -> str:
    rows = pattern.split("/")
    cells = "".join(
        f'<g transform="translate({_CELL * x} {_CELL * y})">{_site(symbol)}</g>'
        for y, row in enumerate(rows)
        for x, symbol in enumerate(row, indent)
    )
    width, height = _CELL * (indent + len(rows[0])), _CELL * len(rows)
    return f'<svg width="{width}" height="{height}" role="img">{cells}</svg>'


def _site(symbol: str) -> str:
    if symbol == "?":
        return '<text x="9" y="14" text-anchor="middle" fill="gray">?</text>'
    ground = f'<rect width="17" height="18" fill="{GROUND}"/>'
    if symbol not in _FILLS:
        return ground
    return f'{ground}<path d="M2 18V9L8.5 2L15 9V18Z" fill="{_FILLS[symbol]}"/>'
