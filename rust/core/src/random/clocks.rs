//! One exponential number for each position, made in any order and on vector lanes.
//!
//! Only integer operations and the four correctly rounded ones of IEEE 754 are used, and Rust never
//! fuses them, so every CPU gives the same bits.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use super::{Key, Purpose};
use crate::simd::vectorised_512;

/// Independent random numbers, keyed by position.
#[derive(Clone, Copy, Debug)]
pub struct Clocks {
    origin: u64,
    salt: u64,
}

impl Clocks {
    /// What the counter gains from one position to the next.
    pub const STEP: u64 = 0x9E37_79B9_7F4A_7C15;

    /// The clocks with this name. `key` should come from [`Key::for_sampler`].
    pub fn new(key: Key, name: u64) -> Self {
        let [origin, salt, ..] = key.words(Purpose::WholeSample, [name, 0, 0]);
        Self { origin, salt }
    }

    /// The counter of a position.
    #[inline(always)]
    pub fn counter(self, position: u64) -> u64 {
        position.wrapping_mul(Self::STEP).wrapping_add(self.origin)
    }

    /// The random word of a counter: SplitMix64 with one more round. The salt enters after the
    /// first, so clocks whose counters overlap still differ.
    #[inline(always)]
    pub fn word(self, counter: u64) -> u64 {
        let word = (counter ^ counter >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let word = (word ^ word >> 27 ^ self.salt).wrapping_mul(0x94D0_49BB_1331_11EB);
        let word = (word ^ word >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        word ^ word >> 32
    }

    /// The number of one position. It is exponential with mean 1.
    #[inline(always)]
    pub fn at(self, position: u64) -> f64 {
        Self::exponential(self.word(self.counter(position)))
    }

    /// The numbers of consecutive positions.
    pub fn fill(self, first: u64, numbers: &mut [f64]) {
        fill(self, first, numbers);
    }

    /// Minus the logarithm of `word / 2^64`, to a few units in the last place.
    #[inline(always)]
    pub fn exponential(word: u64) -> f64 {
        const FRACTION: u64 = (1 << 52) - 1;
        const TWO_TO_52: f64 = (1u64 << 52) as f64;
        // The word is 2^(64 - halvings) times a mantissa between the roots of 1/2 and 2.
        let bits = ((word | 1) as f64).to_bits() - FRAC_1_SQRT_2.to_bits();
        let mantissa = f64::from_bits((bits & FRACTION) + FRAC_1_SQRT_2.to_bits());
        let halvings = (TWO_TO_52 + 64.0) - f64::from_bits(TWO_TO_52.to_bits() | bits >> 52);
        // ln m = 2 artanh s. Pairing the terms of the series keeps dependencies short.
        let s = (mantissa - 1.0) / (mantissa + 1.0);
        let z = s * s;
        let (z2, pair) = (z * z, |n: f64| 2.0 / n + z * (2.0 / (n + 2.0)));
        let tail = pair(9.0) + z2 * (pair(13.0) + z2 * pair(17.0));
        halvings * LN_2 - s * (pair(1.0) + z2 * pair(5.0) + (z2 * z2) * tail)
    }
}

vectorised_512! {
    fn fill(clocks: Clocks, first: u64, numbers: &mut [f64]) {
        let mut counter = clocks.counter(first);
        for number in &mut *numbers {
            *number = f64::from_bits(clocks.word(counter));
            counter = counter.wrapping_add(Clocks::STEP);
        }
        for number in numbers {
            *number = Clocks::exponential(number.to_bits());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::misfit;

    #[test]
    fn the_logarithm_is_right_to_its_last_digits() {
        let clocks = Clocks::new(Key([1, 2]), 0);
        let words = (0..200_000).map(|index| clocks.word(index) >> (index % 64));
        for word in words.flat_map(|word| [word, !word]).chain([0, u64::MAX]) {
            let (found, uniform) = (Clocks::exponential(word), (word | 1) as f64 / 2f64.powi(64));
            assert!(found.is_sign_positive());
            assert!((found + libm::log(uniform)).abs() <= 4.0 * f64::EPSILON * found);
        }
    }

    #[test]
    fn vector_lanes_give_the_bits_of_scalar_code() {
        let (clocks, mut numbers) = (Clocks::new(Key([1, 2]), 3), [0.0; 1001]);
        clocks.fill(77, &mut numbers);
        for (position, number) in (77..).zip(numbers) {
            assert_eq!(number, clocks.at(std::hint::black_box(position)));
        }
    }

    #[test]
    fn near_positions_and_overlapping_counters_are_independent() {
        let clocks = Clocks::new(Key([3, 4]), 0);
        let salted = Clocks {
            salt: clocks.salt ^ 1,
            ..clocks
        };
        for (other, lag) in [(clocks, 1), (clocks, 2), (clocks, 1 << 20), (salted, 0)] {
            let mut counts = vec![0; 4096];
            for position in (0..2_000_000).map(|index| 3 * index) {
                let top = |clocks: Clocks, position| clocks.word(clocks.counter(position)) >> 58;
                counts[(top(clocks, position) << 6 | top(other, position + lag)) as usize] += 1;
            }
            assert!(misfit(&counts, &[1.0 / 4096.0; 4096]).abs() < 5.0);
        }
    }
}
