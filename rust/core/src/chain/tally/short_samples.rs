//! Counting in many samples of fewer than 64 sites, one to a word.

use crate::bits::{flip_for, low_mask};
use crate::run::{Counts, Observables, fixed_symbols};
use crate::simd::vectorised;

vectorised! {
    /// Adds the samples to `counts`. Returns how many of them have each number of houses.
    pub fn tally_short_samples(
        words: &[u64], length: usize, ring: bool, observables: &Observables, counts: &mut Counts,
    ) -> [u64; 64] {
        let (all, wrap) = (low_mask(length), if ring { u64::MAX } else { 0 });
        // Bit i is site i + offset; past the end of a segment it is clear.
        let ahead = |word: u64, offset: usize| (word >> offset | word << (length - offset) & wrap) & all;
        let with_room_for = |span: usize| if ring { all } else { all >> span };

        let mut histogram = [0; 64];
        words.iter().for_each(|word| histogram[word.count_ones() as usize % 64] += 1);
        counts.houses += (0..).zip(histogram).map(|(houses, samples)| houses * samples).sum::<u64>();

        for (distance, [pairs, ends]) in counts.pairs.iter_mut().enumerate() {
            *pairs += count_ones(words, |word| word & ahead(word, distance));
            *ends += count_ones(words, |word| word & with_room_for(distance));
            *ends += count_ones(words, |word| ahead(word, distance));
        }
        let mut marks = Vec::new();
        for (pattern, matches) in observables.patterns.iter().zip(&mut counts.patterns) {
            marks.clear();
            marks.resize(words.len(), with_room_for(pattern.len() - 1));
            for (offset, flip) in fixed_symbols(pattern) {
                marks.iter_mut().zip(words).for_each(|(mark, &word)| *mark &= ahead(word, offset) ^ flip);
            }
            *matches += count_ones(&marks, |mark| mark);
        }
        for value in [false, true].into_iter().filter(|&value| observables.runs[usize::from(value)]) {
            let lengths = &mut counts.runs[usize::from(value)];
            let inside = |word: u64| (word ^ flip_for(value)) & all;
            let starts = |sites: u64| sites & !(sites << 1 | sites >> (length - 1) & wrap);
            marks.clear();
            marks.extend(words.iter().map(|&word| starts(inside(word))));
            let mut remaining = count_ones(&marks, |mark| mark);
            for size in 1..=length {
                marks.iter_mut().zip(words).for_each(|(mark, &word)| *mark &= ahead(inside(word), size));
                let longer = count_ones(&marks, |mark| mark);
                lengths.add(size as u64, remaining - longer);
                remaining = longer;
                if remaining == 0 {
                    break;
                }
            }
            if ring {
                // A uniform ring is one run, though it has no start.
                lengths.add(length as u64, histogram[if value { length } else { 0 }]);
            }
        }
        histogram
    }
}

#[inline(always)]
fn count_ones(words: &[u64], select: impl Fn(u64) -> u64) -> u64 {
    words
        .iter()
        .map(|&word| u64::from(select(word).count_ones()))
        .sum()
}
