//! A stretch of a sample as the time at which each site fills, and the houses that it starts with.

use std::ops::Range;

use super::ChainSystem;
use crate::bit_rows::BitRows;
use crate::random::{Clocks, Key};
use crate::run::{Initial, SpeciesCounts};
use crate::simd::vectorised_512;
use crate::{Control, Result, bits, memory};

/// With more times than this, searching them beats comparing each with every site.
pub const FEW_TIMES: usize = 64;

/// A snapshot shows the sites whose time is below its *threshold*. Starting houses are negative.
#[derive(Clone, Debug, Default)]
pub struct FillTimes {
    pub times: Vec<f64>,
    /// The move that filled each site.
    pub kinds: Vec<u8>,
    sample: u64,
    sites: Range<u64>,
}

impl FillTimes {
    /// Forgets what it held, and makes room for `count` sites.
    pub fn begin(&mut self, count: usize, control: &Control) -> Result<()> {
        self.sites = 0..0;
        memory::grow(&mut self.times, count, control)?;
        memory::grow(&mut self.kinds, count, control)
    }

    /// Declares what has been written.
    pub fn finish(&mut self, sample: u64, sites: Range<u64>) {
        (self.sample, self.sites) = (sample, sites);
    }

    pub fn holds(&self, sample: u64, sites: &Range<u64>) -> bool {
        self.sample == sample && self.sites.start <= sites.start && sites.end <= self.sites.end
    }

    fn indices(&self, sites: Range<u64>) -> Range<usize> {
        (sites.start - self.sites.start) as usize..(sites.end - self.sites.start) as usize
    }

    /// Writes `sites` to the start of each snapshot.
    pub fn paint(
        &self,
        sites: Range<u64>,
        thresholds: &[f64],
        snapshots: &mut BitRows,
        control: &Control,
    ) -> Result<()> {
        const PART: usize = 2048;
        let times = &self.times[self.indices(sites)];
        if thresholds.len() <= FEW_TIMES {
            for (index, part) in times.chunks(PART).enumerate() {
                control.check()?;
                for (row, &threshold) in thresholds.iter().enumerate() {
                    mark_below(part, threshold, &mut snapshots[row][index * PART / 64..]);
                }
            }
            return Ok(());
        }
        for row in 0..thresholds.len() {
            snapshots[row][..bits::words_for(times.len())].fill(0);
        }
        for (site, &time) in times.iter().enumerate() {
            control.check()?;
            let row = thresholds.partition_point(|&threshold| threshold <= time);
            if row < thresholds.len() {
                bits::fill(&mut snapshots[row], site, 1);
            }
        }
        snapshots.accumulate(control)
    }

    /// Counts each of `sites` that a move filled, at the first time that shows it.
    pub fn count_species(&self, sites: Range<u64>, thresholds: &[f64], counts: &mut SpeciesCounts) {
        let indices = self.indices(sites);
        for (&time, &kind) in self.times[indices.clone()].iter().zip(&self.kinds[indices]) {
            let row = thresholds.partition_point(|&threshold| threshold <= time);
            let counted = (row < thresholds.len()) & (time >= 0.0);
            counts.at[row.min(thresholds.len() - 1)][usize::from(kind)] += u64::from(counted);
        }
    }
}

vectorised_512! {
    fn mark_below(times: &[f64], threshold: f64, words: &mut [u64]) {
        for (word, times) in words.iter_mut().zip(times.chunks(64)) {
            let marks = (0u64..).zip(times).map(|(bit, &time)| u64::from(time < threshold) << bit);
            *word = marks.fold(0, |word, mark| word | mark);
        }
    }
}

/// Tells of any site of any sample whether it starts occupied.
#[derive(Clone, Debug)]
pub struct StartingHouses {
    initial: Initial,
    length: u64,
    marks: Clocks,
    /// The probability, in units of 2^-64.
    bound: u128,
}

impl StartingHouses {
    pub fn new(system: &ChainSystem, key: Key) -> Self {
        Self {
            initial: system.initial.clone(),
            length: system.length,
            marks: Clocks::new(key, 0),
            bound: (system.initial.probability() * (1u128 << 64) as f64) as u128,
        }
    }

    #[inline]
    pub fn has_house(&self, sample: u64, site: u64) -> bool {
        match &self.initial {
            Initial::Word(row) => bits::get(row, site as usize),
            Initial::Random(_) => {
                let counter = self.marks.counter(sample * self.length + site);
                u128::from(self.marks.word(counter)) < self.bound
            }
        }
    }
}
