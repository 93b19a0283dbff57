"""What a release promises, read through the public API alone.

`python tests/released.py FOLDER`, with a release installed, records its fixtures. Never record
over those of an earlier release.
"""

import argparse
import concurrent.futures
import importlib
import inspect
import json
import math
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path
from unittest import mock

import riviera_rs as rv
from riviera_rs.cli import main

FIXTURES = Path(__file__).parent / "fixtures" / "release-0.1.0"
MODULES = ["riviera_rs", *(f"riviera_rs.{m}" for m in ("exact", "plot", "simulation", "theory"))]

TIMED = {"times": [0.5, math.inf]}
CLOSED, OPEN = {"boundary": "closed"}, {"boundary": "open"}
RANDOM = {"initial": 0.1}
ALL = {"observe": ["voids", "clusters", "correlations"], "patterns": ["01?1"], "max_distance": 2}
GAPS = {"observe": ["voids"], "bins": 3}
FRONTS = rv.LocalRule({"0_0": 1, "11_": 1})
ONE_SIDED = rv.LocalRule({"0_0": 1, "1_0": "1/2"})

# A name gives the sampler and the kind of unit: samples shorter than a machine word, batches of
# longer ones, or blocks of a sample.
RUNS = {
    "peaks-words": (rv.Egoistic(), 9, 2000, ALL),
    "peaks-words-open": (rv.Egoistic(), 20, 2000, OPEN),
    "peaks-batches-closed": (rv.Egoistic(), 70, 1100, CLOSED),
    "peaks-blocks": (rv.Egoistic(), 600_001, 1, ALL),
    "peaks-blocks-open": (rv.Egoistic(), 600_001, 2, OPEN),
    "peaks-longest-blocks": (rv.Egoistic(), 2**22 + 1, 32, {"observe": ()}),
    "order-blocks": (rv.Egoistic(), 600_001, 1, TIMED),
    "order-blocks-closed-random": (rv.Riviera(), 600_001, 1, ALL | CLOSED | RANDOM),
    "order-batches-open": (rv.Riviera(), 256, 1100, OPEN),
    "order-samples-word": (rv.Riviera(), 300, 5, TIMED | {"initial": "000001" * 50}),
    "splitting-jammed-words": (rv.Egoistic("1/2"), 9, 2000, ALL | CLOSED),
    "splitting-jammed-words-word": (rv.Kmer(2), 12, 2000, OPEN | {"initial": "000010000000"}),
    "splitting-jammed-batches-open": (rv.Covering(4), 70, 1100, OPEN),
    "splitting-jammed-blocks": (rv.Kmer(3), 600_001, 1, {}),
    "splitting-jammed-blocks-random": (rv.Egoistic("+0"), 600_001, 1, CLOSED | RANDOM),
    "splitting-timed-words-random": (rv.Egoistic(), 9, 2000, TIMED | RANDOM),
    "splitting-timed-batches-closed": (rv.Kmer(2), 70, 1100, TIMED | CLOSED),
    "splitting-timed-samples-word": (ONE_SIDED, 300, 5, TIMED | {"initial": "000001" * 50}),
    "splitting-timed-blocks-open": (rv.Cooperative(1, 400, 2), 600_001, 1, TIMED | OPEN),
    "splitting-unstreamed-samples": (rv.Egoistic(10**10), 200_000, 3, {"times": [1e-6, math.inf]}),
    "splitting-unstreamed-open": (rv.Cooperative("+0", 1, 0), 5000, 3, OPEN),
    "lists-words": (rv.Riviera("1/2"), 9, 2000, ALL),
    "lists-words-word": (FRONTS, 12, 2000, TIMED | CLOSED | {"initial": "000001000000"}),
    "lists-batches-open": (rv.Riviera("+0"), 70, 1100, OPEN),
    "lists-blocks-closed": (rv.Riviera(30), 20_001, 3, TIMED | CLOSED),
    "lists-blocks-fronts": (FRONTS, 20_001, 3, {"initial": 0.01, "times": 50}),
    "lists-blocks-long-fronts": (FRONTS, 20_001, 3, {"initial": 0.01, "times": 5000}),
    "gap-splitting-batches-closed": (rv.Continuum(), 10.5, 2000, GAPS | CLOSED),
    "gap-splitting-blocks": (rv.Continuum(), 600_000.5, 1, GAPS | TIMED),
    "gap-splitting-blocks-open": (rv.Continuum(0.5, 0.75), 10_000, 3, GAPS | OPEN),
    "event-queue-batches-open": (rv.Continuum(egoistic=False), 10.5, 2000, GAPS | OPEN | TIMED),
    "event-queue-blocks": (rv.Continuum(egoistic=False), 10_000, 3, GAPS),
    "event-queue-blocks-closed": (rv.Continuum(1, 0.5, False), 10_000, 3, GAPS | CLOSED),
}

TABLES = [
    *(
        f"rv.simulate(rv.Egoistic(), 12, 100, patterns='01', seed=1).{name}()"
        for name in ("density", "voids", "clusters", "correlations", "patterns")
    ),
    *(
        f"rv.simulate({model}, 1000, 100, seed=1).{name}()"
        for model in ("rv.Egoistic()", "rv.Continuum()")
        for name in ("voids", "distribution", "cumulants", "compare")
    ),
    "rv.history(rv.Egoistic(), 9, seed=1)",
    "rv.history(rv.Continuum(), 9, seed=1)",
    *(
        f"rv.exact.{name}(rv.Egoistic(), 9)"
        for name in ("distribution", "cumulants", "fano_factors", "jammed_counts")
    ),
    "rv.exact.by_length(rv.Egoistic(), 'mean_empty', [3])",
    "rv.exact.by_length(rv.Egoistic(), 'mgf', [3], lam=1)",
    *(
        f"rv.theory.{name}(rv.Egoistic())"
        for name in ("density", "voids", "clusters", "correlations", "cumulants")
    ),
    *(f"rv.theory.{name}(rv.Egoistic(), 0.6)" for name in ("cgf", "rate_function", "entropy")),
    "rv.theory.patterns(rv.Egoistic(), '01')",
    "rv.theory.voids(rv.Continuum())",
]


def simulate(name, **options):
    """One of `RUNS`."""
    model, length, samples, settings = RUNS[name]
    if not isinstance(model, rv.Continuum):
        settings = {"observe": ["correlations"], "max_distance": 1, **settings}
    return rv.simulate(model, length, samples, **settings, **options)


def columns(call):
    """The names and types of the columns of one of `TABLES`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rv.ComparisonWarning)
        return {name: str(dtype) for name, dtype in eval(call).schema.items()}


def parameters(function):
    """The kind of each parameter by name, and its default if it has one."""
    return {
        name: [p.kind.name] + ([] if p.default is p.empty else [repr(p.default)])
        for name, p in inspect.signature(function).parameters.items()
        if name != "self"
    }


def flags():
    """For each command, such as "riviera exact", its flags and positionals with their choices."""
    with (
        mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse,
        suppress(SystemExit),
    ):
        parse.side_effect = SystemExit
        main([])
    return dict(_commands("riviera", parse.call_args.args[0]))


def _commands(name, parser):
    options, positionals = {}, 0
    for action in parser._actions:
        positionals += not action.option_strings
        for flag in action.option_strings or [f"positional {positionals}"]:
            options[flag] = action.choices and list(action.choices)
        if isinstance(action.choices, dict):
            for word, choice in action.choices.items():
                if isinstance(choice, argparse.ArgumentParser):
                    yield from _commands(f"{name} {word}", choice)
    yield name, options


def _names():
    """Each public name by import path, with its parameters if it is called."""
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{module.__name__}:{name}"] = value
            if inspect.isclass(value):
                found[f"{value.__module__}:{name}"] = value  # pickles hold this path
                if module is rv and not issubclass(value, Exception):
                    members = (member for member in dir(value) if not member.startswith("_"))
                    found |= {f"riviera_rs:{name}.{m}": getattr(value, m) for m in members}
    found["riviera_rs.cli:main"] = main

    def is_called(value):
        is_model = inspect.isclass(value) and value is not rv.Run
        return inspect.isfunction(value) or (is_model and not issubclass(value, Exception))

    return {path: parameters(value) if is_called(value) else None for path, value in found.items()}


class _FailsAfterOneTask(concurrent.futures.Executor):
    used = False

    def submit(self, function, /, *arguments):
        future = concurrent.futures.Future()
        if self.used:
            future.set_exception(InterruptedError())
        else:
            future.set_result(function(*arguments))
        self.used = True
        return future


def _saved_files(name):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "run.json")
        with suppress(InterruptedError):
            simulate(name, seed=1, checkpoint=path, executor=_FailsAfterOneTask())
        unfinished = json.loads(path.read_text())
        path.unlink()
        simulate(name, seed=1).save(path)
        return {"unfinished": unfinished, "finished": json.loads(path.read_text())}


def _record(folder):
    for file, entries in {
        "names": _names(),
        "flags": flags(),
        "columns": {call: columns(call) for call in TABLES},
        "runs": {name: _saved_files(name) for name in RUNS},
    }.items():
        lines = (f'"{key}":{json.dumps(x, separators=(",", ":"))}' for key, x in entries.items())
        with Path(folder, f"{file}.json").open("x") as output:
            output.write("{\n" + ",\n".join(lines) + "\n}\n")


def fixture(name):
    """One of the recorded files."""
    return json.loads((FIXTURES / f"{name}.json").read_text())


if __name__ == "__main__":
    _record(sys.argv[1])
