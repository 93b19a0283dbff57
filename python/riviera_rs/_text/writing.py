"""Tables as CSV in which text stays text."""

import polars as pl

# How a formula starts. Apostrophes before it count too, so that taking one off restores any text.
_FORMULA = r"^'*[=+\-@\t\r]"
_SIGNED_NUMBER = r"^[+-](inf|[0-9.]+([eE][+-]?[0-9]+)?(/[0-9]+)?)$"


def csv_bytes(table: pl.DataFrame) -> bytes:
    """Quotes all text, and puts an apostrophe before any that a spreadsheet would run."""
    text = pl.col(pl.String)
    is_formula = text.str.contains(_FORMULA) & ~text.str.contains(_SIGNED_NUMBER)
    safe = table.with_columns(
        pl.when(is_formula).then(text.str.replace("^", "'")).otherwise(text).name.keep()
    )
    rows = safe.write_csv(include_header=False, quote_style="non_numeric")
    return (table.clear().write_csv() + rows).encode()
