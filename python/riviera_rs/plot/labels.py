"""The words on the axes and in the legend."""

import math

from .. import observables

KEYS = {
    "time": "time $t$",
    "length": "length $L$",
    **observables.KEYS,
    "word": "configuration",
    "lam": r"$\lambda$",
    "density": r"density $\rho$",
}
_OBSERVABLES = {**observables.OBSERVABLES, "gaps": observables.GAPS}
_VALUES = {
    **{name: observable.label for name, observable in _OBSERVABLES.items()},
    "pattern": "probability",
    "fano_factors": "Fano factor",
    "cgf": r"$U(\lambda)$",
    "rate_function": r"rate function $I(\rho)$",
    "entropy": r"entropy $\sigma(\rho)$",
    "mean_empty": "mean number of empty sites",
    "mean_occupied": "mean number of occupied sites",
    "street": "covered fraction",
    "time_at": "time $t$",
    "sparsest_probability": "probability of the most empty sites",
    "densest_probability": "probability of the fewest empty sites",
    "configuration_probability": "probability",
    "pgf": r"$\langle z^N \rangle$",
    "mgf": r"$\langle e^{\lambda N} \rangle$",
    "jammed_counts": "jammed configurations",
    "jamming_density": "jammed density",
}
# Put before a name, this invisible character keeps a library from giving the name a meaning.
GUARD = "\N{ZERO WIDTH SPACE}"


def literal(text: str) -> str:
    """Text that matplotlib will not read as mathematics."""
    return text.removeprefix(GUARD).replace("$", r"\$")


def column(name: str) -> str:
    """A name that polars will not read as a choice of several columns."""
    return GUARD + name if name == "*" or (name.startswith("^") and name.endswith("$")) else name


def entry(label: str) -> str:
    """A label that a legend will not leave out."""
    return GUARD + label if label.startswith("_") else label


def of_key(key: str, quantity: str) -> str:
    """The label of the horizontal axis. A size gets the letter that the vertical one uses."""
    if key == "size" and quantity in _OBSERVABLES:
        return _OBSERVABLES[quantity].size_label or key
    return KEYS.get(key, literal(key))


def of_value(quantity: str) -> str:
    """The label of the vertical axis."""
    return _VALUES.get(quantity, literal(quantity))


def of_series(key: str, value: object) -> str:
    """The name of the rows where a key has this value."""
    if key == "time" and value == math.inf:
        return "jammed"
    shown = f"{value:.6g}" if isinstance(value, float) else literal(str(value))
    return f"{'$t$' if key == 'time' else literal(key)} = {shown}"
