"""`riviera simulate`."""

import argparse
import sys
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager

from ..observables import OBSERVABLES
from ..simulation import simulate
from .geometry_flags import add_geometry_flags, geometry_from_flags, length
from .model_flags import add_model_flags, models_from_flags
from .parsing import Commands, add_list, default, note, number, numbers, words
from .run_output import add_run_output_flags, check_run_output_flags, write_run
from .stream_flag import add_stream_flag, noting_a_faster_stream
from .sweeps import simulate_all

_CONNECT_SECONDS = 10
# The flags that go to `simulate` as they are, if they are given.
_ARGUMENTS = (
    *("samples", "times", "seed", "stream", "observe", "patterns", "max_distance"),
    *("threads", "progress", "checkpoint"),
)


def add_parser(commands: Commands) -> None:
    """Adds the command."""
    parser = commands.add_parser(
        "simulate",
        help="simulate a model and print its statistics with errors",
        description="Simulate a model and print its statistics with standard errors.",
        epilog="example: riviera simulate --epsilon 1/2 --length 1e8 --times 1,inf --compare",
    )
    parser.set_defaults(run=_run)
    add_model_flags(parser)

    system = parser.add_argument_group("system")
    system.add_argument(
        "--length",
        type=length,
        help="sites in a sample, such as 1e9, or the shape of a grid, such as 1000x1000 (required, "
        "unless --graph is given or --initial is a word)",
    )
    system.add_argument(
        "--samples",
        type=number,
        help=f"independent samples (default {default(simulate, 'samples')})",
    )
    add_geometry_flags(system, default(simulate, "boundary"))
    system.add_argument("--seed", type=number, help="a whole number (default: drawn, and shown)")
    add_stream_flag(system)

    observe = parser.add_argument_group("what to observe")
    add_list(
        observe,
        "--times",
        read=numbers,
        metavar="T",
        help="such as 0.5,1,inf or the range 0:2:0.1 (default: inf, the jammed state)",
    )
    add_list(
        observe,
        "--observe",
        read=words,
        metavar="NAME",
        help=f"any of {', '.join(OBSERVABLES)} (default: the first four, less voids and "
        "clusters on a grid or graph; density alone is fastest)",
    )
    add_list(
        observe,
        "--patterns",
        read=words,
        metavar="WORD",
        help="words of 0, 1 and ?; on a grid, / parts rows",
    )
    observe.add_argument(
        "--max-distance",
        type=number,
        metavar="J",
        help=f"last distance of the correlations (default {default(simulate, 'max_distance')})",
    )
    add_list(
        observe,
        "--bins",
        read=numbers,
        metavar="EDGE",
        help="on the line: edges of the gap histogram, such as 0:4:0.05, or a number of bins",
    )

    running = parser.add_argument_group("running")
    running.add_argument("--threads", type=number, help="default: every core")
    running.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="draw a bar on standard error (default: on a terminal)",
    )
    running.add_argument(
        "--checkpoint", metavar="FILE", help="keep the work here; the same command resumes it"
    )
    running.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler"
    )
    add_run_output_flags(parser)


def _run(arguments: argparse.Namespace) -> None:
    models, bins = models_from_flags(arguments), arguments.bins
    system = geometry_from_flags(arguments, arguments.length)
    if "length" not in system:
        raise ValueError("--length is required, for example --length 1e6")
    given = {name: value for name in _ARGUMENTS if (value := getattr(arguments, name)) is not None}
    check_run_output_flags(arguments)
    started = time.perf_counter()
    with _cluster(arguments.scheduler) as executor:
        given.update(system, bins=bins[0] if bins and len(bins) == 1 else bins, executor=executor)
        with noting_a_faster_stream(models[-1], given):
            if models[1:]:
                simulate_all(arguments, models, **given)
                return
            run = simulate(models[0], **given)
    seconds = time.perf_counter() - started
    if arguments.checkpoint is None and seconds > 0.02:  # a resumed run would flatter the rate
        geometry = run._record.request.geometry
        rate = geometry.volume * run.samples / seconds
        print(f"{seconds:.2f} s, {rate:.2g} {geometry.unit} per second", file=sys.stderr)
    if arguments.seed is None and (arguments.output or arguments.format in ("csv", "json")):
        print(f"seed {run.seed}", file=sys.stderr)
    write_run(arguments, run)


@contextmanager
def _cluster(address: str | None) -> Iterator[object]:
    if address is None:
        yield None
        return
    try:
        import distributed.client
        from distributed import Client, KilledWorker
        from distributed.comm.addressing import get_address_host_port
    except ImportError as error:
        raise ImportError(
            f'--scheduler needs Dask: pip install "dask[distributed]" ({error})'
        ) from None
    # Older versions of Dask have no such class.
    closed = getattr(distributed.client, "ClosedClientError", CancelledError)
    try:  # a Client that fails to read its address keeps the process from ending
        host, port = get_address_host_port(address)
    except ValueError:
        host, port = "", 0
    if not (host and 0 < port < 2**16):
        raise ValueError(f"--scheduler must be an address like tcp://HOST:8786, got {address!r}")
    with Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) as client:  # type: ignore[no-untyped-call]
        if not client.nthreads():
            note("the cluster has no workers yet; waiting")
        try:
            yield client
        except (CancelledError, closed, KilledWorker) as error:
            raise ConnectionError(
                f"the cluster at {address} dropped the work ({type(error).__name__}); "
                "a run with --checkpoint resumes where it stopped"
            ) from None
