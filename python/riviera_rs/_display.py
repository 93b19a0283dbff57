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
    rows = "".join(
        f"<tr><td>{_strip(pattern)}</td><td><code>{pattern}</code></td><td>{rate}</td></tr>"
        for pattern, rate in patterns
        if rate
    )
    head = '<tr><th colspan="2">surroundings</th><th>rate</th></tr>'
    table = f"<table>{head}{rows}</table>" if rows else ""
    return f"<p><code>{html.escape(call)}</code></p><p>{html.escape(summary)}</p>{table}"


def _strip(pattern: str) -> str:
    cells = "".join(
        f'<g transform="translate({_CELL * place})">{_site(symbol)}</g>'
        for place, symbol in enumerate(pattern)
    )
    return f'<svg width="{_CELL * len(pattern)}" height="{_CELL}" role="img">{cells}</svg>'


def _site(symbol: str) -> str:
    if symbol == "?":
        return '<text x="9" y="14" text-anchor="middle" fill="gray">?</text>'
    ground = f'<rect width="17" height="18" fill="{GROUND}"/>'
    if symbol not in _FILLS:
        return ground
    return f'{ground}<path d="M2 18V9L8.5 2L15 9V18Z" fill="{_FILLS[symbol]}"/>'
