//! Whole trajectories of rules with one rate under which a blocked placement stays blocked.
//!
//! Only a placement's first attempt counts, so each gets one uniform number: the fraction of all
//! placements that have been tried when it is. The outcome is a local function of those numbers,
//! which is worked out for 64 sites to a word on a strip, or for 64 samples of a small grid.

mod compare;
mod conflicts;
mod numbers;
mod planes;
mod relax;
mod solver;
mod strip;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use self::conflicts::Conflicts;
use self::numbers::{BAND_ROWS, FULL_SCALE};
use self::solver::Solver;
use super::region::{Layout, Region};
use super::sampler::{Sampler, Snapshot, Visit};
use super::{Grid, GridSystem};
use crate::bit_rows::BitRows;
use crate::run::Request;
use crate::simd::vectorised;
use crate::sort::sort_by_key;
use crate::{Control, Result, bits, memory};

/// Up to this many sites, or below this many columns, rows would fill too little of their words.
const SMALL_GRID: u64 = 1 << 15;
const NARROW_GRID: i64 = 16;
/// The words in a plane of a strip. All its planes then stay in the second-level cache.
const PLANE_WORDS: i64 = 4096;

#[derive(Clone, Debug)]
pub struct OrderSampler {
    grid: Grid,
    solver: Solver,
    /// The number reached at each time.
    bounds: Vec<u128>,
    with_species: bool,
    /// One plane of a region, before it is taken apart into samples.
    interleaved: BitRows,
    snapshots: BitRows,
}

impl OrderSampler {
    /// `conflicts` must be those of the system's rule.
    pub fn new(system: &GridSystem, conflicts: Conflicts, request: &Request) -> Self {
        let is_small = system.grid.sites() <= SMALL_GRID || system.grid.shape()[2] < NARROW_GRID;
        Self::with_group(system, conflicts, request, if is_small { 64 } else { 1 })
    }

    /// With 1 or 64 samples in each word.
    pub fn with_group(
        system: &GridSystem,
        conflicts: Conflicts,
        request: &Request,
        samples: i64,
    ) -> Self {
        let bound = |time: &f64| {
            let scale = |fraction: f64| (fraction * FULL_SCALE as f64) as u128;
            let (tried, untried) = (
                -libm::expm1(-conflicts.rate * time),
                libm::exp(-conflicts.rate * time),
            );
            // Whichever is smaller has more correct digits.
            if tried < 0.5 {
                scale(tried)
            } else {
                FULL_SCALE - scale(untried)
            }
        };
        Self {
            grid: system.grid,
            bounds: request.times.values().iter().map(bound).collect(),
            solver: Solver::new(
                system,
                conflicts,
                samples,
                !request.times.only_jammed(),
                request.key.for_sampler("grid order"),
            ),
            with_species: request.species,
            interleaved: BitRows::default(),
            snapshots: BitRows::default(),
        }
    }

    fn attempt_time(&self, number: u128) -> f64 {
        let (tried, untried) = (
            number as f64 / FULL_SCALE as f64,
            (FULL_SCALE - number) as f64 / FULL_SCALE as f64,
        );
        -(if tried < 0.5 {
            libm::log1p(-tried)
        } else {
            libm::log(untried)
        }) / self.solver.conflicts.rate
    }

    /// Copies a region of these planes to the snapshots, where each sample has a row for each plane.
    fn take_snapshots(
        &mut self,
        region: &Region,
        planes: &[usize],
        control: &Control,
    ) -> Result<()> {
        let (strip, samples, sites) = (
            &self.solver.strip,
            self.solver.samples,
            region.sites() as usize,
        );
        let layout = Layout::new(region.clone(), samples);
        self.snapshots
            .reshape(samples as usize * planes.len(), sites, control)?;
        for (index, &plane) in planes.iter().enumerate() {
            let source = (&strip.layout, strip.plane(plane));
            if samples == 1 {
                layout.copy(&mut self.snapshots[index], source, strip.periods);
            } else {
                self.interleaved
                    .reshape(1, 64 * sites.next_multiple_of(64), control)?;
                layout.copy(&mut self.interleaved[0], source, strip.periods);
                separate_samples(
                    &mut self.interleaved[0],
                    &mut self.snapshots,
                    index,
                    planes.len(),
                );
            }
        }
        Ok(())
    }
}

impl Sampler for OrderSampler {
    fn group(&self) -> u64 {
        self.solver.samples as u64
    }

    fn largest_region(&self) -> Option<[i64; 3]> {
        let [layers, rows, columns] = self.grid.shape();
        // Sides are many margins long, whatever the reach.
        let scale = (self
            .solver
            .conflicts
            .reach
            .iter()
            .fold(2, |most, &reach| most.max(reach))
            + 1)
            / 2;
        let side = if layers > 1 {
            8 * BAND_ROWS
        } else {
            14 * BAND_ROWS * scale
        };
        let [layers, rows] = [layers.min(side), rows.min(side)];
        Some(match self.solver.samples {
            _ if self.grid.sites() <= SMALL_GRID => self.grid.shape(),
            1 => [
                layers,
                rows,
                64 * ((PLANE_WORDS / (layers * rows)).clamp(16, 1024) / 16 * 16 - 1),
            ],
            _ => [layers, rows, columns],
        })
    }

    fn bytes_needed(&self, extent: [i64; 3]) -> f64 {
        self.solver.bytes_needed(extent)
    }

    fn paint(
        &mut self,
        samples: Range<u64>,
        regions: &[Region],
        control: &Control,
        visit: Visit<'_>,
    ) -> Result<()> {
        let group = self.group();
        let species = if self.with_species {
            self.solver.conflicts.species.len()
        } else {
            0
        };
        for (index, region) in regions.iter().enumerate() {
            self.solver.solve(samples.start / group, region, control)?;
            for time in 0..self.bounds.len() {
                control.check()?;
                let [houses, anchors] = self.solver.build_until(self.bounds[time]);
                let planes = Vec::from_iter([houses].into_iter().chain(anchors..anchors + species));
                self.take_snapshots(region, &planes, control)?;
                for sample in samples.clone() {
                    let first_row = (sample % group) as usize * planes.len();
                    visit(Snapshot {
                        sample,
                        region: index,
                        time,
                        rows: &self.snapshots,
                        first_row,
                    })?;
                }
            }
        }
        Ok(())
    }

    fn history(&mut self, sample: u64, control: &Control) -> Result<Vec<(f64, u64)>> {
        let (grid, group, mut events) = (self.grid, self.group(), Vec::new());
        memory::reserve(&mut events, grid.sites() as usize)?;
        for region in grid
            .region()
            .parts(self.largest_region().unwrap_or(grid.shape()))
        {
            self.solver.solve(sample / group, &region, control)?;
            let [at_start, _] = self.solver.build_until(0);
            let Solver {
                strip,
                planes,
                numbers,
                conflicts,
                ..
            } = &self.solver;
            for site in region.coordinates() {
                control.check()?;
                let bit = strip.layout.position(site) + (sample % group) as usize;
                if bits::get(strip.plane(at_start), bit) {
                    events.push((0.0, grid.index(site)));
                }
                for (index, species) in conflicts.species.iter().enumerate() {
                    if bits::get(strip.plane(planes.sure + index), bit) {
                        let time = self.attempt_time(numbers.number(strip, index, bit));
                        events.extend(
                            grid.covered(site, &species.fills)
                                .map(|filled| (time, filled)),
                        );
                    }
                }
            }
        }
        sort_by_key(events, control)
    }
}

vectorised! {
    /// Turns a word for each site into a row for each sample: row `first`, and every `step`th after.
    fn separate_samples(words: &mut [u64], rows: &mut BitRows, first: usize, step: usize) {
        let blocks = words.as_chunks_mut::<64>().0;
        for block in &mut *blocks {
            swap_corners::<32>(block);
            swap_corners::<16>(block);
            swap_corners::<8>(block);
            swap_corners::<4>(block);
            swap_corners::<2>(block);
            swap_corners::<1>(block);
        }
        for sample in 0..64 {
            let row = rows[first + sample * step].iter_mut();
            row.zip(&*blocks).for_each(|(word, block)| *word = block[sample]);
        }
    }
}

/// One step of transposing a matrix of bits: in each square of side `2 * SIDE`, the two corners off
/// the diagonal change places.
#[inline(always)]
fn swap_corners<const SIDE: usize>(block: &mut [u64; 64]) {
    let low_halves = u64::MAX / ((1 << SIDE) + 1);
    for square in block.chunks_exact_mut(2 * SIDE) {
        for row in 0..SIDE {
            let differences = (square[row] >> SIDE ^ square[row + SIDE]) & low_halves;
            square[row] ^= differences << SIDE;
            square[row + SIDE] ^= differences;
        }
    }
}
