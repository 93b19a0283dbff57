"""`riviera paper`: the paper's figures and numbers, recomputed and checked."""

import argparse
import sys
from pathlib import Path

from .. import _checks
from .._progress import progress_bar
from ..simulation import seeds
from .parsing import Commands, number

# With less, the shortest simulations could give no standard error.
_EFFORTS = (0.001, 1000)


def add_parser(commands: Commands) -> None:
    """Adds the subcommand."""
    parser = commands.add_parser(
        "paper",
        help="recompute and check the paper's figures and numbers",
        description='Recomputes P. L. Krapivsky, "Riviera model with egoistical settlers" '
        "(arXiv:2606.16791): its five figures, and each numerical claim with an independent check "
        "and a verdict. Takes up to about a minute.",
    )
    parser.add_argument(
        "--output",
        type=Path,
        required=True,
        metavar="DIR",
        help="the folder for index.html and the PNG and CSV files; made if it is missing",
    )
    parser.add_argument(
        "--effort",
        type=number,
        default=1,
        help="multiplies the size of every simulation: {} to {} (default 1)".format(*_EFFORTS),
    )
    parser.add_argument("--seed", type=number, default=1, help="a whole number (default 1)")
    parser.add_argument("--threads", type=number, help="default: every core")
    parser.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="draw a bar on standard error (default: on a terminal)",
    )
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    # Here, so that other commands need not load scipy.
    from ..paper import files
    from ..paper.experiments import Experiments
    from ..paper.page import NO_FIGURES
    from ..paper.results import compute

    effort = _checks.real("--effort", arguments.effort, *_EFFORTS)
    threads = (
        None if arguments.threads is None else _checks.count("--threads", arguments.threads, 1)
    )
    experiments = Experiments(effort, seeds.resolve(arguments.seed), threads)
    folder = arguments.output.expanduser()
    files.prepare(folder)
    with progress_bar("paper", arguments.progress) as report:
        results = compute(experiments, report)
    drawn = files.write(results, folder)

    tally = ", ".join(f"{count} {verdict}" for verdict, count in results.tally().items())
    print(f"{len(results.claims)} claims: {tally}\nOpen {folder / files.PAGE}")
    if not drawn:
        print(f"riviera: {NO_FIGURES}", file=sys.stderr)
