//! How a run is cut into units, for errors, and into pieces, for threads and machines.
//!
//! The cut depends on the system and the number of samples alone. With many samples, a unit is a
//! batch of them. With few long ones it is a block, so much longer than any correlation that
//! blocks are independent to about a percent in variance.

use std::ops::Range;

use crate::{Result, require};

/// The most sites in a run, over all its samples. Counts of sites then fit in 64 bits.
pub const MAX_TOTAL_SITES: u64 = 4_000_000_000_000_000_000;
/// With this many units, an error is itself known to 3%.
pub(crate) const WANTED_UNITS: u64 = 512;
/// Fewer samples than this are cut into blocks.
pub(crate) const ENOUGH_SAMPLES: u64 = 32;
const BLOCK_IN_CORRELATION_LENGTHS: f64 = 128.0;
/// Keeps a piece to a fraction of a second.
pub(crate) const LONGEST_UNIT: u64 = 1 << 22;
/// Keeps the cost of reaching a piece small beside that of sampling it.
const SHORTEST_PIECE: u64 = 1 << 18;

/// Some whole units: all of several samples, or some blocks of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    /// The samples.
    pub samples: Range<u64>,
    /// The sites of each; on a grid, the numbers of its units.
    pub sites: Range<u64>,
}

/// The cut of one run.
#[derive(Clone, Debug)]
pub struct Plan {
    length: u64,
    samples: u64,
    block: Option<u64>,
    samples_per_piece: u64,
    /// What [`Piece::sites`] counts up to.
    positions: u64,
    positions_per_piece: u64,
}

impl Plan {
    /// `correlation_length` is infinite if blocks would not be alike or not independent.
    pub fn new(length: u64, samples: u64, correlation_length: f64, is_local: bool) -> Result<Self> {
        Self::check_size(length, samples)?;
        let power_below = |limit: u64| 1 << limit.max(1).ilog2();
        let shortest = (BLOCK_IN_CORRELATION_LENGTHS * correlation_length.max(2.0)) as u64;
        let shortest = shortest.checked_next_power_of_two().unwrap_or(u64::MAX);
        let block = (shortest <= length / 2 && (samples < ENOUGH_SAMPLES || length > LONGEST_UNIT))
            .then(|| {
                power_below(
                    (length * samples / WANTED_UNITS)
                        .min(LONGEST_UNIT)
                        .min(length / 2),
                )
                .max(shortest)
            });
        let samples_per_piece = match block {
            Some(_) => 1,
            None => Self::samples_per_batch(length, samples),
        };
        let positions_per_piece = block
            .filter(|_| is_local)
            .map_or(length, |block| block.max(SHORTEST_PIECE).min(length));
        Ok(Self {
            length,
            samples,
            block,
            samples_per_piece,
            positions: length,
            positions_per_piece,
        })
    }

    /// A cut into pieces of `[samples, units]`, for a geometry that lays out the `units` of a sample.
    /// `side` is what [`Self::block`] reports.
    pub(crate) fn of_units(
        length: u64,
        samples: u64,
        units: u64,
        side: Option<u64>,
        piece: [u64; 2],
    ) -> Self {
        Self {
            length,
            samples,
            block: side,
            samples_per_piece: piece[0],
            positions: units,
            positions_per_piece: piece[1].clamp(1, units),
        }
    }

    /// Refuses a run whose counts could overflow.
    pub(crate) fn check_size(length: u64, samples: u64) -> Result<()> {
        require!(
            samples >= 1
                && length
                    .checked_mul(samples)
                    .is_some_and(|sites| sites <= MAX_TOTAL_SITES),
            "length times samples must be from 1 to {MAX_TOTAL_SITES:e}, got {length} × {samples}"
        );
        Ok(())
    }

    /// The samples in a unit, when units are not blocks.
    pub(crate) fn samples_per_batch(length: u64, samples: u64) -> u64 {
        (samples / WANTED_UNITS).min(LONGEST_UNIT / length).max(1)
    }

    /// The sites in a sample.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// The sites in a block, if units are blocks. It is a power of two. On a grid it is the
    /// shortest side along which a block is cut.
    pub fn block(&self) -> Option<u64> {
        self.block
    }

    /// The index of the block that holds a site. A sample without blocks is one.
    pub fn block_of(&self, site: u64) -> u64 {
        self.block.map_or(0, |block| {
            (site >> block.ilog2()).min((self.length >> block.ilog2()) - 1)
        })
    }

    /// The sites of a block.
    pub fn block_sites(&self, index: u64) -> Range<u64> {
        part(index, self.block.unwrap_or(self.length), self.length)
    }

    fn pieces_per_sample(&self) -> u64 {
        self.positions / self.positions_per_piece
    }

    /// The number of pieces.
    pub fn pieces(&self) -> u64 {
        self.samples.div_ceil(self.samples_per_piece) * self.pieces_per_sample()
    }

    /// One piece.
    pub fn piece(&self, index: u64) -> Piece {
        let first = index / self.pieces_per_sample() * self.samples_per_piece;
        Piece {
            samples: first..self.samples.min(first + self.samples_per_piece),
            sites: part(
                index % self.pieces_per_sample(),
                self.positions_per_piece,
                self.positions,
            ),
        }
    }
}

/// The last part takes the remainder too, so that none is short.
fn part(index: u64, size: u64, total: u64) -> Range<u64> {
    index * size..if index + 1 == total / size {
        total
    } else {
        (index + 1) * size
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn pieces_tile_the_run_in_whole_blocks(
            length in (0..26u32).prop_flat_map(|bits| 1u64 << bits..2 << bits),
            samples in prop_oneof![1..40u64, 1..3000u64],
            correlation in prop_oneof![1.0..1e4, Just(f64::INFINITY)],
            is_local: bool,
        ) {
            let plan = Plan::new(length, samples, correlation, is_local).unwrap();
            let mut next = (0, 0);
            for Piece { samples, sites } in (0..plan.pieces()).map(|index| plan.piece(index)) {
                prop_assert_eq!((samples.start, sites.start), next);
                prop_assert_eq!(plan.block_sites(plan.block_of(sites.start)).start, sites.start);
                prop_assert_eq!(plan.block_sites(plan.block_of(sites.end - 1)).end, sites.end);
                next = if sites.end == length { (samples.end, 0) } else { (samples.start, sites.end) };
            }
            prop_assert_eq!(next, (samples, 0));
            prop_assert!(plan.block.is_none_or(|block| block as f64 >= 127.0 * correlation));
        }
    }
}
