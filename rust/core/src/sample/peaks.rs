//! The jammed state of egoistic settlers at epsilon = 1.
//!
//! Only a site's first attempt counts. A neighbour that tried earlier was built, since this site
//! was still empty. So the empty sites are the peaks of the sequence of attempt times: a rise
//! followed by a fall. A wall is earlier than every site and an open end later. A ring is its
//! earliest site, which is anywhere with equal chance, and a closed segment.

use std::ops::Range;

use super::rises::Rises;
use super::tape::{Tape, unwrap_ring};
use super::{Frames, Sampler, System};
use crate::random::{Key, Purpose, Scrambler, scale_to};
use crate::rules::Boundary;
use crate::simd::vectorised;
use crate::{Control, Result, bits};

/// Each sample takes `length + 1` bonds of the tape. Bond `i` leads into site `i`.
#[derive(Clone, Debug)]
pub struct PeakSampler {
    length: u64,
    boundary: Boundary,
    earliest_sites: Scrambler,
    rises: Rises,
    tape: Tape<1>,
    bonds: Frames,
}

impl PeakSampler {
    /// Ignores the system's rule and initial state.
    pub fn new(system: &System, key: Key) -> Self {
        Self {
            length: system.length,
            boundary: system.boundary,
            earliest_sites: key.scrambler(Purpose::PeakDigits, 2),
            rises: Rises::new(key),
            tape: Tape::default(),
            bonds: Frames::default(),
        }
    }

    fn read_tape(&mut self, from: u64, to: usize, length: usize) {
        let make = |tile, [row]: &mut [_; 1]| self.rises.make(tile, row);
        self.tape.copy(from, &mut self.bonds, to, length, make);
    }
}

impl Sampler for PeakSampler {
    fn fill(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        frames: &mut Frames,
        control: &Control,
    ) -> Result<()> {
        let (length, count) = (self.length, (sites.end - sites.start) as usize);
        self.bonds.reshape(1, count + 1, control)?;
        let closed = self.boundary != Boundary::Open;
        // On a ring, bonds are numbered from the site after the earliest.
        let (first, period, last) = if self.boundary == Boundary::Ring {
            let earliest = scale_to(self.earliest_sites.at(sample), length);
            (sites.start + length - earliest - 1, length, length - 1)
        } else {
            (sites.start, length + 1, length)
        };
        for (bond, to, part) in unwrap_ring(first, count + 1, period) {
            self.read_tape(sample * (length + 1) + bond, to, part);
            if bond == 0 {
                bits::set(&mut self.bonds[0], to, closed);
            }
            if bond + part as u64 > last {
                bits::set(&mut self.bonds[0], to + (last - bond) as usize, !closed);
            }
        }
        mark_houses(&self.bonds[0], &mut frames[0][..bits::words_for(count)]);
        Ok(())
    }

    fn fill_words(
        &mut self,
        samples: Range<u64>,
        length: usize,
        frames: &mut Frames,
        control: &Control,
    ) -> Result<()> {
        let count = (samples.end - samples.start) as usize;
        self.bonds.reshape(1, count * (length + 1), control)?;
        self.read_tape(samples.start * (self.length + 1), 0, count * (length + 1));
        mark_short_samples(self, samples.start, &mut frames[0][..count]);
        Ok(())
    }
}

vectorised! {
    fn mark_houses(bonds: &[u64], houses: &mut [u64]) {
        let leaving = bits::words_from(bonds, 1, houses.len());
        for ((house, entering), leaving) in houses.iter_mut().zip(bonds).zip(leaving) {
            *house = !entering | leaving;
        }
    }
}

vectorised! {
    fn mark_short_samples(sampler: &PeakSampler, first_sample: u64, words: &mut [u64]) {
        let (length, ring) = (sampler.length as usize, sampler.boundary == Boundary::Ring);
        let last = length - usize::from(ring);
        let end_rise = if sampler.boundary == Boundary::Open { 1 << last } else { 1 };
        let (inner, all) = (bits::low_mask(last) & !1, bits::low_mask(length));
        let tape = &sampler.bonds[0];
        for (index, word) in words.iter_mut().enumerate() {
            let bonds = bits::word_at(tape, index * (length + 1)) & inner | end_rise;
            *word = (!bonds | bonds >> 1) & all;
            if ring {
                let draw = sampler.earliest_sites.at(first_sample + index as u64);
                let turn = scale_to(draw, length as u64) as usize + 1;
                *word = (*word << turn | *word >> (length - turn)) & all;
            }
        }
    }
}
