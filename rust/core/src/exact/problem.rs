//! Finite systems, and the questions that they answer.

use dashu::rational::RBig;

use crate::rules::{Boundary, Rule};

/// The state at time 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Start {
    /// No houses.
    Empty,
    /// These sites are occupied.
    Word(Vec<bool>),
    /// Each site is occupied with this probability.
    Random(RBig),
}

/// A question with rational answers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Query {
    /// `E[N]`.
    Mean,
    /// `E[z^N]`.
    Pgf(RBig),
    /// The probability of the largest possible `N`.
    Sparsest,
    /// The probability of the smallest possible `N`.
    Densest,
    /// The probabilities of `N = 0, 1, ...`, up to the largest possible.
    Distribution,
    /// The cumulants of `N` from order 1 to this one.
    Cumulants(usize),
    /// The probability of ending in this configuration.
    Configuration(Vec<bool>),
    /// The numbers of reachable jammed configurations with 0, 1, ... houses.
    JammedCounts {
        /// Count only configurations in which no empty site has an empty neighbour.
        predators: bool,
        /// Count only configurations in which a new house would always take another's last sunlight.
        altruists: bool,
    },
}

/// A lattice model on a finite system, of a length still to be given.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The dynamics.
    pub rule: Rule,
    /// What lies beyond the ends.
    pub boundary: Boundary,
    /// The state at time 0.
    pub start: Start,
}
