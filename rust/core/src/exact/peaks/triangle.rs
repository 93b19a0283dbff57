//! The numbers of permutations with a given number of peaks.
//!
//! `L! P(N, L) = 2^(L-N) G(L, N)`, and `G(L, N) = N G(L-1, N) + (L - 2N + 2) G(L-1, N-1)`.
//! The multipliers are so small that five steps' worth fit in a word, so one pass over the limbs
//! advances five rows with six multiplications instead of ten.

use dashu::integer::{IBig, UBig};

use super::Segment;
use crate::exact::cost::{Cost, factorial_bits};
use crate::exact::integers::{factorial, primorial};
use crate::exact::moments::Scaled;
use crate::{Control, Result};

/// Little-endian limbs, of which those from `used` on are zero.
#[derive(Clone, Default)]
struct Entry {
    limbs: Vec<u64>,
    used: usize,
}

/// Zero entries before `N = 0`, so that every entry has enough left neighbours.
const MARGIN: usize = 5;

/// The row `G(sites, .)`, which only moves forward.
pub struct Triangle {
    sites: usize,
    row: Vec<Entry>,
}

impl Default for Triangle {
    fn default() -> Self {
        let mut row = vec![Entry::default(); MARGIN];
        row.push(Entry {
            limbs: vec![1],
            used: 1,
        });
        Self { sites: 0, row }
    }
}

impl Triangle {
    /// The probabilities of `N = 0, 1, ...`.
    pub fn distribution(&mut self, segment: Segment, control: &Control) -> Result<Scaled> {
        let sites = segment.sites;
        self.advance_to(sites, control)?;
        let count = |(peaks, entry): (usize, &Entry)| {
            let limbs = entry.limbs[..entry.used].iter();
            let bytes: Vec<u8> = limbs.flat_map(|limb| limb.to_le_bytes()).collect();
            IBig::from(UBig::from_le_bytes(&bytes) << (sites - peaks))
        };
        let entries = self.row[MARGIN..].iter().enumerate().skip(segment.fewer);
        Ok(Scaled {
            numerators: entries.map(count).collect(),
            denominator: factorial(sites),
            radical: primorial(sites),
        })
    }

    fn advance_to(&mut self, sites: usize, control: &Control) -> Result<()> {
        let work = |sites: usize| (sites as u64).pow(3);
        control.begin(work(sites) - work(self.sites));
        while self.sites < sites {
            let before = self.sites;
            // The multipliers of one step sum to at most its length plus 2.
            let fits = |steps: usize| {
                let largest = (before + steps + 2) as u64;
                before + steps <= sites && largest.checked_pow(steps as u32).is_some()
            };
            if fits(5) {
                self.advance::<6>();
            } else if fits(4) {
                self.advance::<5>();
            } else {
                self.advance::<2>();
            }
            control.advance(work(self.sites) - work(before))?;
        }
        Ok(())
    }

    /// Moves on by `TAPS - 1` rows.
    fn advance<const TAPS: usize>(&mut self) {
        self.sites += TAPS - 1;
        let most_peaks = self.sites.div_ceil(2);
        self.row.resize(MARGIN + most_peaks + 1, Entry::default());
        let mut spare = Vec::new();
        for peaks in (0..=most_peaks).rev() {
            let multipliers = multipliers::<TAPS>(self.sites, peaks);
            let sources = &mut self.row[MARGIN + peaks + 1 - TAPS..][..TAPS];
            let size = sources.iter().map(|entry| entry.used).max().unwrap_or(0);
            for entry in sources.iter_mut().filter(|entry| entry.limbs.len() < size) {
                entry.limbs.resize(size, 0);
            }
            let limbs = std::array::from_fn(|back| &sources[TAPS - 1 - back].limbs[..size]);
            spare.resize(size, 0);
            let carry = combine(&mut spare, limbs, multipliers);
            spare.push(carry);
            let target = &mut sources[TAPS - 1];
            target.used = spare
                .iter()
                .rposition(|&limb| limb != 0)
                .map_or(0, |top| top + 1);
            std::mem::swap(&mut target.limbs, &mut spare);
        }
    }
}

/// `G(sites, peaks)` in terms of the entries `peaks, peaks - 1, ...` of `TAPS - 1` rows before.
fn multipliers<const TAPS: usize>(sites: usize, peaks: usize) -> [u64; TAPS] {
    let mut multipliers = [0; TAPS];
    multipliers[0] = 1;
    for step in 0..TAPS - 1 {
        for back in (0..=step).rev() {
            let n = peaks.saturating_sub(back);
            let new_peak = (sites - step + 2).saturating_sub(2 * n);
            multipliers[back + 1] += multipliers[back] * new_peak as u64;
            multipliers[back] *= n as u64;
        }
    }
    multipliers
}

/// Writes a linear combination whose multipliers sum to less than `2^64`, and returns the carry.
#[inline(never)]
fn combine<const TAPS: usize>(
    target: &mut [u64],
    sources: [&[u64]; TAPS],
    multipliers: [u64; TAPS],
) -> u64 {
    let mut sources = sources;
    // Equal lengths let the compiler drop the bounds checks below.
    for source in &mut sources {
        *source = &source[..target.len()];
    }
    let mut carry = 0;
    for index in 0..target.len() {
        let mut sum = 0;
        for tap in 0..TAPS {
            sum += u128::from(sources[tap][index]) * u128::from(multipliers[tap]);
        }
        // Adding the carry last keeps the products off the chain from one limb to the next.
        let (low, overflows) = (sum as u64).overflowing_add(carry);
        target[index] = low;
        carry = (sum >> 64) as u64 + u64::from(overflows);
    }
    carry
}

pub fn cost(sites: usize) -> Cost {
    let sites = sites as f64;
    let row_limbs = sites / 2.0 * factorial_bits(sites) / 64.0;
    Cost {
        seconds: 2e-10 * sites * row_limbs,
        bytes: 24.0 * row_limbs,
    }
}
