//! The general method: write the recurrence of a system as a circuit, then evaluate that.

mod algebras;
mod components;
mod denominators;
mod field;
mod graph;
mod influences;
mod intervals;
mod means;
mod residues;
mod size;
mod symmetry;
mod void_profile;
mod voids;

use dashu::base::BitTest;
use dashu::integer::UBig;
use dashu::rational::RBig;

pub use graph::chances;

use algebras::Floating;
use components::Components;
use field::PRIME_BITS;
use graph::Circuit;
use residues::{LANES, Solver};
use size::Size;
use voids::longest_void;

use super::cost::SMALLER;
use super::cost::{Cost, MAX_SECONDS, gcd_seconds, multiplication_seconds};
use super::floats::{Float, Precision};
use super::moments::{Scaled, cumulants_cost};
use super::{Fraction, Problem, Query, Start};
use crate::rules::{Rule, Shielding, VoidRule, WindowRule};
use crate::{Control, Result};

/// Stops a circuit that outgrows its estimate, while it still fits in memory.
const MOST_TRANSITIONS: usize = 80_000_000;

/// How a system falls apart as it fills.
enum Route<'a> {
    Voids(Box<VoidRule>),
    Components(&'a WindowRule),
}

impl<'a> Route<'a> {
    fn of(rule: &'a Rule) -> Self {
        match rule.shielding() {
            Shielding::Voids(voids) => Self::Voids(voids),
            Shielding::None(window) => Self::Components(window),
        }
    }

    fn size(&self, problem: &Problem, lengths: &[usize], target: Option<&[bool]>) -> Result<Size> {
        let longest = lengths[lengths.len() - 1];
        match (self, target) {
            (Self::Voids(rule), None) => Ok(Size::of_voids(rule, problem, longest)),
            (Self::Voids(rule), Some(configuration)) => {
                Ok(Size::of_intervals(rule, problem, configuration))
            }
            (Self::Components(rule), _) => Size::of_components(rule, problem, longest, target),
        }
    }

    fn build(
        &self,
        problem: &Problem,
        lengths: &[usize],
        target: Option<&[bool]>,
        control: &Control,
    ) -> Result<Circuit> {
        match (self, target) {
            (Self::Voids(rule), None) => rule.circuit(problem, lengths, control),
            (Self::Voids(rule), Some(configuration)) => {
                intervals::circuit(rule, problem, configuration, control)
            }
            (Self::Components(rule), _) => {
                let mut components = Components::new(rule, MOST_TRANSITIONS, control);
                for &length in lengths {
                    components.add_root(problem, length, target)?;
                }
                Ok(components.circuit)
            }
        }
    }

    /// Whether the mean follows from a linear recurrence with one node for each size of void.
    fn has_linear_mean(&self, problem: &Problem, query: &Query) -> bool {
        matches!((self, query), (Self::Voids(_), Query::Mean))
            && !matches!(problem.start, Start::Random(_))
    }
}

fn target(query: &Query) -> Option<&[bool]> {
    match query {
        Query::Configuration(configuration) => Some(configuration),
        _ => None,
    }
}

pub fn solve(
    problem: &Problem,
    query: &Query,
    lengths: &[usize],
    control: &Control,
) -> Result<Vec<Vec<Fraction>>> {
    let route = Route::of(&problem.rule);
    let circuit = route.build(problem, lengths, target(query), control)?;
    if route.has_linear_mean(problem, query) {
        let means = means::exact_means(&circuit, control)?.reduced(control)?;
        return Ok(means.into_iter().map(|mean| vec![mean]).collect());
    }
    let solver = Solver::new(&circuit, control)?;
    // The size of the numbers is now known. Awkward rates can make it far larger than estimated.
    let bits = solver.denominators.iter().map(|root| root.value.bit_len());
    let size = Size {
        bits: bits.max().unwrap_or(0) as f64,
        span: solver.points() as f64,
        ..route.size(problem, lengths, target(query))?
    };
    let actual = evaluation_cost(size, query, lengths);
    if actual.seconds > 3.0 * MAX_SECONDS {
        actual.check(SMALLER)?;
    }

    let roots = match query {
        Query::Mean => moments(solver, 1, control)?,
        Query::Cumulants(order) => moments(solver, *order, control)?,
        Query::Pgf(z) => solver.at(z)?,
        Query::Configuration(_) => solver.at(&RBig::ONE)?,
        Query::Sparsest => solver.extreme(1)?,
        Query::Densest => solver.extreme(-1)?,
        Query::Distribution => solver.distributions()?,
        Query::JammedCounts { .. } => unreachable!("counting has its own methods"),
    };
    let finish = |root: Scaled| match query {
        Query::Mean | Query::Cumulants(_) => root.cumulants(control),
        _ => root.reduced(control),
    };
    roots.into_iter().map(finish).collect()
}

/// The length of the Taylor series for moments up to `order`, unless the whole distribution is
/// cheaper.
fn series_length(order: usize, span: f64) -> Option<usize> {
    let length = [2, 3, 5, 9].into_iter().find(|&length| length > order)?;
    ((length * (length + 1) / 2) as f64 <= span.max(LANES as f64)).then_some(length)
}

fn moments(solver: Solver, order: usize, control: &Control) -> Result<Vec<Scaled>> {
    match series_length(order, solver.points() as f64) {
        Some(2) => solver.moments::<2>(order),
        Some(3) => solver.moments::<3>(order),
        Some(5) => solver.moments::<5>(order),
        Some(_) => solver.moments::<9>(order),
        None => {
            let tables = solver.distributions()?.into_iter();
            tables.map(|table| table.moments(order, control)).collect()
        }
    }
}

pub fn cost(problem: &Problem, query: &Query, lengths: &[usize]) -> Result<Cost> {
    let route = Route::of(&problem.rule);
    let size = route.size(problem, lengths, target(query))?;
    if let Route::Voids(rule) = &route
        && route.has_linear_mean(problem, query)
    {
        // The common denominator has one factor for each kind of void, however often it occurs.
        let longest = longest_void(problem, lengths[lengths.len() - 1]);
        let families = Size::of_families(rule, problem, longest);
        let bits = families.bits * families.nodes / (longest as f64 + 1.0);
        let sums = Cost {
            seconds: size.nodes * bits * 3e-10 + lengths.len() as f64 * gcd_seconds(bits),
            bytes: size.nodes * bits / 8.0,
        };
        return Ok(size.building() + sums + Cost::of_results(lengths.len() as f64, bits));
    }
    Ok(size.building() + evaluation_cost(size, query, lengths))
}

fn evaluation_cost(size: Size, query: &Query, lengths: &[usize]) -> Cost {
    let interpolation = 3e-9 * size.span * size.span;
    let table = (size.span / LANES as f64).ceil() * size.pass_seconds(LANES as f64) + interpolation;
    let series = |order| match series_length(order, size.span) {
        Some(length) => size.pass_seconds((length * (length + 1) / 2) as f64),
        None => table,
    };
    let mut bits = size.bits;
    let (per_prime, results) = match query {
        Query::Distribution => (table, size.span),
        Query::Mean => (series(1), 2.0),
        Query::Cumulants(order) => (series(*order), *order as f64),
        Query::Pgf(z) => {
            let height = z.numerator().bit_len().max(z.denominator().bit_len());
            bits += 2.0 * size.span * height as f64;
            (size.pass_seconds(1.0), 1.0)
        }
        _ => (size.pass_seconds(2.0), 1.0),
    };
    let results = results * lengths.len() as f64;
    let primes = bits / PRIME_BITS as f64 + 1.0;
    let denominators = (size.bits / 500.0 + 2.0) * size.pass_seconds(3.0);
    let cumulants = match query {
        Query::Cumulants(order) => cumulants_cost(*order, bits),
        _ => Cost::default(),
    };
    Cost::seconds(primes * per_prime + denominators + results * gcd_seconds(bits))
        + Cost::of_results(results, bits)
        + cumulants
}

pub fn mgf(
    problem: &Problem,
    lambda: &Float,
    lengths: &[usize],
    control: &Control,
) -> Result<Vec<Float>> {
    let circuit = Route::of(&problem.rule).build(problem, lengths, None, control)?;
    let precision = Precision(lambda.precision());
    let weight = |weight| control.check().map(|()| precision.rational(weight));
    let floating = Floating {
        z: lambda.exp(),
        weights: circuit.weights.iter().map(weight).collect::<Result<_>>()?,
    };
    circuit.evaluate(&floating, control)
}

pub fn mgf_cost(problem: &Problem, precision: Precision, lengths: &[usize]) -> Result<Cost> {
    let size = Route::of(&problem.rule).size(problem, lengths, None)?;
    let bits = precision.0 as f64;
    let evaluation = Cost {
        seconds: (size.products + size.terms) * (1.5e-7 + multiplication_seconds(bits, bits)),
        bytes: size.nodes * (64.0 + bits / 4.0),
    };
    Ok(size.building() + evaluation)
}

/// The mean of `N` from an empty start, times `2^bits` and low by less than `length^3`, with its
/// cost. `None` if building would take more than `seconds`.
pub fn approximate_mean(
    problem: &Problem,
    length: usize,
    bits: usize,
    seconds: f64,
    control: &Control,
) -> Result<Option<(UBig, f64)>> {
    let route = Route::of(&problem.rule);
    let Ok(size) = route.size(problem, &[length], None) else {
        return Ok(None);
    };
    let cost = size.building() + Cost::seconds(size.terms * bits as f64 * 2e-10);
    if cost.seconds > seconds || cost.check(SMALLER).is_err() {
        return Ok(None);
    }
    let circuit = route.build(problem, &[length], None, control)?;
    let mut means = means::scaled_means(&circuit, &(UBig::ONE << bits), control)?;
    Ok(means.pop().map(|mean| (mean, cost.seconds)))
}
