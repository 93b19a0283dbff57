//! What the models are. Nothing here samples or solves them.

mod boundary;
mod lattice;
mod rate;
mod window;

pub use boundary::Boundary;
pub use lattice::{MAX_KMER, Rule, Structure};
pub use rate::Rate;
pub use window::{MAX_REACH, WindowRule};
