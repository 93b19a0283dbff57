"""Density and voids of `Kmer` and `Covering`, in which voids below k sites never change."""

from fractions import Fraction

import numpy as np

from ..models import Structure
from .mesh import Floats, Mesh
from .solver import ANY_SIZE, LIFETIMES, Solver, attempts, log_empty


class _LongVoids(Solver):
    """Voids of k sites or more have a closed form; the rest are integrals of it over time.

    Here t is in units of the rate, and a = (1 - occupied) exp(-t).
    """

    def __init__(self, structure: Structure, occupied: Fraction) -> None:
        self._k = structure.k
        (self._rate,) = structure.rates
        self._occupied, self._log_empty = float(occupied), log_empty(occupied)
        self.limits = {"density": 0, "voids": ANY_SIZE}

    def _empty_run(self, t: Floats) -> Floats:
        """The probability that k given adjacent sites are empty. Each further one costs a."""
        raise NotImplementedError

    def _sites_filled(self, log_a: Floats) -> Floats:
        """The rate at which sites fill, per empty run."""
        raise NotImplementedError

    def _parent_excess(self, size: float) -> float:
        """How far above k a void must be to leave a child of this size."""
        raise NotImplementedError

    def _mesh(self, t: Floats) -> tuple[Mesh, Floats, Floats]:
        mesh = Mesh(self._k, LIFETIMES, t)
        return mesh, self._empty_run(mesh.times), self._log_empty - mesh.times

    def density(self, times: Floats) -> Floats:
        mesh, run, log_a = self._mesh(attempts(self._rate, times))
        return mesh.sample(mesh.solve(self._occupied, run * self._sites_filled(log_a)))

    def voids(self, times: Floats, sizes: Floats) -> Floats:
        t = attempts(self._rate, times)
        mesh, run, log_a = self._mesh(t)
        short = [
            mesh.sample(
                mesh.solve(
                    self._occupied**2 * np.exp(size * self._log_empty),
                    -2 * run * np.expm1(log_a) * np.exp(self._parent_excess(size) * log_a),
                )
            )
            for size in sizes[sizes < self._k]
        ]
        log_a = self._log_empty - t
        shortest = self._empty_run(t) * np.expm1(log_a) ** 2
        excesses = sizes[sizes >= self._k] - self._k
        return np.column_stack([*short, shortest[:, None] * np.exp(np.outer(log_a, excesses))])


class Adsorption(_LongVoids):
    """k-mers that may not overlap."""

    def _empty_run(self, t: Floats) -> Floats:
        exponent = self._k * self._log_empty - t
        for overhang in range(self._k - 1, 0, -1):
            exponent += 2 * np.exp(overhang * self._log_empty) * np.expm1(-overhang * t) / overhang
        return np.exp(exponent)

    def _sites_filled(self, log_a: Floats) -> Floats:
        return np.full_like(log_a, self._k)

    def _parent_excess(self, size: float) -> float:
        return size


class Cover(_LongVoids):
    """Every site of a void of k sites or more fills."""

    def _empty_run(self, t: Floats) -> Floats:
        return np.exp(self._k * (self._log_empty - t))

    def _sites_filled(self, log_a: Floats) -> Floats:
        return 1 - (self._k - 1) * np.expm1(log_a)

    def _parent_excess(self, size: float) -> float:
        return 0
