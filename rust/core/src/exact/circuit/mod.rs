//! The general method: write the recurrence of a system as a circuit, then evaluate that.

mod algebras;
mod components;
mod denominators;
mod evaluation;
mod field;
mod general;
mod graph;
mod intervals;
mod means;
mod residues;
mod sites;
mod size;
mod void_profile;
mod voids;
mod window;

use dashu::integer::UBig;

pub use general::Parts;
pub use graph::chances;

use components::Components;
use graph::Circuit;
use size::Size;
use voids::longest_void;
use window::WindowBoard;

use super::cost::SMALLER;
use super::cost::{Cost, gcd_seconds};
use super::floats::{Float, Precision};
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
                let (board, circuit) = (WindowBoard::new(rule), Circuit::default());
                let mut components = Components::new(board, circuit, MOST_TRANSITIONS, control);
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

pub fn target(query: &Query) -> Option<&[bool]> {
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
    let size = route.size(problem, lengths, target(query))?;
    evaluation::answers(&circuit, size, query, control)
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
    Ok(size.building() + evaluation::cost(size, query, lengths.len()))
}

pub fn mgf(
    problem: &Problem,
    lambda: &Float,
    lengths: &[usize],
    control: &Control,
) -> Result<Vec<Float>> {
    let circuit = Route::of(&problem.rule).build(problem, lengths, None, control)?;
    evaluation::mgf(&circuit, lambda, control)
}

pub fn mgf_cost(problem: &Problem, precision: Precision, lengths: &[usize]) -> Result<Cost> {
    let size = Route::of(&problem.rule).size(problem, lengths, None)?;
    Ok(size.building() + evaluation::mgf_cost(size, precision))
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
