//! How a run on a grid is cut into units, for errors, and into pieces.
//!
//! With many small samples a unit is a batch of them. Otherwise it is made of blocks: boxes so much
//! wider than any correlation that they are independent to a few percent in variance. On a torus a
//! unit is one block. A block at an edge has another mean, which would pass for noise, so there a
//! unit is a wrapped diagonal of blocks, and each has the same share of every edge.

use super::region::Region;
use super::{Grid, GridSystem};
use crate::run::{ENOUGH_SAMPLES, LONGEST_UNIT, Plan, WANTED_UNITS};

/// The shortest side of a block, in correlation lengths, in spans of pairs and in spans of patterns.
const SIDE_IN_CORRELATION_LENGTHS: f64 = 20.0;
const SIDE_IN_SPANS: [i64; 2] = [8, 16];
/// Long sides are multiples of these, which suits the random numbers and the words.
const SIDE_STEPS: [i64; 3] = [16, 16, 64];
/// A grid with edges is cut only across its length if that is so many times its width.
pub const LONG_STRIP: i64 = 64;
/// Keeps the cost of reaching a piece small beside that of sampling it.
const SHORTEST_PIECE: u64 = 1 << 21;

#[derive(Clone, Debug)]
pub struct Blocks {
    grid: Grid,
    /// Along each axis.
    counts: [i64; 3],
    /// If units are diagonals: their number, and an axis whose count it divides.
    diagonals: Option<(i64, usize)>,
    pub samples: u64,
    pub samples_per_unit: u64,
}

impl Blocks {
    /// `largest` is the sampler's largest region, and `spans` those of the tally, or `None` if it
    /// needs whole samples.
    pub fn new(
        system: &GridSystem,
        samples: u64,
        largest: Option<[i64; 3]>,
        spans: Option<[[i64; 2]; 3]>,
    ) -> Self {
        let (grid, shape) = (system.grid, system.grid.shape());
        let mut blocks = Self {
            grid,
            counts: [1; 3],
            diagonals: None,
            samples,
            samples_per_unit: 1,
        };
        let must_share = largest.is_some() && grid.sites() > LONGEST_UNIT;
        if let Some(spans) = spans.filter(|_| samples < ENOUGH_SAMPLES || must_share) {
            let correlated =
                (SIDE_IN_CORRELATION_LENGTHS * system.block_correlation_length()) as i64;
            let most = std::array::from_fn(|axis| {
                let shortest = (0..2).fold(correlated, |side, kind| {
                    side.max(SIDE_IN_SPANS[kind] * spans[axis][kind])
                });
                (shape[axis] / shortest).max(1)
            });
            let largest = largest.unwrap_or(shape);
            blocks.counts =
                std::array::from_fn(|axis| ((shape[axis] - 1) / largest[axis] + 1).min(most[axis]));
            blocks.refine(most);
        }
        if blocks.units() == 1 {
            blocks.samples_per_unit = 1 << Plan::samples_per_batch(grid.sites(), samples).ilog2();
        }
        blocks
    }

    /// Cuts finer, into at most `most` blocks along each axis, until there are enough units.
    fn refine(&mut self, mut most: [i64; 3]) {
        let (shape, mut axes) = (self.grid.shape(), [0, 1, 2]);
        axes.sort_by_key(|&axis| (most[axis], axis));
        let [third, second, first] = axes;
        // A long strip has more cross-sections than diagonals. Its ends, if any, hardly count.
        let has_edges = [second, third]
            .iter()
            .any(|&axis| most[axis] > 1 && !self.grid.is_ring(axis));
        let is_strip = match self.grid.is_ring(first) {
            true => has_edges && most[first] >= 2 * most[second],
            false => shape[first] / LONG_STRIP >= shape[second].max(shape[third]),
        };
        for axis in [second, third].into_iter().filter(|_| is_strip) {
            (self.counts[axis], most[axis]) = (1, 1);
        }
        // Margins cost much more in three dimensions, so there fewer units must do.
        let wanted = if shape[0] > 1 {
            WANTED_UNITS / 8
        } else {
            WANTED_UNITS
        };
        while self.units().saturating_mul(self.samples) < wanted
            && let Some(axis) = (0..3)
                .filter(|&axis| self.counts[axis] < most[axis])
                .max_by_key(|&axis| shape[axis] / self.counts[axis])
        {
            self.counts[axis] = most[axis].min(2 * self.counts[axis]);
        }
        if most[second] > 1 && (0..3).any(|axis| self.counts[axis] > 1 && !self.grid.is_ring(axis))
        {
            let enough = ENOUGH_SAMPLES.div_ceil(self.samples) as i64;
            let diagonals = self.counts[first]
                .min(self.counts[second])
                .max(enough)
                .min(most[second]);
            for axis in [first, second] {
                self.counts[axis] = ((self.counts[axis] - 1) / diagonals + 1)
                    .min(most[axis] / diagonals)
                    * diagonals;
            }
            self.diagonals = Some((diagonals, first));
        }
    }

    /// The units in a sample.
    pub fn units(&self) -> u64 {
        self.diagonals
            .map_or(self.counts.iter().product(), |diagonals| diagonals.0) as u64
    }

    /// Where block number `index` starts along an axis.
    fn edge(&self, axis: usize, index: i64) -> i64 {
        let (length, count, step) = (self.grid.shape()[axis], self.counts[axis], SIDE_STEPS[axis]);
        let edge = (i128::from(index) * i128::from(length) / i128::from(count)) as i64;
        if index < count && length / count >= 8 * step {
            edge / step * step
        } else {
            edge
        }
    }

    /// The blocks of a unit.
    pub fn regions(&self, unit: u64) -> Vec<Region> {
        let (unit, [_, rows, columns]) = (unit as i64, self.counts);
        let region = |index: [i64; 3]| {
            Region::from_fn(|axis| self.edge(axis, index[axis])..self.edge(axis, index[axis] + 1))
        };
        let Some((diagonals, axis)) = self.diagonals else {
            return vec![region([
                unit / columns / rows,
                unit / columns % rows,
                unit % columns,
            ])];
        };
        let all = Region::from_fn(|axis| 0..self.counts[axis]);
        let on_diagonal = |mut index: [i64; 3]| {
            index[axis] *= diagonals;
            index[axis] += (unit - index.iter().sum::<i64>()).rem_euclid(diagonals);
            region(index)
        };
        all.with(axis, 0..self.counts[axis] / diagonals)
            .coordinates()
            .map(on_diagonal)
            .collect()
    }

    /// The pieces, for a sampler that makes `group` samples together, and any region alone if `is_local`.
    pub fn plan(&self, group: u64, is_local: bool) -> Plan {
        let (sites, units) = (self.grid.sites(), self.units());
        let cut_axes = (0..3).filter(|&axis| self.counts[axis] > 1 && units > 1);
        let side = cut_axes
            .map(|axis| (self.grid.shape()[axis] / self.counts[axis]) as u64)
            .min();
        let units_per_piece = if is_local {
            SHORTEST_PIECE / group / (sites / units)
        } else {
            units
        };
        Plan::of_units(
            sites,
            self.samples,
            units,
            side,
            [self.samples_per_unit.max(group), units_per_piece],
        )
    }
}
