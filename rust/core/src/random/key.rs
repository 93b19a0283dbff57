//! Counter-based randomness: Philox4x64-10 (Salmon, Moraes, Dror and Shaw, SC 2011).

use super::{Generator, WideGenerator};

/// What a generator is for. Generators of different purposes are independent.
#[derive(Clone, Copy, Debug)]
#[repr(u64)]
pub enum Purpose {
    /// Bit planes of the peak sampler.
    PeakPlanes = 1,
    /// The last digits of its attempt times.
    PeakDigits,
    /// The earliest site of each of its rings.
    PeakTurns,
    /// Bit planes of the order sampler.
    OrderPlanes,
    /// The last digits of its attempt times.
    OrderDigits,
    /// The first move on a ring.
    Ring,
    /// The fate of one void.
    Void,
    /// The starting houses of one stretch.
    Seeding,
    /// A sample that is drawn in one go.
    WholeSample,
    /// The fate of one gap on the line.
    Gap,
}

/// The 128 bits that decide a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key(pub [u64; 2]);

impl Key {
    #[inline]
    fn philox(self, mut counter: [u64; 4]) -> [u64; 4] {
        let Self(mut key) = self;
        for _ in 0..10 {
            let first = u128::from(counter[0]) * 0xD2E7_470E_E14C_6C93;
            let second = u128::from(counter[2]) * 0xCA5A_8263_9512_1157;
            counter = [
                (second >> 64) as u64 ^ counter[1] ^ key[0],
                second as u64,
                (first >> 64) as u64 ^ counter[3] ^ key[1],
                first as u64,
            ];
            key[0] = key[0].wrapping_add(0x9E37_79B9_7F4A_7C15);
            key[1] = key[1].wrapping_add(0xBB67_AE85_84CA_A73B);
        }
        counter
    }

    /// An independent key for one sampler, which may then give each [`Purpose`] its own meaning.
    /// The name is part of the stream, and has at most 24 bytes.
    pub fn for_sampler(self, name: &str) -> Self {
        let mut bytes = [0; 24];
        bytes[..name.len()].copy_from_slice(name.as_bytes());
        let part = |index: usize| u64::from_le_bytes(bytes.as_chunks().0[index]);
        let [first, second, ..] = self.philox([0, part(0), part(1), part(2)]);
        Self([first, second])
    }

    /// Four random words for a name.
    #[inline]
    pub fn words(self, purpose: Purpose, name: [u64; 3]) -> [u64; 4] {
        self.philox([purpose as u64, name[0], name[1], name[2]])
    }

    /// The generator with this name.
    #[inline]
    pub fn generator(self, purpose: Purpose, name: [u64; 3]) -> Generator {
        let [a, b, c, _] = self.words(purpose, name);
        Generator::new([a, b, c])
    }

    /// Four generators side by side.
    #[inline]
    pub fn wide_generator(self, purpose: Purpose, name: u64) -> WideGenerator {
        WideGenerator::new([0, 1, 2].map(|part| self.words(purpose, [name, part, 0])))
    }

    /// The scrambler with this name.
    pub fn scrambler(self, purpose: Purpose, name: u64) -> Scrambler {
        let [first, second, ..] = self.words(purpose, [name, 0, 0]);
        Scrambler([first, second])
    }
}

/// A keyed permutation of 64-bit words: two rounds of SplitMix64's output function. It gives one
/// random word for a position in a few cycles, and never the same word for two positions.
#[derive(Clone, Copy, Debug)]
pub struct Scrambler([u64; 2]);

impl Scrambler {
    /// The word for a position.
    #[inline(always)]
    pub fn at(self, position: u64) -> u64 {
        let mix = |mut word: u64| {
            word = (word ^ word >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            word = (word ^ word >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
            word ^ word >> 31
        };
        mix(mix(position
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            .wrapping_add(self.0[0]))
            ^ self.0[1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn philox_matches_numpy() {
        // numpy.random.Philox(key=[5, 6], counter=[0, 2, 3, 4]).random_raw(4)
        let expected = [
            11789110016301065044,
            12460072761081090454,
            11575064416179582204,
            635235873073864927,
        ];
        assert_eq!(Key([5, 6]).philox([1, 2, 3, 4]), expected);
    }
}
