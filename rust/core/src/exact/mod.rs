//! Exact answers about the jammed state, in arbitrary precision.
//!
//! Throughout, `N` is the number of sites left empty. `docs/methods-exact.md` derives the methods.

mod circuit;
mod cost;
mod counts;
mod density;
mod elementary;
mod floats;
mod fraction;
mod integers;
mod moments;
mod peaks;
mod problem;
pub mod reference;
mod renyi;
mod solve;
#[cfg(test)]
mod tests;

pub use density::jamming_density;
pub use floats::{Decimal, MAX_DIGITS};
pub use fraction::Fraction;
pub use moments::{MAX_ORDER, fano_factors};
pub use peaks::{cumulants_per_site, pattern};
pub use problem::{Problem, Query, Start};
pub use renyi::renyi_constant;

#[allow(deprecated)]
pub use crate::released::exact::*;
