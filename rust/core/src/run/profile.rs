//! Counting how often each site is occupied.
//!
//! A site is 0 or 1 in each sample, and samples are independent, so the sum alone gives its error.
//! The profile therefore knows nothing of units, and a thread hands it over once.

use super::{Census, Request, Tallies};
use crate::simd::vectorised;
use crate::{Result, require};

/// The most sites in a system whose profile is wanted.
pub const MAX_PROFILE_SITES: u64 = 1_000_000;
/// The most sites times times in a profile.
pub const MAX_PROFILE_ROWS: u64 = 4_000_000;
/// A counter, and its entries in the tallies of a thread and of the run.
const BYTES_PER_ROW: f64 = 400.0;

/// For each time and site, the samples in which it was occupied. If the run asked for no profile,
/// it holds nothing and its methods do nothing.
#[derive(Clone, Debug)]
pub struct Profile {
    at: Vec<Vec<u64>>,
}

impl Profile {
    /// All zeros, for a system of so many sites.
    pub fn new(request: &Request, sites: u64) -> Result<Self> {
        if !request.profile {
            return Ok(Self { at: Vec::new() });
        }
        let times = request.times.count();
        require!(
            sites <= MAX_PROFILE_SITES && sites * times as u64 <= MAX_PROFILE_ROWS,
            "a profile may have {MAX_PROFILE_SITES} sites, and {MAX_PROFILE_ROWS} rows over all times; got {sites} sites at {times} times"
        );
        Ok(Self {
            at: vec![vec![0; sites as usize]; times],
        })
    }

    /// Whether the run asked for it.
    pub fn is_wanted(&self) -> bool {
        !self.at.is_empty()
    }

    /// The memory that it costs each thread.
    pub fn bytes(&self) -> f64 {
        BYTES_PER_ROW * self.at.iter().map(Vec::len).sum::<usize>() as f64
    }

    /// Counts a site as occupied in so many more samples.
    #[inline]
    pub fn add(&mut self, time: usize, site: usize, samples: u64) {
        if let Some(counts) = self.at.get_mut(time) {
            counts[site] += samples;
        }
    }

    /// Adds the first `sites` bits of `row`, which are the sites from `first` on of one sample.
    pub fn add_row(&mut self, time: usize, first: usize, row: &[u64], sites: usize) {
        if let Some(counts) = self.at.get_mut(time) {
            add_bits(row, &mut counts[first..first + sites]);
        }
    }

    /// Adds whole samples of at most 64 sites, one to a word.
    pub fn add_short_samples(&mut self, time: usize, words: &[u64]) {
        if let Some(counts) = self.at.get_mut(time) {
            add_columns(words, counts);
        }
    }

    /// Moves the counts into `tallies`. Call it from [`super::Worker::finish`].
    pub fn close(&mut self, tallies: &mut Tallies) {
        for (time, counts) in self.at.iter_mut().enumerate() {
            for (site, count) in (0..).zip(counts).filter(|(_, count)| **count > 0) {
                let entry = Census::Profile.entry(time, site);
                tallies.moments.entry(entry).or_default()[0] += u128::from(std::mem::take(count));
            }
        }
    }
}

vectorised! {
    fn add_bits(row: &[u64], counts: &mut [u64]) {
        for (word, counts) in row.iter().zip(counts.chunks_mut(64)) {
            for (bit, count) in counts.iter_mut().enumerate() {
                *count += word >> bit & 1;
            }
        }
    }
}

vectorised! {
    fn add_columns(words: &[u64], counts: &mut [u64]) {
        for (bit, count) in counts.iter_mut().enumerate() {
            *count += words.iter().map(|word| word >> bit & 1).sum::<u64>();
        }
    }
}
