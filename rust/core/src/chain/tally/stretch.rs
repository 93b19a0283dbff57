//! Counting in a stretch of one sample. Whatever starts in the stretch belongs to it.

use super::runs::{OpenRun, tally_runs};
use crate::bits;
use crate::run::{Counts, Observables, fixed_symbols};
use crate::simd::vectorised;

/// Sites to count, followed by at least [`Observables::lookahead`] more where there are any.
#[derive(Clone, Copy, Debug)]
pub struct Stretch<'a> {
    /// Starts with the first site, and has two spare words after the lookahead.
    pub row: &'a [u64],
    /// The sites to count.
    pub sites: usize,
    /// The sites of `row` that are real.
    pub known: usize,
    /// Whether the known sites reach the end of a segment.
    pub reaches_end: bool,
}

impl Stretch<'_> {
    /// How many of the sites have `span` more after them.
    fn with_room_for(&self, span: usize) -> usize {
        self.sites.min(self.known.saturating_sub(span))
    }
}

/// Adds a stretch to `counts`. Returns its houses, and the run, if any, that it starts but does
/// not see the end of. A run that starts at site 0 of the sample is the caller's to count.
pub fn tally_stretch(
    stretch: Stretch<'_>,
    observables: &Observables,
    counts: &mut Counts,
    scratch: &mut [Vec<u64>; 2],
) -> (u64, Option<OpenRun>) {
    let row = stretch.row;
    let houses = bits::count(row, 0..stretch.sites);
    counts.houses += houses;
    for (distance, [pairs, ends]) in counts.pairs.iter_mut().enumerate() {
        let starts = stretch.with_room_for(distance);
        if starts > 0 {
            let left_ends = houses - bits::count(row, starts..stretch.sites);
            *pairs += if distance == 0 {
                houses
            } else {
                count_pairs(row, starts, distance)
            };
            *ends += 2 * left_ends + bits::count(row, starts..starts + distance)
                - bits::count(row, 0..distance);
        }
    }
    for (pattern, matches) in observables.patterns.iter().zip(&mut counts.patterns) {
        let starts = stretch.with_room_for(pattern.len() - 1);
        if starts > 0 {
            *matches += count_matches(row, starts, pattern, &mut scratch[0]);
        }
    }
    let mut open = None;
    for value in [false, true] {
        if observables.runs[usize::from(value)] {
            open = tally_runs(stretch, value, counts, scratch).or(open);
        }
    }
    (houses, open)
}

vectorised! {
    fn count_pairs(row: &[u64], starts: usize, distance: usize) -> u64 {
        let whole = starts / 64;
        let last = row[whole] & bits::word_at(row, 64 * whole + distance) & bits::low_mask(starts % 64);
        let words = row.iter().zip(bits::words_from(row, distance, whole));
        words.map(|(left, right)| u64::from((left & right).count_ones())).sum::<u64>()
            + u64::from(last.count_ones())
    }
}

vectorised! {
    fn count_matches(row: &[u64], starts: usize, pattern: &str, matches: &mut Vec<u64>) -> u64 {
        let words = bits::words_for(starts);
        matches.clear();
        matches.resize(words + 1, u64::MAX);
        for (offset, flip) in fixed_symbols(pattern) {
            for (word, sites) in matches.iter_mut().zip(bits::words_from(row, offset, words)) {
                *word &= sites ^ flip;
            }
        }
        bits::count(matches, 0..starts)
    }
}
