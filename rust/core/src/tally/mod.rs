//! Integer counts of what samples contain. A tally knows no model.
//!
//! Counts are gathered in a [`Unit`], a part of the run that is independent of the other parts.
//! [`Tallies`] sums their first and second moments, from which errors follow. Everything is an
//! integer, so the order in which units are added cannot matter.

mod gaps;
mod observables;
mod runs;
mod stretch;
#[cfg(test)]
mod tests;
mod totals;
mod unit;
mod words;

pub use gaps::tally_patch;
pub use observables::{MAX_SPAN, Observables};
pub use runs::OpenRun;
pub use stretch::{Stretch, tally_stretch};
pub use totals::{Moments, Quantity, Tallies};
pub use unit::{Counts, Unit};
pub use words::tally_words;
