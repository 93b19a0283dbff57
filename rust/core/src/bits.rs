//! Rows of packed bits: site `i` is bit `i % 64` of word `i / 64`.
//!
//! Reads at an offset touch one word more than they return, so rows end in a spare word.

use std::ops::Range;

use crate::simd::vectorised;

/// The words that hold `bits` bits.
#[inline]
pub fn words_for(bits: usize) -> usize {
    bits.div_ceil(64)
}

/// A word whose lowest `count <= 64` bits are set.
#[inline(always)]
pub fn low_mask(count: usize) -> u64 {
    ((1u128 << count) - 1) as u64
}

/// The word that, by exclusive or, sets the bits of the sites that hold `value`.
#[inline(always)]
pub fn flip_for(value: bool) -> u64 {
    u64::from(value).wrapping_sub(1)
}

/// The 64 bits that start `shift < 64` bits into `low`.
#[inline(always)]
pub fn funnel(low: u64, high: u64, shift: usize) -> u64 {
    low >> shift | high << 1 << (63 - shift)
}

/// One bit.
#[inline(always)]
pub fn get(row: &[u64], position: usize) -> bool {
    row[position / 64] >> (position % 64) & 1 == 1
}

/// Overwrites one bit.
#[inline(always)]
pub fn set(row: &mut [u64], position: usize, value: bool) {
    let word = &mut row[position / 64];
    *word = *word & !(1 << (position % 64)) | u64::from(value) << (position % 64);
}

/// The 64 bits from `position` on.
#[inline(always)]
pub fn word_at(row: &[u64], position: usize) -> u64 {
    funnel(row[position / 64], row[position / 64 + 1], position % 64)
}

/// `count` consecutive words, the first of which starts at bit `position`.
#[inline(always)]
pub fn words_from(row: &[u64], position: usize, count: usize) -> impl Iterator<Item = u64> {
    let row = &row[position / 64..][..count + 1];
    let pairs = row[..count].iter().zip(&row[1..]);
    pairs.map(move |(&low, &high)| funnel(low, high, position % 64))
}

/// Puts the `step <= 64` bits from position `index * step` on into word `index`, with arbitrary
/// bits above them.
#[inline(always)]
pub fn spread(row: &[u64], step: usize, words: &mut [u64]) {
    // One unaligned load holds 57 bits from any position.
    let by_bytes = step <= 57 && cfg!(target_endian = "little");
    let bytes: &[u8] = bytemuck::cast_slice(row);
    for (word, position) in words.iter_mut().zip((0..).step_by(step)) {
        *word = match bytes[position / 8..].first_chunk().filter(|_| by_bytes) {
            Some(&chunk) => u64::from_le_bytes(chunk) >> (position % 8),
            None => word_at(row, position),
        };
    }
}

/// Sets the bits of `word`, starting at `position`.
#[inline(always)]
pub fn or_word(row: &mut [u64], position: usize, word: u64) {
    let pair = &mut row[position / 64..][..2];
    pair[0] |= word << (position % 64);
    pair[1] |= word >> 1 >> (63 - position % 64);
}

/// Sets `count` bits from `start` on. Quickest for a single bit.
#[inline(always)]
pub fn fill(row: &mut [u64], start: usize, count: usize) {
    if count == 1 {
        return row[start / 64] |= 1 << (start % 64);
    }
    for done in (0..count).step_by(64) {
        or_word(row, start + done, low_mask((count - done).min(64)));
    }
}

/// Overwrites `count` bits from `start` on. Quickest for many.
#[inline]
pub fn set_range(row: &mut [u64], start: usize, count: usize, value: bool) {
    let (end, word) = (start + count, !flip_for(value));
    let blend = |target: &mut u64, mask: u64| *target ^= (*target ^ word) & mask;
    match &mut row[start / 64..words_for(end)] {
        [] => {}
        [only] => blend(only, low_mask(count) << (start % 64)),
        [first, whole @ .., last] => {
            blend(first, u64::MAX << (start % 64));
            whole.fill(word);
            blend(last, u64::MAX >> (end.wrapping_neg() % 64));
        }
    }
}

/// Clears the bits from `position` to the end of the row.
#[inline]
pub fn clear_from(row: &mut [u64], position: usize) {
    if let Some((first, rest)) = row
        .get_mut(position / 64..)
        .and_then(<[u64]>::split_first_mut)
    {
        *first &= low_mask(position % 64);
        rest.fill(0);
    }
}

vectorised! {
    /// Overwrites `length` bits of `target`, from bit `to` on, and leaves the others alone.
    pub fn copy(source: &[u64], from: usize, target: &mut [u64], to: usize, length: usize) {
        let mut copy_part = |done: usize, count: usize| {
            if count > 0 {
                let (word, shift) = (&mut target[(to + done) / 64], (to + done) % 64);
                let mask = low_mask(count) << shift;
                *word = *word & !mask | word_at(source, from + done) << shift & mask;
            }
        };
        let head = (to.wrapping_neg() % 64).min(length);
        let whole = (length - head) / 64;
        copy_part(0, head);
        copy_part(head + 64 * whole, (length - head) % 64);
        if whole > 0 {
            let target = &mut target[(to + head) / 64..][..whole];
            for (word, value) in target.iter_mut().zip(words_from(source, from + head, whole)) {
                *word = value;
            }
        }
    }
}

vectorised! {
    /// The number of set bits in a range.
    pub fn count(row: &[u64], range: Range<usize>) -> u64 {
        let below = |end: usize| u64::from((row[end / 64] & low_mask(end % 64)).count_ones());
        let words = row[range.start / 64..range.end / 64].iter();
        words.map(|word| u64::from(word.count_ones())).sum::<u64>() + below(range.end)
            - below(range.start)
    }
}

/// The first position in `range` that holds `value`, or the end of the range.
pub fn find(row: &[u64], range: Range<usize>, value: bool) -> usize {
    let flip = flip_for(value);
    let mut words = range.clone().step_by(64);
    let found = words.find_map(|start| {
        let word = word_at(row, start) ^ flip;
        (word != 0).then(|| start + word.trailing_zeros() as usize)
    });
    found.map_or(range.end, |position| position.min(range.end))
}

/// The last set bit before `end`.
pub fn last_one_before(row: &[u64], end: usize) -> Option<usize> {
    (0..words_for(end)).rev().find_map(|index| {
        let word = row[index] & low_mask((end - 64 * index).min(64));
        word.checked_ilog2().map(|bit| 64 * index + bit as usize)
    })
}

/// Visits the set bits in order. Skips empty stretches quickly.
#[inline(always)]
pub fn for_each_one(row: &[u64], mut visit: impl FnMut(usize)) {
    for (group, words) in row.chunks(64).enumerate() {
        // Marking the words first leaves one hard-to-predict branch per group, not per word.
        let marks = words.iter().enumerate();
        let mut busy = marks.fold(0, |busy, (i, &word)| busy | u64::from(word != 0) << i);
        while busy != 0 {
            let index = busy.trailing_zeros() as usize;
            busy &= busy - 1;
            let mut word = words[index];
            while word != 0 {
                visit(64 * (64 * group + index) + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

/// Cuts `length` sites from `start` on, round a ring of `period` sites, into stretches that do
/// not wrap: `(first site, sites before the stretch, sites in it)`.
pub fn unwrap_ring(
    start: u64,
    length: usize,
    period: u64,
) -> impl Iterator<Item = (u64, usize, usize)> {
    let (mut site, mut done) = (start % period, 0);
    std::iter::from_fn(move || {
        let part = (period - site).min((length - done) as u64) as usize;
        let stretch = (site, done, part);
        (site, done) = (0, done + part);
        (part > 0).then_some(stretch)
    })
}

/// Packs sites into a row, with its spare word.
pub fn pack(sites: impl ExactSizeIterator<Item = bool>) -> Vec<u64> {
    let mut row = vec![0; words_for(sites.len()) + 1];
    for (position, site) in sites.enumerate() {
        row[position / 64] |= u64::from(site) << (position % 64);
    }
    row
}

/// Writes the first sites of a row as one byte each.
pub fn unpack(row: &[u64], sites: &mut [u8]) {
    // The product copies a byte into all eight; the mask then keeps bit i of byte i.
    let spread = |byte: u8| {
        let lone_bits = u64::from(byte).wrapping_mul(0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
        ((lone_bits + 0x7F7F_7F7F_7F7F_7F7F) >> 7 & 0x0101_0101_0101_0101).to_le_bytes()
    };
    let byte = |index: usize| (row[index / 8] >> (8 * (index % 8))) as u8;
    let (groups, rest) = sites.as_chunks_mut::<8>();
    for (index, group) in groups.iter_mut().enumerate() {
        *group = spread(byte(index));
    }
    rest.copy_from_slice(&spread(byte(groups.len()))[..rest.len()]);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn sites() -> impl Strategy<Value = Vec<bool>> {
        prop_oneof![Just(0.5), Just(0.01), Just(0.99)]
            .prop_flat_map(|density| prop::collection::vec(prop::bool::weighted(density), 1001))
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn copy_moves_only_its_range(
            source in sites(), mut target in sites(),
            from in 0..500usize, to in 0..500usize, length in 0..=501usize,
        ) {
            let mut packed = pack(target.iter().copied());
            copy(&pack(source.iter().copied()), from, &mut packed, to, length);
            target[to..to + length].copy_from_slice(&source[from..from + length]);
            prop_assert_eq!(packed, pack(target.into_iter()));
        }

        #[test]
        fn queries_match_a_site_by_site_walk(
            sites in sites(), start in 0..500usize, length in 0..=501usize, value: bool,
        ) {
            let (row, range) = (pack(sites.iter().copied()), start..start + length);
            prop_assert_eq!(count(&row, range.clone()) as usize, range.clone().filter(|&i| sites[i]).count());
            let first = range.clone().find(|&i| sites[i] == value).unwrap_or(range.end);
            prop_assert_eq!(find(&row, range, value), first);
            prop_assert_eq!(last_one_before(&row, start), (0..start).rfind(|&i| sites[i]));
            let mut bytes = vec![9; length];
            unpack(&row, &mut bytes);
            prop_assert!(bytes.iter().zip(&sites).all(|(&byte, &site)| byte == u8::from(site)));
            let mut ones = Vec::new();
            for_each_one(&row, |position| ones.push(position));
            prop_assert_eq!(ones, (0..1001).filter(|&i| sites[i]).collect::<Vec<_>>());
        }
    }
}
