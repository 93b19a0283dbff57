//! Jamming when each site needs one try: draw the untried sites from a list that shrinks.

use riviera_core::random::Generator;

use crate::Near;

/// A segment with two empty sites beyond each end.
pub struct ShrinkingList {
    untried: Vec<u32>,
    sites: Vec<u8>,
}

impl ShrinkingList {
    pub fn new(length: usize) -> Self {
        Self {
            untried: vec![0; length],
            sites: vec![0; length + 4],
        }
    }

    /// `rule` tells whether a try fills its site, and the next one. Returns the filled sites.
    pub fn jam(&mut self, rule: impl Fn(Near) -> (u8, u8), shared: &mut Generator) -> u64 {
        let (untried, sites, mut generator) =
            (&mut self.untried[..], &mut self.sites[..], shared.clone());
        untried
            .iter_mut()
            .zip(0..)
            .for_each(|(slot, site)| *slot = site);
        sites.fill(0);
        let mut filled = 0;
        for remaining in (1..=untried.len()).rev() {
            let index = generator.below(remaining as u64) as usize;
            let site = untried[index] as usize;
            untried[index] = untried[remaining - 1];
            let near: &mut Near = sites[site..].first_chunk_mut().unwrap();
            let (here, next) = rule(*near);
            near[2] |= here;
            near[3] |= next;
            filled += u64::from(here + next);
        }
        *shared = generator;
        filled
    }
}

/// How many jammed egoistic rings of `LENGTH <= 32` sites have each number of houses. A ring fits
/// in a register.
pub fn short_rings<const LENGTH: usize>(samples: usize, shared: &mut Generator) -> [u64; 33] {
    let neighbours: [u32; LENGTH] = std::array::from_fn(|site| {
        1 << ((site + 1) % LENGTH) | 1 << ((site + LENGTH - 1) % LENGTH)
    });
    let (mut histogram, mut generator) = ([0; 33], shared.clone());
    for _ in 0..samples {
        let (mut untried, mut houses): ([u8; LENGTH], u32) = (std::array::from_fn(|i| i as u8), 0);
        for remaining in (1..=LENGTH).rev() {
            let index = generator.below(remaining as u64) as usize;
            let site = untried[index] as usize;
            untried[index] = untried[remaining - 1];
            houses |= u32::from(neighbours[site] & !houses != 0) << site;
        }
        histogram[houses.count_ones() as usize] += 1;
    }
    *shared = generator;
    histogram
}
