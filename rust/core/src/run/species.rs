//! Counting objects of each kind.

use super::{Census, Request, Tallies};

/// The counts of each species in one unit, at every time. It goes beside a [`super::Unit`].
#[derive(Clone, Debug)]
pub struct SpeciesCounts {
    /// By time and species; see [`Census::Species`]. The rows are empty if none are wanted.
    pub at: Vec<Vec<u64>>,
}

impl SpeciesCounts {
    /// All zeros, for a geometry with so many species.
    pub fn new(request: &Request, species: usize) -> Self {
        let row = vec![0; if request.species { species } else { 0 }];
        Self {
            at: vec![row; request.times.count()],
        }
    }

    /// Whether the run asked for species.
    pub fn is_wanted(&self) -> bool {
        !self.at[0].is_empty()
    }

    /// For callers that count an object only at the first time that shows it.
    pub fn sum_changes(&mut self) {
        for time in 1..self.at.len() {
            let (earlier, later) = self.at.split_at_mut(time);
            for (sum, before) in later[0].iter_mut().zip(&earlier[time - 1]) {
                *sum += before;
            }
        }
    }

    /// Records what the error of a weighted sum of species needs. Call it before [`Self::close`].
    pub fn record_pairs(&self, sites: u64, tallies: &mut Tallies) {
        for (time, counts) in self.at.iter().enumerate() {
            let pairs = (0..counts.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
            for (key, (i, j)) in (0..).zip(pairs) {
                let entry = Census::SpeciesPairs.entry(time, key);
                tallies.add_count(entry, counts[i], sites, counts[j]);
            }
        }
    }

    /// Moves the counts into `tallies`. Call it with every [`super::Unit::close`].
    pub fn close(&mut self, sites: u64, tallies: &mut Tallies) {
        for (time, counts) in self.at.iter_mut().enumerate() {
            for (key, count) in (0..).zip(counts) {
                let entry = Census::Species.entry(time, key);
                tallies.add_count(entry, std::mem::take(count), sites, 0);
            }
        }
    }
}
