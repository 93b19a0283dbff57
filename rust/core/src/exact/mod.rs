//! Exact answers about the jammed state, in arbitrary precision.
//!
//! Throughout, `N` is the number of sites left empty. `docs/methods-exact.md` derives the methods.

mod circuit;
mod cost;
mod counts;
mod density;
mod elementary;
mod finite;
mod floats;
mod fraction;
mod integers;
mod moments;
mod network;
mod peaks;
mod problem;
pub mod reference;
mod renyi;
mod series;
mod solve;
#[cfg(test)]
mod tests;
mod threads;

pub use density::{jamming_bounds, jamming_density, jamming_density_of};
pub use finite::{FiniteSystem, Question, Space};
pub use floats::{Decimal, MAX_DIGITS};
pub use fraction::Fraction;
pub use moments::{MAX_ORDER, fano_factors};
pub use peaks::{cumulants_per_site, pattern};
pub use problem::{Problem, Query, Start};
pub use renyi::renyi_constant;
pub use series::{MAX_SERIES_ORDER, Series};

#[allow(deprecated)]
pub use crate::released::exact::*;
