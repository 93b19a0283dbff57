"""`riviera show` and `riviera merge`: saved runs, one at a time or pooled."""

import argparse

from ..observables import OBSERVABLES
from ..simulation import load, merge
from .parsing import Commands, add_list, words
from .run_output import add_run_output_flags, check_run_output_flags, write_run


def add_parser(commands: Commands) -> None:
    """Adds both commands, which differ only in how many files they take."""
    summaries = {
        "show": "print the tables of a saved run",
        "merge": "pool saved runs that differ only in seed and samples",
    }
    for name, summary in summaries.items():
        parser = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        parser.set_defaults(run=_run)
        parser.add_argument(
            "files",
            nargs=1 if name == "show" else "+",
            metavar="FILE",
            help="written by --save or --checkpoint",
        )
        add_list(
            parser,
            "--observe",
            read=words,
            metavar="NAME",
            help=f"any of {', '.join(OBSERVABLES)} (default: what the run observed)",
        )
        add_run_output_flags(parser)


def _run(arguments: argparse.Namespace) -> None:
    check_run_output_flags(arguments)
    write_run(arguments, merge([load(path) for path in arguments.files]))
