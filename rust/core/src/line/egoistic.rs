//! Egoistic houses: gaps split independently, as voids do on the lattice.
//!
//! A long gap draws from a generator named by its parent, so a stretch needs only the branches above
//! it. A short one is run to the end from one generator, through a queue without branches.

use std::ops::Range;

use super::{Gap, House, HouseBatch, Line, Visit};
use crate::random::{Generator, Key, Purpose};
use crate::rules::Boundary;
use crate::rules::Room;
use crate::{Control, Result};

/// A leaf is up to this many times a house and its clearance.
const LEAF_HOUSES: f64 = 1024.0;

#[derive(Clone, Copy, Debug)]
struct Branch {
    gap: Gap,
    /// Whether each end is an open end of the line, which is always sunlit.
    open: [bool; 2],
    name: [u64; 2],
}

#[derive(Clone, Debug)]
pub struct EgoisticSampler {
    line: Line,
    timed: bool,
    with_gaps: bool,
    key: Key,
    branches: Vec<Branch>,
    /// The gaps of a leaf that a house splits, and beside each, that house.
    queue: Vec<Gap>,
    houses: Vec<House>,
    /// The gaps of a leaf that last, followed by the others where their lifetimes matter.
    gaps: Vec<Gap>,
}

impl EgoisticSampler {
    pub fn new(line: Line, timed: bool, with_gaps: bool, key: Key) -> Self {
        let (branches, queue, houses, gaps) = Default::default();
        Self {
            line,
            timed,
            with_gaps,
            key,
            branches,
            queue,
            houses,
            gaps,
        }
    }

    pub fn run(
        &mut self,
        sample: u64,
        gap: Gap,
        wanted: Range<f64>,
        control: &Control,
        visit: Visit<'_>,
    ) -> Result<()> {
        let line = self.line;
        // Far more than the rounding that a position can gather on its way down the tree.
        let slop = line.length * 1e-12;
        self.branches.clear();
        self.branches.push(Branch {
            gap,
            open: [line.boundary == Boundary::Open; 2],
            name: [0; 2],
        });
        while let Some(Branch {
            mut gap,
            open,
            name,
        }) = self.branches.pop()
        {
            let bounds = gap.start - slop..gap.start + gap.size + slop;
            if bounds.end < wanted.start || bounds.start > wanted.end {
                continue;
            }
            control.check()?;
            let mut generator = self.key.generator(Purpose::Gap, [sample, name[0], name[1]]);
            let (slack, closed) = (gap.size - 1.0, open == [false; 2]);
            let room = if closed {
                Room::sunny(slack, line.clearance)
            } else {
                Room::between(0.0, slack)
            };
            if room.total > 0.0 && closed && gap.size <= LEAF_HOUSES * (1.0 + line.clearance) {
                let (houses, gaps) = self.finish_leaf(Gap { start: 0.0, ..gap }, generator);
                visit(&HouseBatch {
                    origin: gap.start,
                    bounds,
                    houses: &self.houses[..houses],
                    gaps: &self.gaps[..gaps],
                })?;
                continue;
            }
            let mut house = None;
            if room.total > 0.0 {
                let offset = room.offset(generator.uniform());
                gap.died = line.next_attempt(gap.born, room.total, &mut generator);
                house = Some(House {
                    position: gap.start + offset,
                    time: gap.died,
                });
                let ends = [[open[0], false], [false, open[1]]];
                for (gap, open) in gap.split(offset, gap.died).into_iter().zip(ends) {
                    self.branches.push(Branch {
                        gap,
                        open,
                        name: [generator.word(), generator.word()],
                    });
                }
            }
            let gaps = self.with_gaps.then_some(gap);
            visit(&HouseBatch {
                origin: 0.0,
                bounds,
                houses: house.as_slice(),
                gaps: gaps.as_slice(),
            })?;
        }
        Ok(())
    }

    /// Returns the number of houses and of gaps.
    fn finish_leaf(&mut self, leaf: Gap, generator: Generator) -> (usize, usize) {
        match (self.timed, self.with_gaps) {
            (false, false) => self.split_all::<false, false>(leaf, generator),
            (false, true) => self.split_all::<false, true>(leaf, generator),
            (true, false) => self.split_all::<true, false>(leaf, generator),
            (true, true) => self.split_all::<true, true>(leaf, generator),
        }
    }

    fn split_all<const TIMED: bool, const GAPS: bool>(
        &mut self,
        leaf: Gap,
        mut generator: Generator,
    ) -> (usize, usize) {
        let line = self.line;
        let (mut head, mut tail, mut lasting) = (0, 1, 0);
        while head < tail {
            // One generation at a time, since it can at most double.
            let generation = head..tail;
            let capacity = tail + 2 * generation.len() + 1;
            if self.queue.len() < capacity {
                self.queue.resize(capacity, Gap::default());
                self.houses.resize(capacity, House::default());
                self.gaps.resize(2 * capacity, Gap::default());
            }
            if head == 0 {
                self.queue[0] = leaf;
            }
            head = tail;
            let (queue, houses, gaps) = (
                &mut self.queue[..],
                &mut self.houses[..],
                &mut self.gaps[..],
            );
            for index in generation {
                let gap = queue[index];
                let room = Room::sunny(gap.size - 1.0, line.clearance);
                let offset = room.offset(generator.uniform());
                let time = if TIMED {
                    line.next_attempt(gap.born, room.total, &mut generator)
                } else {
                    0.0
                };
                houses[index] = House {
                    position: gap.start + offset,
                    time,
                };
                for child in gap.split(offset, time) {
                    let has_room = child.size - 1.0 > line.clearance;
                    (queue[tail].start, queue[tail].size) = (child.start, child.size);
                    if TIMED {
                        queue[tail].born = time;
                    }
                    tail += usize::from(has_room);
                    if GAPS {
                        gaps[lasting] = child;
                        lasting += usize::from(!has_room);
                    }
                }
            }
        }
        if !(TIMED && GAPS) {
            return (tail, lasting);
        }
        for (index, (gap, house)) in self.queue.iter().zip(&self.houses).take(tail).enumerate() {
            self.gaps[lasting + index] = Gap {
                died: house.time,
                ..*gap
            };
        }
        (tail, lasting + tail)
    }
}
