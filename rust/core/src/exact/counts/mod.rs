//! Counting the jammed configurations that the dynamics can reach.

mod automaton;
mod conditions;
mod general;
mod polynomial;
mod residuals;
mod search;
mod transfer;

use dashu::integer::UBig;

use super::cost::Cost;
use super::{Fraction, Problem, Query, Start};
use crate::rules::{Boundary, Rate, Structure};
use crate::{Control, Result};
use automaton::Language;
pub use general::Counter;

/// Other settlers, who must find nowhere to build.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Intruders {
    predators: bool,
    altruists: bool,
}

impl Intruders {
    /// `None` unless the query asks for counts.
    pub fn of(query: &Query) -> Option<Self> {
        match *query {
            Query::JammedCounts {
                predators,
                altruists,
            } => Some(Self {
                predators,
                altruists,
            }),
            _ => None,
        }
    }

    /// Whether one could build on the middle of five sites.
    fn can_build(self, [far_left, left, site, right, far_right]: [bool; 5]) -> bool {
        let gets_sun = !(left && right);
        let takes_sun = (far_left && left) || (right && far_right);
        !site && ((self.predators && gets_sun) || (self.altruists && !takes_sun))
    }
}

enum Method {
    Binomials,
    Automaton(Language),
    Search,
}

fn method(problem: &Problem, intruders: Intruders) -> Method {
    let (alone, beside, protects_neighbours) = match problem.rule.structure() {
        Structure::Cooperative([alone, beside, between]) if between.is_zero() => {
            (alone, beside, false)
        }
        Structure::Riviera { alone, beside } => (alone, beside, true),
        _ => return Method::Search,
    };
    let waits = |rate: &Rate| *rate == Rate::Infinitesimal;
    let is_growth_first = waits(&alone) && !waits(&beside) && !beside.is_zero();
    if problem.start != Start::Empty || alone.is_zero() || is_growth_first {
        return Method::Search;
    }
    let language = Language {
        may_touch: !beside.is_zero(),
        touches_last: waits(&beside) && !waits(&alone),
        protects_neighbours,
        intruders,
    };
    let is_plain = language.may_touch && !language.touches_last && !protects_neighbours;
    match is_plain && intruders == Intruders::default() {
        true => Method::Binomials,
        false => Method::Automaton(language),
    }
}

/// The counts for 0, 1, ... houses.
pub fn count(
    problem: &Problem,
    length: usize,
    intruders: Intruders,
    control: &Control,
) -> Result<Vec<Fraction>> {
    let counts = match method(problem, intruders) {
        Method::Binomials => binomials(length, problem.boundary, control)?,
        Method::Automaton(language) => language.count(length, problem.boundary, control)?,
        Method::Search => search::count(problem, length, intruders, control)?,
    };
    Ok(counts.into_iter().map(Fraction::whole).collect())
}

pub fn cost(problem: &Problem, length: usize, intruders: Intruders) -> Result<Cost> {
    let sites = length as f64;
    let table = Cost::of_results(sites / 4.0, sites / 2.0);
    Ok(match method(problem, intruders) {
        Method::Binomials => table + table,
        Method::Automaton(language) => table + language.cost(length, problem.boundary),
        Method::Search => search::cost(problem, length)?,
    })
}

/// Egoistic settlers reach every configuration without `00`, except that between houses one site stays
/// empty, and that open ends fill. The empty sites go into the slots between the houses.
fn binomials(length: usize, boundary: Boundary, control: &Control) -> Result<Vec<UBig>> {
    let mut counts = vec![UBig::ZERO; length + 1];
    counts[length] = UBig::from(boundary == Boundary::Open || length == 0);
    // C(slots - n, n) for n empty sites.
    let slots = match boundary {
        Boundary::Closed => length + 1,
        Boundary::Open => length.saturating_sub(1),
        Boundary::Ring => length,
    };
    let mut ways = UBig::ONE;
    for n in 1..=slots / 2 {
        control.check()?;
        ways = ways * (slots - 2 * n + 2) * (slots - 2 * n + 1) / n / (slots - n + 1);
        counts[length - n] = match boundary {
            Boundary::Ring => &ways * length / (length - n),
            _ => ways.clone(),
        };
    }
    Ok(counts)
}
