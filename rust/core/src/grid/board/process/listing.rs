//! Finds the free placements of a move for a whole word of anchors at once.

use super::BoardMove;
use crate::simd::vectorised;
use crate::{Control, Result, bits, memory};

/// So many words of anchors are tested together.
pub const LISTED_WORDS: usize = 8;

vectorised! {
    /// Appends the placements of a move whose sites are empty. `numbering` is the bits that an
    /// index of a move takes, and this move's.
    pub(super) fn list_free(houses: &[u64], each: &BoardMove, numbering: [u32; 2], list: &mut Vec<u32>, control: &Control) -> Result<()> {
        let mut found = [0; 64 * LISTED_WORDS];
        for (first, anchors) in (0..).step_by(64 * LISTED_WORDS).zip(each.anchors.chunks(LISTED_WORDS)) {
            control.check()?;
            let mut free = [0; LISTED_WORDS];
            free[..anchors.len()].copy_from_slice(anchors);
            for distance in &each.footprint.distances {
                if free == [0; LISTED_WORDS] {
                    break;
                }
                let sites = bits::words_from(houses, first + distance, LISTED_WORDS);
                free.iter_mut().zip(sites).for_each(|(free, sites)| *free &= !sites);
            }
            let mut count = 0;
            for (start, mut word) in (first as u32..).step_by(64).zip(free) {
                for slot in &mut found[count..][..word.count_ones() as usize] {
                    *slot = (start + word.trailing_zeros()) << numbering[0] | numbering[1];
                    (word, count) = (word & (word - 1), count + 1);
                }
            }
            memory::extend(list, &found[..count])?;
        }
        Ok(())
    }
}
