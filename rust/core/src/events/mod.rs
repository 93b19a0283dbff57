//! Samples any rule on a finite system that is held whole, one event after another.
//!
//! A *placement* is one move at one place. A geometry says what its placements are, as a
//! [`Process`], and the [`Scheduler`] decides which comes next.

mod clock;
mod levels;
mod scheduler;

pub use levels::Levels;
pub use scheduler::Scheduler;

use crate::{Control, Result};

/// The state of one sample. Placements are numbered, perhaps with gaps.
pub trait Process {
    /// One more than the highest number.
    fn placements(&self) -> usize;

    /// Whether a number stands for a placement.
    fn is_placement(&self, placement: u32) -> bool;

    /// Appends every placement whose sites are empty, and perhaps others.
    fn list_candidates(&self, list: &mut Vec<u32>, control: &Control) -> Result<()>;

    /// If the candidates are just the moves that are possible, and are found in bulk: what that
    /// costs, in failed tries, beside the cost for each one found.
    fn listing_cost(&self) -> Option<usize>;

    /// The index of its rate, among those that the [`Levels`] were made from.
    fn class(&self, placement: u32) -> usize;

    /// Makes the move.
    fn build(&mut self, placement: u32);

    /// Whether a move can raise another to a higher level.
    fn hastens(&self) -> bool;

    /// Visits every placement whose rate the move just made may have raised.
    fn for_each_hastened(&self, built: u32, visit: impl FnMut(u32));

    /// Hints that a placement will soon be tried. `stage` 0 comes well before stage 1.
    fn prefetch(&self, placement: u32, stage: u8);
}
