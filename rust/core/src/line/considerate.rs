//! Houses that may not take a neighbour's last sunlit side. Gaps then depend on their neighbours,
//! so the whole line is held in memory and events are taken in order of time.
//!
//! The room in a gap can only shrink. An attempt is scheduled for the room there was, and goes
//! ahead with the chance that it falls within the room there still is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Gap, House, HouseBatch, Line, Visit};
use crate::random::{Generator, Key, Purpose};
use crate::rules::Boundary;
use crate::rules::Room;
use crate::{Control, Result, memory};

/// A bound on the gaps and the schedule with their slack.
pub const BYTES_PER_WIDTH: f64 = 80.0;
/// The neighbour of a gap at the end of a segment.
const END: u32 = u32::MAX;
const PATCH_SIZE: usize = 4096;

#[derive(Clone, Copy, Debug)]
struct Node {
    gap: Gap,
    /// The gaps beyond the houses at its left and right.
    neighbours: [u32; 2],
    scheduled_room: f64,
}

#[derive(Clone, Debug)]
pub struct ConsiderateSampler {
    line: Line,
    with_gaps: bool,
    key: Key,
    nodes: Vec<Node>,
    /// Times are positive floats, whose bits sort as they do.
    schedule: BinaryHeap<Reverse<(u64, u32)>>,
    houses: Vec<House>,
    gaps: Vec<Gap>,
}

impl ConsiderateSampler {
    pub fn new(line: Line, with_gaps: bool, key: Key) -> Self {
        let (nodes, schedule, houses, gaps) = Default::default();
        Self {
            line,
            with_gaps,
            key,
            nodes,
            schedule,
            houses,
            gaps,
        }
    }

    pub fn run(
        &mut self,
        sample: u64,
        gap: Gap,
        control: &Control,
        visit: Visit<'_>,
    ) -> Result<()> {
        let mut generator = self.key.generator(Purpose::WholeSample, [sample, 0, 0]);
        let neighbours = [if self.line.boundary == Boundary::Ring {
            0
        } else {
            END
        }; 2];
        self.nodes.clear();
        self.nodes.push(Node {
            gap,
            neighbours,
            scheduled_room: 0.0,
        });
        self.schedule.clear();
        self.schedule_attempt(0, gap.born, &mut generator);
        while let Some(Reverse((time, index))) = self.schedule.pop() {
            control.check()?;
            let (time, room) = (f64::from_bits(time), self.room(index));
            if generator.uniform() * self.nodes[index as usize].scheduled_room < room.total {
                let added = self.build(index, room.offset(generator.uniform()), time)?;
                self.schedule_attempt(added, time, &mut generator);
            }
            self.schedule_attempt(index, time, &mut generator);
            if self.houses.len() >= PATCH_SIZE {
                self.hand_over(visit)?;
            }
        }
        for start in (0..self.nodes.len()).step_by(PATCH_SIZE) {
            control.check()?;
            self.gaps.extend(
                self.nodes[start..]
                    .iter()
                    .take(PATCH_SIZE)
                    .map(|node| node.gap),
            );
            self.hand_over(visit)?;
        }
        Ok(())
    }

    fn room(&self, index: u32) -> Room {
        let Line {
            clearance,
            boundary,
            ..
        } = self.line;
        let at_open_end =
            |node: &Node| boundary == Boundary::Open && node.neighbours.contains(&END);
        let node = &self.nodes[index as usize];
        let [left_needs_it, right_needs_it] = node.neighbours.map(|other| {
            self.nodes
                .get(other as usize)
                .is_some_and(|other| other.gap.size <= clearance && !at_open_end(other))
        });
        let slack = node.gap.size - 1.0;
        // Keeping a neighbour's clearance gives the new house its own sun too.
        if left_needs_it || right_needs_it || at_open_end(node) {
            let margin = |needed: bool| if needed { clearance } else { 0.0 };
            Room::between(margin(left_needs_it), slack - margin(right_needs_it))
        } else {
            Room::sunny(slack, clearance)
        }
    }

    fn schedule_attempt(&mut self, index: u32, now: f64, generator: &mut Generator) {
        let room = self.room(index).total;
        if room > 0.0 {
            self.nodes[index as usize].scheduled_room = room;
            self.schedule.push(Reverse((
                self.line.next_attempt(now, room, generator).to_bits(),
                index,
            )));
        }
    }

    /// The left part keeps its index; returns that of the right part.
    fn build(&mut self, index: u32, offset: f64, time: f64) -> Result<u32> {
        let (node, added) = (self.nodes[index as usize], self.nodes.len() as u32);
        let ([left, right], beyond) = (node.gap.split(offset, time), node.neighbours[1]);
        self.nodes[index as usize].gap = left;
        self.nodes[index as usize].neighbours[1] = added;
        if beyond != END {
            self.nodes[beyond as usize].neighbours[0] = added;
        }
        memory::push(
            &mut self.nodes,
            Node {
                gap: right,
                neighbours: [index, beyond],
                ..node
            },
        )?;
        self.houses.push(House {
            position: node.gap.start + offset,
            time,
        });
        self.gaps.push(Gap {
            died: time,
            ..node.gap
        });
        Ok(added)
    }

    fn hand_over(&mut self, visit: Visit<'_>) -> Result<()> {
        let gaps = if self.with_gaps { &self.gaps[..] } else { &[] };
        let bounds = 0.0..f64::INFINITY;
        let result = visit(&HouseBatch {
            origin: 0.0,
            bounds,
            houses: &self.houses,
            gaps,
        });
        self.houses.clear();
        self.gaps.clear();
        result
    }
}
