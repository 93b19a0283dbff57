//! The one-dimensional lattice: its samplers, and the tally of what they make.
//!
//! Every stretch of every sample is a fixed function of the key, so results cannot depend on how
//! the work is cut up. [`ChainSource`] picks the sampler from the structure of the rule.

mod choice;
mod clocks;
mod events;
mod fill_times;
mod fronts;
mod geometry;
mod lists;
mod moves;
mod oracle;
mod order;
mod peaks;
mod sampler;
mod source;
mod splitting;
mod system;
pub mod tally;
#[cfg(test)]
mod tests;
mod tile_cache;
mod worker;

pub use choice::Method;
pub use fronts::Fronts;
pub use oracle::oracle_history;
use sampler::Sampler;
pub use source::ChainSource;
pub use system::ChainSystem;
