"""Parses a command line and runs it. Each subcommand is a module with `add_parser(commands)`."""

import os
import sys
from collections.abc import Sequence
from types import ModuleType

from .. import __version__
from . import exact, paper, saved, simulate, theory
from .parsing import Parser

_COMMANDS: tuple[ModuleType, ...] = (simulate, exact, theory, paper, saved)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command line and returns its exit status."""
    parser = Parser(prog="riviera", description="Random sequential adsorption.")
    parser.add_argument("--version", action="version", version=f"riviera-rs {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.add_parser(commands)
    try:
        arguments = parser.parse_args(argv)
        arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has left; keep the exit-time flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, TypeError, OSError, ImportError) as error:
        print("riviera: error:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("riviera: interrupted", file=sys.stderr)
        return 130
    return 0
