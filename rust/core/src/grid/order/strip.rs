//! A region with its margins, and the planes of bits that are worked out on it.

use std::ops::Range;

use crate::grid::Grid;
use crate::grid::region::{Layout, Region};
use crate::rules::Offset;
use crate::simd::vector::MOST_WORDS;
use crate::{Control, Result, memory, require};

/// Words of random bits start this many columns early, so that a region cut at multiples of 64
/// has half a word of margin on each side for free.
pub const WORD_LEAD: i64 = 32;

#[derive(Clone, Debug, Default)]
pub struct Strip {
    /// With 1 bit for each site, or with 64 that are 64 samples.
    pub layout: Layout,
    /// The sites whose surroundings are all in the strip.
    pub solved: Region,
    /// The length of each ring that the strip holds whole. The sites round `solved` are then copies
    /// of its far side; along other axes they stay unknown.
    pub periods: [Option<i64>; 3],
    /// The words in a plane, and in a row.
    pub words: usize,
    pub row_words: usize,
    pub data: Vec<u64>,
    first_plane: usize,
    plane_step: usize,
    first_digit: usize,
    pub digit_step: usize,
}

impl Strip {
    /// Lays out a strip around `wanted`, without touching memory.
    pub fn surround(
        &mut self,
        grid: &Grid,
        wanted: &Region,
        reach: [i64; 3],
        margin: i64,
        samples: i64,
    ) {
        let region = Region::from_fn(|axis| {
            let (Range { start, end }, length, reach) =
                (wanted.0[axis].clone(), grid.shape()[axis], reach[axis]);
            let (margin, is_packed) = (
                if reach == 0 { 0 } else { margin },
                axis == 2 && samples == 1,
            );
            let is_whole = end - start + 2 * margin >= length + 2 * reach;
            self.periods[axis] = (grid.is_ring(axis) && is_whole && !is_packed).then_some(length);
            let (low, high) = match self.periods[axis] {
                Some(_) => (-reach, length + reach),
                None if grid.is_ring(axis) => (start - margin, end + margin),
                None => (
                    (start - margin).max(-reach),
                    (end + margin).min(length.max(end) + reach),
                ),
            };
            let word_start = |column: i64| (column + WORD_LEAD).div_euclid(64) * 64 - WORD_LEAD;
            if is_packed {
                word_start(low)..word_start(high + 63)
            } else {
                low..high
            }
        });
        let inward = reach.map(|reach| -reach);
        self.solved = region.widened(inward, inward);
        self.layout = Layout::new(region, samples);
        (self.words, self.row_words) =
            (self.layout.bits() / 64, self.layout.steps[1] as usize / 64);
    }

    /// Makes room for planes that can be read `reach` past their ends. Their bits are arbitrary.
    ///
    /// Digits that are not kept are dead once they have been compared, so their planes overlap, each
    /// `live_words` after the last. As the work moves on, each writes over what the next has left.
    pub fn allocate(
        &mut self,
        planes: usize,
        digit_planes: usize,
        live_words: Option<usize>,
        reach: [i64; 3],
        control: &Control,
    ) -> Result<()> {
        let padding = self.reach_words(reach).next_multiple_of(8) + 2 * MOST_WORDS;
        // An odd number of cache lines spreads the planes over the sets of the cache.
        let step = |words: usize| (words + padding).next_multiple_of(16) + 8;
        self.plane_step = step(self.words);
        self.digit_step = step(live_words.map_or(self.words, |live| live.min(self.words)));
        let words = (planes + 1) * self.plane_step + digit_planes * self.digit_step + padding + 8;
        require!(
            words < u32::MAX as usize,
            "length is too large: a sample does not fit in memory"
        );
        memory::grow(&mut self.data, words, control)?;
        self.first_plane = padding + self.data.as_ptr().align_offset(64).min(7);
        self.first_digit = self.start(planes);
        Ok(())
    }

    /// Where a plane of digits starts in `data`.
    pub fn digit_start(&self, plane: usize) -> usize {
        self.first_digit + plane * self.digit_step
    }

    /// How many words away a site within `reach` can be.
    pub fn reach_words(&self, reach: [i64; 3]) -> usize {
        self.layout.distance(reach.map(|reach| reach as i32)) as usize / 64 + 1
    }

    /// Where a plane starts in `data`.
    pub fn start(&self, plane: usize) -> usize {
        self.first_plane + plane * self.plane_step
    }

    /// Where the plane at `start` starts when it is read at an offset: a word of `data`, and a shift.
    pub fn shifted(&self, start: usize, offset: Offset) -> (usize, u32) {
        let distance = self.layout.distance(offset);
        (
            start.wrapping_add_signed(distance >> 6),
            distance as u32 % 64,
        )
    }

    /// A plane, with the words after it that a last vector reaches.
    pub fn plane(&self, plane: usize) -> &[u64] {
        &self.data[self.start(plane)..][..self.words + MOST_WORDS]
    }

    /// As [`Self::plane`], beside the layout.
    pub fn plane_mut(&mut self, plane: usize) -> (&Layout, &mut [u64]) {
        let start = self.start(plane);
        (
            &self.layout,
            &mut self.data[start..][..self.words + MOST_WORDS],
        )
    }

    /// Sets the sites of a region in a plane, and clears the rest.
    pub fn mark(&mut self, plane: usize, region: &Region) {
        let (layout, plane) = self.plane_mut(plane);
        layout.mark(plane, region);
    }

    /// Repeats the far side of each whole ring.
    pub fn wrap(&mut self, plane: usize) {
        let (periods, words) = (self.periods, self.words);
        let (layout, plane) = self.plane_mut(plane);
        for axis in (0..3).rev() {
            let Some(length) = periods[axis] else {
                continue;
            };
            let (range, step) = (
                layout.region.0[axis].clone(),
                layout.steps[axis] as usize / 64,
            );
            let at = |coordinate: i64| (coordinate - range.start) as usize * step;
            for copy in (range.start..0).chain(length..range.end) {
                let (from, to) = (at(copy.rem_euclid(length)), at(copy));
                for outer in plane[..words].chunks_exact_mut(at(range.end)) {
                    match step {
                        1 => outer[to] = outer[from],
                        _ => outer.copy_within(from..from + step, to),
                    }
                }
            }
        }
    }
}
