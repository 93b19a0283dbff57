//! Samples any rule on a finite system that is held whole, one event after another.
//!
//! A *placement* is one move at one place. A geometry says what its placements are, as a
//! [`Process`], and the [`Scheduler`] decides which comes next.

mod rate_classes;
mod rate_lists;
mod scheduler;

pub use rate_classes::{Kind, RateClasses};
pub use rate_lists::{RateLists, SPARE_ENTRIES};
pub use scheduler::{BYTES_PER_PLACEMENT, Scheduler};

use crate::{Control, Result};

/// The state of one sample. Placements are numbered, perhaps with gaps.
pub trait Process {
    /// One more than the highest number.
    fn placements(&self) -> usize;

    /// Whether a number stands for a placement.
    fn is_placement(&self, placement: u32) -> bool;

    /// The most sites that one move fills.
    fn footprint(&self) -> usize;

    /// Appends every placement that is not dead, and perhaps others.
    fn list_candidates(&self, list: &mut Vec<u32>, control: &Control) -> Result<()>;

    /// Its index into [`RateClasses::kinds`].
    fn class(&self, placement: u32) -> usize;

    /// Makes the move, which is then dead.
    fn build(&mut self, placement: u32);

    /// Appends every placement whose rate the move just made may have raised.
    fn list_hastened(&self, built: u32, list: &mut Vec<u32>);

    /// Hints that a placement will soon be tried. `stage` 0 comes well before stage 1.
    fn prefetch(&self, placement: u32, stage: u8);
}
