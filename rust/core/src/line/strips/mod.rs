//! Considerate houses on a long line, a strip at a time.
//!
//! The early attempts are keyed by their block, and some pairs of them cut the line whatever
//! happens elsewhere. The strip between two cuts is then a small system of its own, whose later
//! attempts are keyed by the block in which it starts.

mod attempts;
mod street;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::attempts::{Blocks, Lot};
use self::street::Street;
use super::{Gap, House, HouseBatch, Line, Visit};
use crate::random::{Key, Purpose};
use crate::rules::Boundary;
use crate::run::Times;
use crate::{Control, Error, Result};

/// In widths plus clearances. A ring this long lacks a cut with a chance below 1e-40.
pub const SHORTEST: f64 = 4096.0;

#[derive(Clone, Debug)]
pub struct StripSampler {
    line: Line,
    key: Key,
    /// Longer gaps need not be reported; `None` if no gap need be.
    pub longest_gap: Option<f64>,
    /// Nor need those that are born and die before this.
    first_time: f64,
    lots: Vec<Lot>,
    street: Street,
    /// The houses with no earlier one to their right so far. Each has a gap yet to end.
    exposed: Vec<Exposed>,
    houses: Vec<House>,
    gaps: Vec<Gap>,
}

#[derive(Clone, Copy, Debug)]
struct Exposed {
    /// From the origin of the current strip.
    position: f64,
    time: f64,
    /// Where its gaps start on the line; `None` on another lap of a ring.
    gap_start: Option<f64>,
}

/// Where a strip lies.
struct Strip {
    first_block: i64,
    /// The position in it of the first house of a ring; infinite if that is elsewhere.
    ring_start: f64,
    starts_line: bool,
    ends_line: bool,
}

impl StripSampler {
    pub fn new(line: Line, times: &Times, with_gaps: bool, key: Key) -> Self {
        let (lots, street, exposed, houses, gaps) = Default::default();
        let first_time = times.values().iter().find(|&&time| time > 0.0);
        Self {
            line,
            key: key.for_sampler("line strips"),
            longest_gap: with_gaps.then_some(f64::INFINITY),
            first_time: *first_time.unwrap_or(&f64::INFINITY),
            lots,
            street,
            exposed,
            houses,
            gaps,
        }
    }

    /// `first_house` is the time of the house at 0 of a ring, which the caller reports.
    pub fn run(
        &mut self,
        sample: u64,
        first_house: Option<f64>,
        wanted: Range<f64>,
        control: &Control,
        visit: Visit<'_>,
    ) -> Result<()> {
        let blocks = Blocks::new(&self.line, self.key, sample, first_house.unwrap_or(0.0));
        let is_ring = self.line.boundary == Boundary::Ring;
        let holder = (wanted.start as u64 / blocks.size as u64) as i64;
        let mut block = holder.min(blocks.count - 1);
        let (mut length, mut starts_line) = loop {
            let starts_line = !is_ring && block == 0;
            block -= i64::from(!starts_line);
            self.lots.clear();
            match blocks.draw(block, &mut self.lots) {
                (length, _) if starts_line => break (length, true),
                (length, Some(cut)) => {
                    self.lots.drain(..cut);
                    break (length, false);
                }
                _ if block < holder - blocks.count => {
                    return Err(Error::Unsupported("this ring has no cut".into()));
                }
                _ => (),
            }
        };
        // The first strip of a segment ends at the first cut, even in its own block.
        if starts_line {
            self.lots.clear();
            (block, length) = (-1, 0.0);
        }
        self.exposed.clear();
        loop {
            control.check()?;
            let mut strip = Strip {
                first_block: if starts_line { 0 } else { block },
                ring_start: f64::INFINITY,
                starts_line,
                ends_line: false,
            };
            // Blocks are added until one has a cut, from which the next strip starts.
            let (mut offset, mut next) = (0.0, Vec::new());
            while next.is_empty() && !strip.ends_line {
                if !is_ring && block + 1 == blocks.count {
                    strip.ends_line = true;
                    break;
                }
                (block, offset) = (block + 1, offset + length);
                if is_ring && block.rem_euclid(blocks.count) == 0 {
                    strip.ring_start = offset;
                }
                let (known, cut);
                (known, (length, cut)) = (self.lots.len(), blocks.draw(block, &mut self.lots));
                if let Some(cut) = cut {
                    next.extend_from_slice(&self.lots[cut..]);
                    self.lots.truncate(cut + 2);
                }
                for lot in &mut self.lots[known..] {
                    lot.position += offset;
                }
            }
            let first = strip.first_block.rem_euclid(blocks.count) as u64;
            let name = [sample, first, u64::from(starts_line)];
            let mut generator = self.key.generator(Purpose::Gap, name);
            self.street
                .jam(&self.line, &mut self.lots, blocks.end, &mut generator);
            let is_done = self.collect(&blocks, &strip, wanted.end) || strip.ends_line;
            self.hand_over(visit)?;
            if is_done {
                return Ok(());
            }
            self.exposed
                .iter_mut()
                .for_each(|house| house.position -= offset);
            (self.lots, starts_line) = (next, false);
        }
    }

    /// Takes the houses of a strip and the gaps that end at them. Returns whether all that starts
    /// before `end` has been seen.
    fn collect(&mut self, blocks: &Blocks, strip: &Strip, end: f64) -> bool {
        let origin = strip.first_block.rem_euclid(blocks.count) as f64 * blocks.size;
        let first_lap = strip.first_block.div_euclid(blocks.count);
        // The outer house of each cut belongs to the strip beyond it.
        let count = self.street.houses.len();
        for index in usize::from(!strip.starts_line)..count - usize::from(!strip.ends_line) {
            let Lot { position, time, .. } = self.street.houses[index];
            let (lap, place) = match position >= strip.ring_start {
                true => (first_lap + 1, position - strip.ring_start),
                false => (first_lap, origin + position),
            };
            if lap == 0 && time >= 0.0 && position != strip.ring_start {
                self.houses.push(House {
                    position: place,
                    time,
                });
            }
            if self.longest_gap.is_some() {
                self.end_gaps(Exposed {
                    position,
                    time,
                    gap_start: (lap == 0).then_some(place + 1.0),
                });
            }
            // Rounding may put a house of the last block at the very end.
            if lap > 0 || (lap == 0 && place > end && end < self.line.length) {
                let is_far = self.longest_gap.is_none_or(|gap| place > end + gap + 1.0);
                if lap > 0 || is_far || self.is_behind_an_early_house(time) {
                    return true;
                }
            }
        }
        false
    }

    /// Gaps that span an early house have died before they are looked at, except at time 0.
    fn is_behind_an_early_house(&mut self, time: f64) -> bool {
        let is_early = (0.0..self.first_time).contains(&time);
        if is_early && self.exposed[0].time < 0.0 {
            self.gaps.push(Gap {
                start: 0.0,
                size: self.line.length,
                born: f64::NEG_INFINITY,
                died: time,
            });
        }
        is_early
    }

    /// Two houses have a gap between them from the later one's time until a third comes between.
    fn end_gaps(&mut self, right: Exposed) {
        let mut died = f64::INFINITY;
        while let Some(&left) = self.exposed.last() {
            self.gaps.extend(left.gap_start.map(|start| Gap {
                start,
                size: (right.position - left.position - 1.0).max(0.0),
                born: left.time.max(right.time),
                died,
            }));
            if left.time <= right.time {
                break;
            }
            died = left.time;
            self.exposed.pop();
        }
        self.exposed.push(right);
    }

    fn hand_over(&mut self, visit: Visit<'_>) -> Result<()> {
        let result = visit(&HouseBatch {
            origin: 0.0,
            bounds: 0.0..f64::INFINITY,
            houses: &self.houses,
            gaps: &self.gaps,
        });
        self.houses.clear();
        self.gaps.clear();
        result
    }
}
