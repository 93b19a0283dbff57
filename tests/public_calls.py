"""A small use of every public call. Add a line for each new one: a test insists.

Each is run after a fork, and its result is pickled and copied. Files go in the current folder.
"""

import math

import polars as pl
from matplotlib.figure import Figure

import riviera_rs as rv

model, line = rv.Egoistic("1/2"), rv.Continuum()
start, edges = pl.DataFrame([[0, 1, 0, 0, 0, 0]] * 6), pl.DataFrame([["a", "b"], ["b", "c"]])


def run(seed=1):
    """Short enough for `compare` to use exact results."""
    return rv.simulate(model, 12, 200, patterns="010", boundary="closed", seed=seed)


def long_run():
    return rv.simulate(rv.Egoistic(), 10**5, times=[1, math.inf], patterns="010", seed=1, threads=2)


def ax():
    return Figure().add_subplot()


def used(result):
    """A run that has filled its caches."""
    result.correlations(), result.compare()
    return result


CALLS = [
    "rv.Avoiding('11', '1/1')",
    "rv.Settlement()",
    "rv.Graph([('a', 'b')])",
    "rv.Continuum(2, 1)",
    "rv.Cooperative(1, 2, 3)",
    "rv.Covering(3)",
    "rv.Egoistic('+0')",
    "rv.Kmer(2)",
    "rv.LocalRule({'0_0': 1})",
    "rv.Riviera()",
    "rv.Parking({1: 1, 2: '1/2'})",
    "rv.Ballistic()",
    "rv.sweep(rv.simulate, [model, rv.Egoistic()], 1000, seed=1)",
    "rv.simulate(model, 12, 200, observe='species', seed=1).species()",
    "rv.simulate(model, 12, 200, observe='profile', seed=1).profile()",
    "rv.ComparisonWarning('why')",
    "rv.UnsupportedModelError('why')",
    "rv.sample(model, 50, seed=1)",
    "rv.history(model, 50, seed=1)",
    "rv.simulate(line, 1000, seed=1)",
    "rv.simulate(rv.Settlement(), (6, 6), 40, initial=start, seed=1)",
    "rv.simulate(model, rv.Graph(edges), 40, seed=1)",
    "rv.history(model, rv.Graph([('a', 'b')]), seed=1)",
    "rv.merge([run(1), run(2)])",
    "run().save('run.json') or rv.load('run.json')",
    "used(run())",
    "used(long_run())",
    "run().density()",
    "run().voids()",
    "run().clusters()",
    "run().correlations()",
    "run().patterns()",
    "run().distribution()",
    "run().cumulants()",
    "run().compare()",
    "long_run().compare()",
    "run()._repr_html_()",
    "rv.exact.by_length(model, 'mean_empty', range(1, 6))",
    "rv.exact.by_length(model, 'mgf', [3, 4], lam=1)",
    "rv.exact.configuration_probability(model, '0110')",
    "rv.exact.cumulants(model, 8)",
    "rv.exact.densest_probability(model, 8)",
    "rv.exact.distribution(model, 8)",
    "rv.exact.fano_factors(model, 8)",
    "rv.exact.jammed_counts(model, 8)",
    "rv.exact.jamming_bounds(rv.LocalRule({'0_0': 1, '1_0': 2}), 2)",
    "rv.exact.jamming_density(rv.Kmer(2), 5)",
    "rv.exact.mean_empty(rv.Egoistic(0), 500)",
    "rv.exact.mean_occupied(model, 8)",
    "rv.exact.profile(model, 8)",
    "rv.exact.mgf(model, 8, 1)",
    "rv.exact.pattern(rv.Egoistic(), '010')",
    "rv.exact.pgf(model, 8, 2)",
    "rv.exact.series(rv.Egoistic(0), 9, lattice='square', threads=2)",
    "rv.exact.profile(rv.Settlement(), (2, 3))",
    "rv.exact.by_length(rv.Kmer(2), 'mean_empty', [(2, 2), (2, 3)])",
    "rv.exact.sparsest_probability(model, 8)",
    "rv.exact.to_fraction('2/45')",
    "rv.theory.cgf(rv.Egoistic(), [0.5])",
    "rv.theory.clusters(rv.Egoistic())",
    "rv.theory.correlations(rv.Egoistic())",
    "rv.theory.cumulants(rv.Egoistic())",
    "rv.theory.cumulants(rv.Riviera(), 2, seconds=0.1)",
    "rv.theory.density(model, [1, 2])",
    "rv.theory.density(rv.Egoistic(0), lattice='honeycomb', seconds=0.05)",
    "rv.theory.entropy(model, [0.6])",
    "rv.theory.patterns(model, ['010', '11'], [1, 2])",
    "rv.theory.rate_function(rv.Egoistic(), [0.6])",
    "rv.theory.street(rv.Ballistic(), [2, 4])",
    "rv.theory.time_at(rv.Egoistic(), 0.5)",
    "rv.theory.voids(model, 1)",
    "rv.plot.configuration(rv.sample(model, 50, seed=1), ax=ax())",
    "rv.plot.history(rv.history(model, (5, 5), seed=1), ax=ax())",
    "rv.plot.gaps(rv.simulate(line, 1000, seed=1), theory=False, ax=ax())",
    "rv.plot.history(rv.history(model, 50, seed=1), ax=ax())",
    "rv.plot.run(long_run(), 'clusters', ax=ax())",
    "rv.plot.run(long_run(), 'patterns', ax=ax())",
    "rv.plot.run(run(), 'distribution', ax=ax())",
    "rv.plot.table(run().compare(), ax=ax())",
    "rv.plot.table(rv.exact.by_length(rv.Egoistic(), 'densest_probability', [2, 300]), ax=ax())",
]


def result_of(call):
    """The result; of a picture, its lines."""
    result = eval(call)
    if hasattr(result, "figure"):
        return [drawn.get_xydata().tolist() for drawn in result.lines]
    return result
