//! The counts of one independent part of a run.

use rustc_hash::FxHashMap;

use super::{Observables, Quantity, Tallies};

/// Runs shorter than this are counted in an array.
const SHORT_RUNS: usize = 64;

/// A histogram of run lengths.
#[derive(Clone, Debug)]
pub struct RunLengths {
    short: [u64; SHORT_RUNS],
    long: FxHashMap<u64, u64>,
}

impl RunLengths {
    /// Counts `runs` more runs of this length.
    #[inline]
    pub fn add(&mut self, length: u64, runs: u64) {
        if length < SHORT_RUNS as u64 {
            self.short[length as usize] += runs;
        } else {
            *self.long.entry(length).or_default() += runs;
        }
    }

    fn drain(&mut self) -> impl Iterator<Item = (u64, u64)> {
        (0..)
            .zip(self.short.iter_mut().map(std::mem::take))
            .chain(self.long.drain())
    }
}

/// The counts at one time.
#[derive(Clone, Debug)]
pub struct Counts {
    /// Occupied sites.
    pub houses: u64,
    /// Runs of empty sites, and of houses.
    pub runs: [RunLengths; 2],
    /// For each distance: the pairs with two houses, and the houses at either end of any pair.
    pub pairs: Vec<[u64; 2]>,
    /// Matches of each pattern.
    pub patterns: Vec<u64>,
    /// Gaps in each bin.
    pub gaps: Vec<u64>,
}

/// The counts at every time.
#[derive(Clone, Debug)]
pub struct Unit {
    /// One for each time.
    pub at: Vec<Counts>,
}

impl Counts {
    /// All zeros.
    pub fn new(observables: &Observables) -> Self {
        let runs = RunLengths {
            short: [0; SHORT_RUNS],
            long: FxHashMap::default(),
        };
        Self {
            houses: 0,
            runs: [runs.clone(), runs],
            pairs: vec![[0; 2]; observables.distances],
            patterns: vec![0; observables.patterns.len()],
            gaps: vec![0; observables.gap_edges.len().saturating_sub(1)],
        }
    }

    /// Moves the counts of a unit of `sites` sites at one time into `tallies`.
    pub(crate) fn close(&mut self, time: usize, sites: u64, tallies: &mut Tallies) {
        use std::mem::take;
        let mut add = |quantity, key, count, partner| {
            tallies.add_count((time as u32, quantity, key), count, sites, partner);
        };
        add(Quantity::Houses, 0, take(&mut self.houses), 0);
        for (quantity, runs) in [Quantity::Voids, Quantity::Clusters]
            .into_iter()
            .zip(&mut self.runs)
        {
            runs.drain()
                .for_each(|(length, count)| add(quantity, length, count, 0));
        }
        for (distance, [pairs, ends]) in (0..).zip(self.pairs.iter_mut().map(take)) {
            add(Quantity::Pairs, distance, pairs, ends);
            add(Quantity::PairEnds, distance, ends, 0);
        }
        for (quantity, list) in [
            (Quantity::Patterns, &mut self.patterns),
            (Quantity::Gaps, &mut self.gaps),
        ] {
            (0..)
                .zip(list)
                .for_each(|(key, count)| add(quantity, key, take(count), 0));
        }
    }
}

impl Unit {
    /// All zeros.
    pub fn new(observables: &Observables, times: usize) -> Self {
        Self {
            at: vec![Counts::new(observables); times],
        }
    }

    /// Moves the counts, which came from `sites` sites, into `tallies`.
    pub fn close(&mut self, sites: u64, tallies: &mut Tallies) {
        tallies.add_unit(sites);
        for (time, counts) in self.at.iter_mut().enumerate() {
            counts.close(time, sites, tallies);
        }
    }
}
