//! One-dimensional random sequential adsorption: rules, samplers, tallies and exact solvers.

pub mod bits;
pub mod control;
pub mod error;
pub mod exact;
pub mod line;
mod memory;
pub mod random;
pub mod rules;
pub mod sample;
pub mod simd;
pub mod simulate;
pub mod tally;
#[cfg(test)]
mod testing;

pub use control::Control;
pub use error::{Error, Result};
