//! One-dimensional random sequential adsorption: rules, samplers, tallies and exact solvers.

pub mod control;
pub mod error;
pub mod exact;
pub mod rules;

pub use control::Control;
pub use error::{Error, Result};
