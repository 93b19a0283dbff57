//! Sums over units. With at most [`super::MAX_TOTAL_SITES`] sites, none can overflow.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

/// A kind of count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantity {
    /// Houses; the key is 0.
    Houses,
    /// Runs of empty sites, by length.
    Voids,
    /// Runs of houses, by length.
    Clusters,
    /// Pairs of houses, by distance.
    Pairs,
    /// Houses at either end of a pair of sites, by distance.
    PairEnds,
    /// Matches, by the pattern's index.
    Patterns,
    /// Gaps on the line, by the bin's index.
    Gaps,
}

impl Quantity {
    /// Each quantity and its name in saved runs.
    pub const NAMES: [(Self, &str); 7] = [
        (Self::Houses, "houses"),
        (Self::Voids, "voids"),
        (Self::Clusters, "clusters"),
        (Self::Pairs, "pairs"),
        (Self::PairEnds, "pair_ends"),
        (Self::Patterns, "patterns"),
        (Self::Gaps, "gaps"),
    ];
}

/// Sums of a count x: of x, of x², of x times the unit's sites, and, for pairs, of x times the
/// pair ends at the same distance.
pub type Moments = [u128; 4];

/// Everything that a run remembers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tallies {
    /// The number of units, and the sums of their sites and of the squares of those.
    pub units: [u128; 3],
    /// By time index, quantity and key. Counts that were always zero are absent.
    pub moments: FxHashMap<(u32, Quantity, u64), Moments>,
    /// By time index and number of houses: how many samples had that many.
    pub samples: FxHashMap<(u32, u64), u64>,
    /// The samples seen only in part.
    pub unfinished: FxHashMap<u64, Unfinished>,
}

/// The sites seen of a sample, and the houses among them at each time.
pub type Unfinished = (u64, Vec<u64>);

fn add_all<const N: usize>(sums: &mut [u128; N], terms: [u128; N]) {
    sums.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum += term);
}

impl Tallies {
    pub(crate) fn add_unit(&mut self, sites: u64) {
        add_all(&mut self.units, [1, sites.into(), u128::from(sites).pow(2)]);
    }

    pub(crate) fn add_count(
        &mut self,
        name: (u32, Quantity, u64),
        count: u64,
        sites: u64,
        partner: u64,
    ) {
        if count > 0 {
            let terms =
                [1, count, sites, partner].map(|factor| u128::from(count) * u128::from(factor));
            add_all(self.moments.entry(name).or_default(), terms);
        }
    }

    /// Records `samples` whole samples that had `houses` houses at a time.
    pub fn add_samples(&mut self, time: usize, houses: u64, samples: u64) {
        *self.samples.entry((time as u32, houses)).or_default() += samples;
    }

    /// Records the houses, at each time, in `sites` of the `length` sites of one sample.
    pub fn add_part(&mut self, sample: u64, sites: u64, houses: &[u64], length: u64) {
        if sites == length {
            return houses
                .iter()
                .enumerate()
                .for_each(|(time, &count)| self.add_samples(time, count, 1));
        }
        match self.unfinished.entry(sample) {
            Entry::Vacant(entry) => drop(entry.insert((sites, houses.to_vec()))),
            Entry::Occupied(entry) => {
                let (earlier_sites, mut sums) = entry.remove();
                sums.iter_mut()
                    .zip(houses)
                    .for_each(|(sum, count)| *sum += count);
                self.add_part(sample, earlier_sites + sites, &sums, length);
            }
        }
    }

    /// Adds the tallies of other work on samples of `length` sites.
    pub fn absorb(&mut self, other: &Self, length: u64) {
        add_all(&mut self.units, other.units);
        for (&name, &moments) in &other.moments {
            add_all(self.moments.entry(name).or_default(), moments);
        }
        for (&(time, houses), &samples) in &other.samples {
            self.add_samples(time as usize, houses, samples);
        }
        for (&sample, (sites, houses)) in &other.unfinished {
            self.add_part(sample, *sites, houses, length);
        }
    }
}
