//! The ups and downs of a sequence of independent uniform numbers, 256 at a time.
//!
//! Each number is held as a few leading bits, one per bit plane, and a bond between neighbours
//! rises or falls by the first plane in which they differ. If a bond is still tied but the bonds
//! on both sides are not, the remaining digits of its two numbers matter nowhere else, so one
//! fair coin settles it. Only where tied bonds touch are further digits needed: 64 of them, from
//! a permutation of the position, which cannot tie. So the result is exact.

use super::tape::{TILE_SITES, TILE_WORDS, TileRow};
use crate::bits;
use crate::random::{Key, Purpose, Scrambler};
use crate::simd::vectorised;

/// One more plane costs about as much as the repairs it saves.
const PLANES: usize = 6;

/// Makes tiles in which bit `i` tells whether number `i + 1` is above number `i`.
#[derive(Clone, Debug)]
pub struct Rises {
    key: Key,
    last_digits: Scrambler,
    tile_starts: Scrambler,
    planes: Box<[TileRow; PLANES]>,
    ties: Box<TileRow>,
}

impl Rises {
    /// The sequence for a key.
    pub fn new(key: Key) -> Self {
        Self {
            key,
            last_digits: key.scrambler(Purpose::PeakDigits, 0),
            tile_starts: key.scrambler(Purpose::PeakDigits, 1),
            planes: Box::new([TileRow::BLANK; PLANES]),
            ties: Box::new(TileRow::BLANK),
        }
    }

    /// Writes one tile.
    pub fn make(&mut self, tile: u64, rises: &mut TileRow) {
        let mut stream = self.key.wide_stream(Purpose::PeakPlanes, tile);
        // Two tiles need the number where they meet, so it comes from neither's stream.
        let (first, next) = (self.tile_starts.at(tile), self.tile_starts.at(tile + 1));
        for (digit, TileRow(plane)) in self.planes.iter_mut().enumerate() {
            stream.fill(&mut plane[..TILE_WORDS]);
            plane[0] = plane[0] & !1 | first >> digit & 1;
            plane[TILE_WORDS] = next >> digit & 1;
        }
        stream.fill(&mut rises.0[..TILE_WORDS]);
        compare_neighbours(&self.planes, rises, &mut self.ties);
        settle_touching_ties(
            &self.ties,
            rises,
            self.last_digits,
            tile * TILE_SITES as u64,
        );
    }
}

vectorised! {
    /// `rises` comes in holding the coins. Later planes are more significant.
    fn compare_neighbours(planes: &[TileRow; PLANES], rises: &mut TileRow, ties: &mut TileRow) {
        for word in 0..TILE_WORDS {
            let (mut rise, mut decided) = (rises.0[word], 0);
            for TileRow(plane) in planes {
                let next = plane[word] >> 1 | plane[word + 1] << 63;
                let differs = plane[word] ^ next;
                rise = rise & !differs | next & differs;
                decided |= differs;
            }
            (rises.0[word], ties.0[word]) = (rise, !decided);
        }
    }
}

vectorised! {
    fn settle_touching_ties(ties: &TileRow, rises: &mut TileRow, digits: Scrambler, origin: u64) {
        let digits = |site: usize| digits.at(origin + site as u64);
        let touching: [u64; TILE_WORDS] = std::array::from_fn(|word| {
            ties.0[word] & (ties.0[word] >> 1 | ties.0[word + 1] << 63)
        });
        bits::for_each_one(&touching, |bond| {
            let (left, middle, right) = (digits(bond), digits(bond + 1), digits(bond + 2));
            bits::set(&mut rises.0, bond, left < middle);
            bits::set(&mut rises.0, bond + 1, middle < right);
        });
        // A tie at either end may touch one in the next tile.
        for bond in [0, TILE_SITES - 1] {
            if bits::get(&ties.0, bond) {
                bits::set(&mut rises.0, bond, digits(bond) < digits(bond + 1));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::misfit;

    /// Of the 24 orders of four numbers, how many have each pattern of three bonds.
    const ORDERS: [f64; 8] = [1.0, 3.0, 5.0, 3.0, 3.0, 5.0, 3.0, 1.0];

    #[test]
    fn every_bond_obeys_its_two_numbers() {
        let (mut source, mut rises) = (Rises::new(Key([1, 2])), TileRow::BLANK);
        let (mut coins, mut settled, mut last_was_tied, mut seam) = ([0; 2], 0, false, None);
        for tile in 0..9000 {
            source.make(tile, &mut rises);
            let leading = |site| {
                source
                    .planes
                    .iter()
                    .rfold(0, |n, p| 2 * n + u8::from(bits::get(&p.0, site)))
            };
            let last = |site: usize| {
                source
                    .last_digits
                    .at(tile * TILE_SITES as u64 + site as u64)
            };
            let tied = |bond: usize| leading(bond) == leading(bond + 1);
            assert!(seam.is_none_or(|number| number == leading(0)));
            // Ties across a seam are rare, so most tiles are looked at only there.
            let stride = if tile < 100 { 1 } else { TILE_SITES - 1 };
            for bond in (0..TILE_SITES).step_by(stride) {
                let tied_before = if bond == 0 {
                    last_was_tied
                } else {
                    tied(bond - 1)
                };
                let rise = bits::get(&rises.0, bond);
                if !tied(bond) {
                    assert_eq!(rise, leading(bond) < leading(bond + 1));
                } else if tied_before || bond == TILE_SITES - 1 || tied(bond + 1) {
                    assert_eq!(rise, last(bond) < last(bond + 1));
                    settled += 1;
                } else {
                    coins[usize::from(rise)] += 1;
                }
            }
            (last_was_tied, seam) = (tied(TILE_SITES - 1), Some(leading(TILE_SITES)));
        }
        assert!(settled > 500 && misfit(&coins, &[0.5, 0.5]) < 5.0);
    }

    #[test]
    fn bonds_across_a_seam_have_the_right_law() {
        let (mut source, mut rises) = (Rises::new(Key([3, 4])), TileRow::BLANK);
        let (mut counts, mut before) = ([0; 8], 0);
        for tile in 0..50_000 {
            source.make(tile, &mut rises);
            counts[(before | (rises.0[0] & 3) << 1) as usize] += u64::from(tile > 0);
            before = rises.0[TILE_WORDS - 1] >> 63;
        }
        assert!(misfit(&counts, &ORDERS.map(|orders| orders / 24.0)) < 5.0);
    }

    #[test]
    fn last_digits_put_neighbours_in_a_uniform_order() {
        let digits = Rises::new(Key([5, 6])).last_digits;
        let mut counts = [0; 8];
        for start in (0..40_000_000).step_by(4) {
            let rise =
                |bond: u64| usize::from(digits.at(start + bond) < digits.at(start + bond + 1));
            counts[rise(0) | rise(1) << 1 | rise(2) << 2] += 1;
        }
        assert!(misfit(&counts, &ORDERS.map(|orders| orders / 24.0)) < 5.0);
    }
}
