//! Compares all the numbers of a strip at once, one plane of digits after another.

use super::conflicts::Conflicts;
use super::numbers::{DIGIT_PLANES, FULL_SCALE, Numbers};
use super::strip::Strip;
use crate::simd::vector::{Four, Vector, with_vectors};
use crate::{Control, Result};

/// The digits of this many words stay in the first-level cache for all their comparisons.
const SLAB_WORDS: usize = 128;

/// What a set of numbers is compared with.
#[derive(Clone, Copy)]
enum Other {
    /// Another set: where its lowest plane starts, and a shift.
    Numbers((usize, u32)),
    /// The leading digits of one number.
    Constant(u64),
}

/// Writes, from plane `first_plane` on, where each precedence holds.
pub fn find_precedences(
    strip: &mut Strip,
    numbers: &Numbers,
    conflicts: &Conflicts,
    first_plane: usize,
    control: &Control,
) -> Result<()> {
    let forward = Vec::from_iter(
        conflicts
            .precedences
            .iter()
            .filter(|entry| entry.0.is_forward()),
    );
    for slab in (0..strip.words).step_by(SLAB_WORDS) {
        control.check()?;
        for &(precedence, plane) in &forward {
            let (own, other) = (precedence.species, precedence.other);
            let operand = Other::Numbers(strip.shifted(other * DIGIT_PLANES, precedence.offset));
            let distance = strip.layout.distance(precedence.offset);
            compare_slab(
                strip,
                slab,
                own,
                operand,
                first_plane + plane,
                |strip, bit| {
                    let digits = |set, bit| (numbers.last_digits(strip, set, bit), set);
                    digits(other, bit.wrapping_add_signed(distance)) < digits(own, bit)
                },
            );
        }
    }
    for (precedence, plane) in conflicts
        .precedences
        .iter()
        .filter(|entry| !entry.0.is_forward())
    {
        let source = strip.shifted(
            first_plane + conflicts.precedences[&precedence.reversed()],
            precedence.offset,
        );
        let target = strip.start(first_plane + plane);
        write_complement(&mut strip.data, target, source, strip.words);
    }
    Ok(())
}

/// Marks in a plane the numbers of a set that are below `bound`.
pub fn mark_below(strip: &mut Strip, numbers: &Numbers, set: usize, bound: u128, plane: usize) {
    if bound == 0 || bound >= FULL_SCALE {
        return strip
            .plane_mut(plane)
            .1
            .fill(if bound == 0 { 0 } else { u64::MAX });
    }
    for slab in (0..strip.words).step_by(SLAB_WORDS) {
        let operand = Other::Constant((bound >> 64) as u64);
        compare_slab(strip, slab, set, operand, plane, |strip, bit| {
            numbers.last_digits(strip, set, bit) >= bound as u64
        });
    }
    let start = strip.start(plane);
    write_complement(&mut strip.data, start, (start, 0), strip.words);
}

/// Marks the numbers that are above the other's. `is_above` judges a bit whose planes are equal.
#[inline(always)]
fn compare_slab(
    strip: &mut Strip,
    slab: usize,
    set: usize,
    other: Other,
    plane: usize,
    is_above: impl Fn(&Strip, usize) -> bool,
) {
    let (own, step, target) = (
        strip.start(set * DIGIT_PLANES),
        strip.start(1) - strip.start(0),
        strip.start(plane),
    );
    let (words, mut ties) = (SLAB_WORDS.min(strip.words - slab), [0; SLAB_WORDS]);
    let mut tied_words = compare(
        &mut strip.data[slab..],
        [own, step, target],
        other,
        words,
        &mut ties,
    );
    while tied_words != 0 {
        let index = tied_words.trailing_zeros() as usize;
        let (word, bit) = (slab + index, ties[index].trailing_zeros() as usize);
        strip.data[target + word] |= u64::from(is_above(strip, 64 * word + bit)) << bit;
        ties[index] &= ties[index] - 1;
        tied_words ^= u128::from(ties[index] == 0) << index;
    }
}

with_vectors! {
    /// Leaves ties unmarked, and returns the words that have any.
    fn compare<V>(data: &mut [u64], starts: [usize; 3], other: Other, words: usize, ties: &mut [u64; SLAB_WORDS]) -> u128 {
        let [own, step, target] = starts;
        for word in (0..words).step_by(Four::<V>::WORDS) {
            let (mut above, mut differs) = (Four::<V>::splat(0), Four::splat(0));
            for digit in 0..DIGIT_PLANES {
                let ours = Four::load(data, own + digit * step + word);
                let theirs = match other {
                    Other::Numbers((start, shift)) => Four::load_shifted(data, start + digit * step + word, shift),
                    Other::Constant(digits) => Four::splat((digits >> digit & 1).wrapping_neg()),
                };
                above = ours & !theirs | above & (ours | !theirs);
                differs = differs | ours ^ theirs;
            }
            above.store(data, target + word);
            (!differs).store(ties, word);
        }
        let mut tied_words = 0;
        for word in (0..words).step_by(V::WORDS) {
            tied_words |= u128::from(V::load(ties, word).nonzero_words()) << word;
        }
        tied_words & u128::MAX >> (SLAB_WORDS - words)
    }
}

with_vectors! {
    fn write_complement<V>(data: &mut [u64], target: usize, source: (usize, u32), words: usize) {
        for word in (0..words).step_by(Four::<V>::WORDS) {
            (!Four::<V>::load_shifted(data, source.0 + word, source.1)).store(data, target + word);
        }
    }
}
