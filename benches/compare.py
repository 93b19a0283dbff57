"""Measures the installed package against its baselines and peers: `compare.py [SUITE ...]`.

Each module in `suites/` yields its figures from `rows()`.
"""

import importlib
import sys
from pathlib import Path

from timing import Row


def format_row(row: Row) -> str:
    target = ""
    if row.target is not None:
        met = row.value <= row.target if row.at_most else row.value >= row.target
        target = f"{'≤' if row.at_most else '≥'} {row.target:g}{row.unit}{'' if met else ' MISSED'}"
    return f"| {row.work} | {row.value:.3g}{row.unit} | {target} | {row.detail} |"


def main() -> None:
    every_suite = sorted(path.stem for path in Path(__file__).with_name("suites").glob("*.py"))
    for suite in sys.argv[1:] or every_suite:
        print(f"\n## {suite}\n\n| Work | Measured | Target | Detail |\n| --- | --- | --- | --- |")
        for row in importlib.import_module(f"suites.{suite}").rows():
            print(format_row(row), flush=True)


if __name__ == "__main__":
    main()
