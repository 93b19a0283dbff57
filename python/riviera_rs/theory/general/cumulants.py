"""Two estimates of the cumulants per site, from the Markov chain of the jammed words.

The whole chain is better at high orders. The last site of a word is better where correlations end
sooner than the chain's memory does, as they do for rods.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator, gmres

from ..mesh import Floats
from .effort import Clock
from .graphs import Edges


def of_whole_chain(chain: Edges, shares: Floats, order: int, clock: Clock) -> tuple[Floats, float]:
    """By perturbation of its eigenvalue 1 in powers of lam. Also gives the largest residual."""
    house_step, empty_step = _steps(chain)
    step = house_step + empty_step

    def deflated(vector: Floats) -> Floats:
        clock.spend(1.5e-4 + 8e-8 * len(vector))
        return np.asarray(vector - step @ vector + shares @ vector, float)

    operator = LinearOperator(step.shape, deflated, dtype=float)
    vectors, terms, residual = [np.ones(len(shares))], [1.0], 0.0
    for n in range(1, order + 1):
        tilted = sum(vectors[n - j] / math.factorial(j) for j in range(1, n + 1))
        source: Floats = empty_step @ np.asarray(tilted, float)
        source -= sum(terms[j] * vectors[n - j] for j in range(1, n))
        vector = gmres(operator, source, rtol=1e-13, restart=100, maxiter=3)[0]
        missed = np.abs(deflated(vector) - source).max()
        residual = max(residual, missed / (np.abs(source).max() or 1))
        vectors.append(vector)
        terms.append(float(shares @ vector))
    return _from_series(terms), residual


def of_last_site(chain: Edges, shares: Floats, order: int, length: int, clock: Clock) -> Floats:
    """What the last of `length` sites adds to the cumulants of their number of empty sites."""
    house_step, empty_step = (step.T for step in _steps(chain))
    by_count, cumulants = shares[:, None], [np.zeros(order)]
    for _ in range(length):
        clock.spend(2e-4 + 2e-8 * by_count.size)
        longer = np.zeros((len(by_count), by_count.shape[1] + 1))
        longer[:, :-1] += house_step @ by_count
        longer[:, 1:] += empty_step @ by_count
        by_count = longer
        cumulants = [cumulants[-1], _of_distribution(by_count.sum(axis=0), order)]
    return np.asarray(cumulants[1] - cumulants[0], float)


def _steps(chain: Edges) -> list["csr_array[np.float64]"]:
    """The chances of going from each state to each other, by a house and by an empty site."""
    ends, shape = (chain.first.astype(np.int32), chain.last.astype(np.int32)), (chain.states,) * 2
    return [
        csr_array((chain.weight * kind, ends), shape) for kind in (~chain.is_empty, chain.is_empty)
    ]


def _of_distribution(weights: Floats, order: int) -> Floats:
    chances, counts = weights / weights.sum(), np.arange(len(weights))
    mean = chances @ counts
    cumulants = _from_series(
        [chances @ (counts - mean) ** n / math.factorial(n) for n in range(order + 1)]
    )
    cumulants[0] = mean
    return cumulants


def _from_series(terms: Sequence[float]) -> Floats:
    """The derivatives at 0, from the first on, of the log of a power series that starts with 1."""
    logs = [0.0]
    for n in range(1, len(terms)):
        logs.append(terms[n] - sum(j * logs[j] * terms[n - j] for j in range(1, n)) / n)
    return np.array([logs[n] * math.factorial(n) for n in range(1, len(terms))])
