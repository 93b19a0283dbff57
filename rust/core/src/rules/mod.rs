//! What the models are. Nothing here samples or solves them.

mod boundary;
mod chain;
mod line;
mod rate;
mod voids;
mod window;

pub use boundary::Boundary;
pub use chain::{MAX_KMER, Rule, Structure};
pub(crate) use line::Room;
pub use rate::Rate;
pub(crate) use rate::{check_simulated_rates, rate_range};
pub use voids::{Shielding, VoidRule};
pub use window::{MAX_REACH, WindowRule};
