//! The ups and downs of a sequence of independent uniform numbers, 256 at a time.
//!
//! Each number is held as a few leading bits, one per bit plane, and a bond between neighbours
//! rises or falls by the first plane in which they differ. If a bond is still tied but the bonds
//! on both sides are not, the remaining digits of its two numbers matter nowhere else, so one
//! fair coin settles it. Only where tied bonds touch are further digits needed: 64 of them, from
//! a permutation of the position, which cannot tie. So the result is exact.
//!
//! Each vector lane makes one quarter of a tile, so the planes never leave the registers.

use crate::bits;
use crate::chain::tile_cache::{SPARE_WORDS, TileRow};
use crate::random::{Key, Purpose, Scrambler, WideGenerator};
use crate::simd::{Kernel, Lanes, run_widest};

/// One more plane costs about as much as the repairs it saves.
const PLANES: usize = 6;
const LANE_WORDS: usize = 256;
const LANE_SITES: usize = 64 * LANE_WORDS;
/// The words in a row of ascents.
pub const ROW_WORDS: usize = 4 * LANE_WORDS + SPARE_WORDS;

/// Makes tiles in which bit `i` tells whether number `i` is above number `i - 1`.
#[derive(Clone, Debug)]
pub struct AscentGenerator {
    key: Key,
    last_digits: Scrambler,
    /// Two lanes need the number where they meet, so it comes from neither's generator.
    seams: Scrambler,
    ties: Box<TouchingTies>,
}

impl AscentGenerator {
    /// The sequence for a key.
    pub fn new(key: Key) -> Self {
        Self {
            key,
            last_digits: key.scrambler(Purpose::PeakDigits, 0),
            seams: key.scrambler(Purpose::PeakDigits, 1),
            ties: Box::new(TouchingTies {
                words: [[0; 4]; LANE_WORDS],
                clear: [0; LANE_WORDS],
            }),
        }
    }

    /// Writes one tile.
    pub fn make(&mut self, tile: u64, ascents: &mut TileRow<ROW_WORDS>) {
        run_widest(MakeTile(self, tile, &mut ascents.0));
    }
}

struct MakeTile<'a>(&'a mut AscentGenerator, u64, &'a mut [u64; ROW_WORDS]);

impl Kernel for MakeTile<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self(source, tile, ascents) = self;
        let [s0, s1, s2, s3, s4] = std::array::from_fn(|i| source.seams.at(4 * tile + i as u64));
        let generator = source.key.wide_generator(Purpose::PeakPlanes, tile);
        let (mut scan, ties) = (
            LaneScan::<L>::new(generator, [s0, s1, s2, s3]),
            &mut *source.ties,
        );
        scan.advance(0, None, ascents, ties);
        let first_decided = scan.decided.words();
        for word in 1..LANE_WORDS - 1 {
            scan.advance(word, None, ascents, ties);
        }
        scan.advance(LANE_WORDS - 1, Some([s1, s2, s3, s4]), ascents, ties);
        let last_decided = scan.decided.words();

        let (digits, origin) = (source.last_digits, tile * 4 * LANE_SITES as u64);
        let digits = |site: usize, back| digits.at((origin + site as u64).wrapping_sub(back));
        ties.for_each(|bond| {
            let (left, middle, right) = (digits(bond, 2), digits(bond, 1), digits(bond, 0));
            bits::set(ascents, bond - 1, left < middle);
            bits::set(ascents, bond, middle < right);
        });
        // A tie at either end of a lane may touch one in the next.
        for lane in 0..4 {
            let ends = [
                (0, first_decided[lane] & 1),
                (LANE_SITES - 1, last_decided[lane] >> 63),
            ];
            for (offset, _) in ends.into_iter().filter(|&(_, decided)| decided == 0) {
                let bond = lane * LANE_SITES + offset;
                bits::set(ascents, bond, digits(bond, 1) < digits(bond, 0));
            }
        }
    }
}

/// The tied bonds of a tile that follow a tied bond.
#[derive(Clone, Debug)]
struct TouchingTies {
    words: [[u64; 4]; LANE_WORDS],
    /// Bit `lane` is set where that lane's word has none.
    clear: [u8; LANE_WORDS],
}

impl TouchingTies {
    #[inline(always)]
    fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (group, flags) in self.clear.as_chunks::<16>().0.iter().enumerate() {
            // Sixteen words share one hard-to-predict branch.
            let flags = u128::from_le_bytes(*flags);
            let mut busy = !(flags as u64 | ((flags >> 64) as u64) << 4);
            while busy != 0 {
                let mark = busy.trailing_zeros() as usize;
                let (word, lane) = (16 * group + mark / 8 + (mark & 4) * 2, mark % 4);
                let start = lane * LANE_SITES + 64 * word;
                let mut ties = self.words[word][lane];
                while ties != 0 {
                    visit(start + ties.trailing_zeros() as usize);
                    ties &= ties - 1;
                }
                busy &= busy - 1;
            }
        }
    }
}

/// The four lanes, part of the way along.
struct LaneScan<L> {
    generator: WideGenerator<L>,
    /// The digits of each lane's latest number, in bit 0.
    carries: [L; PLANES],
    /// The bonds of the latest words that the planes decide.
    decided: L,
}

impl<L: Lanes> LaneScan<L> {
    #[inline(always)]
    fn new(generator: WideGenerator, numbers_before: [u64; 4]) -> Self {
        Self {
            generator: generator.in_lanes(),
            carries: std::array::from_fn(|plane| L::new(numbers_before.map(|n| n >> plane & 1))),
            decided: L::new([u64::MAX; 4]),
        }
    }

    /// Makes the next word of each lane. The last one ends in the numbers of the seams.
    #[inline(always)]
    fn advance(
        &mut self,
        word: usize,
        last_numbers: Option<[u64; 4]>,
        ascents: &mut [u64; ROW_WORDS],
        ties: &mut TouchingTies,
    ) {
        let (mut rise, mut decided) = (self.generator.words(), L::new([0; 4]));
        // `rise` starts as the coins, and each plane overrules those before it.
        for (plane, carry) in self.carries.iter_mut().enumerate() {
            let mut digits = self.generator.words();
            if let Some(numbers) = last_numbers {
                let last = L::new(numbers.map(|number| number >> plane << 63));
                digits = digits.shl::<1>().shr::<1>().or(last);
            }
            let differs = digits.xor(digits.add(digits).or(*carry));
            *carry = digits.shr::<63>();
            rise = rise.and_not(differs).or(digits.and(differs));
            decided = decided.or(differs);
        }
        let before = decided.add(decided).or(self.decided.shr::<63>());
        self.decided = decided;
        let touching = L::new([u64::MAX; 4]).and_not(decided.or(before));
        (ties.words[word], ties.clear[word]) = (touching.words(), touching.zero_words() as u8);
        for (lane, rise) in rise.words().into_iter().enumerate() {
            ascents[lane * LANE_WORDS + word] = rise;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::misfit;

    /// Of the 24 orders of four numbers, how many have each pattern of three bonds.
    const ORDERS: [f64; 8] = [1.0, 3.0, 5.0, 3.0, 3.0, 5.0, 3.0, 1.0];

    /// The leading digits of the numbers of some tiles, after that of the number before them.
    fn leading_digits(source: &AscentGenerator, tiles: u64) -> Vec<u64> {
        let seam = |lane| source.seams.at(lane) % (1 << PLANES);
        let mut numbers = vec![seam(0)];
        for lane in 0..4 * tiles {
            let mut generator = source.key.wide_generator(Purpose::PeakPlanes, lane / 4);
            for _ in 0..LANE_WORDS {
                let [_coins, planes @ ..]: [u64; PLANES + 1] =
                    std::array::from_fn(|_| generator.words()[lane as usize % 4]);
                let number = |bit: u32| {
                    planes
                        .iter()
                        .rfold(0, |n, plane| 2 * n + (plane >> bit & 1))
                };
                numbers.extend((0..64).map(number));
            }
            *numbers.last_mut().unwrap() = seam(lane + 1);
        }
        numbers
    }

    #[test]
    fn every_bond_obeys_its_two_numbers() {
        let (mut source, mut ascents) = (AscentGenerator::new(Key([1, 2])), TileRow::BLANK);
        let (tile_sites, leading) = (4 * LANE_SITES, leading_digits(&source, 200));
        let tied = |bond: usize| leading[bond] == leading[bond + 1];
        let (mut coins, mut settled_inside, mut settled_at_seams) = ([0; 2], 0, 0);
        source.make(0, &mut ascents);
        for bond in 1..leading.len() - 2 {
            if bond % tile_sites == 0 {
                source.make((bond / tile_sites) as u64, &mut ascents);
            }
            let rise = bits::get(&ascents.0, bond % tile_sites);
            let at_seam = (bond + 1) % LANE_SITES < 2;
            if !tied(bond) {
                assert_eq!(rise, leading[bond] < leading[bond + 1]);
            } else if at_seam || tied(bond - 1) || tied(bond + 1) {
                let last = |site: usize| source.last_digits.at(site as u64);
                assert_eq!(rise, last(bond - 1) < last(bond));
                settled_at_seams += usize::from(at_seam);
                settled_inside += usize::from(!at_seam);
            } else {
                coins[usize::from(rise)] += 1;
            }
        }
        assert!(settled_inside > 500 && settled_at_seams > 10);
        assert!(misfit(&coins, &[0.5, 0.5]) < 5.0);
    }

    #[test]
    fn bonds_across_a_seam_have_the_right_law() {
        let (mut source, mut ascents) = (AscentGenerator::new(Key([3, 4])), TileRow::BLANK);
        let (mut counts, mut before) = ([0; 8], 0);
        for tile in 0..12_000 {
            source.make(tile, &mut ascents);
            for lane in ascents.0.chunks_exact(LANE_WORDS) {
                counts[(before | (lane[0] & 3) << 1) as usize] += u64::from(tile > 0);
                before = lane[LANE_WORDS - 1] >> 63;
            }
        }
        assert!(misfit(&counts, &ORDERS.map(|orders| orders / 24.0)) < 5.0);
    }

    #[test]
    fn last_digits_put_neighbours_in_a_uniform_order() {
        let digits = AscentGenerator::new(Key([5, 6])).last_digits;
        let mut counts = [0; 8];
        for start in (0..40_000_000).step_by(4) {
            let rise =
                |bond: u64| usize::from(digits.at(start + bond) < digits.at(start + bond + 1));
            counts[rise(0) | rise(1) << 1 | rise(2) << 2] += 1;
        }
        assert!(misfit(&counts, &ORDERS.map(|orders| orders / 24.0)) < 5.0);
    }
}
