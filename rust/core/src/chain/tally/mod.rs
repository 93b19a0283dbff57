//! Counting in samples of a chain. A tally knows no model.

mod runs;
mod short_samples;
mod stretch;
#[cfg(test)]
mod tests;

pub use runs::OpenRun;
pub use short_samples::tally_short_samples;
pub use stretch::{Stretch, tally_stretch};
