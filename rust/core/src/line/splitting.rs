//! Rules under which gaps split independently, as voids do on the lattice.
//!
//! A long gap draws from a generator named by its parent, so a stretch needs only the branches above
//! it. A short one is run to the end from one generator, through a queue without branches.

use std::ops::Range;

use super::leaf_rules::{LeafRule, TabledMixture};
use super::system::Cars;
use super::{Gap, House, HouseBatch, Line, VisitSpecies};
use crate::random::{Generator, Key, Purpose};
use crate::rules::{Ballistic, Boundary, ENCLOSED, OpenEnds, Sunlit};
use crate::run::STREAM_VERSION;
use crate::{Control, Result};

/// A leaf is up to this many times a house and its clearance.
const LEAF_HOUSES: f64 = 1024.0;

#[derive(Clone, Copy, Debug)]
struct Branch {
    gap: Gap,
    open: OpenEnds,
    name: [u64; 2],
}

#[derive(Clone, Debug)]
enum AnyRule {
    Sunlit(Sunlit),
    Ballistic,
    Mixture(Box<TabledMixture>),
}

#[derive(Clone, Debug)]
pub struct SplittingSampler {
    rule: AnyRule,
    tree: Tree,
}

#[derive(Clone, Debug)]
struct Tree {
    timed: bool,
    with_gaps: bool,
    key: Key,
    branches: Vec<Branch>,
    /// The gaps of a leaf that a house splits, and beside each, that house and its species.
    queue: Vec<Gap>,
    houses: Vec<House>,
    species: Vec<u8>,
    /// The gaps of a leaf that last, followed by the others where their lifetimes matter.
    gaps: Vec<Gap>,
}

impl SplittingSampler {
    pub fn new(line: &Line, timed: bool, with_gaps: bool, key: Key) -> Self {
        let (branches, queue, houses, species, gaps) = Default::default();
        let rule = match line.cars {
            Cars::Alike => AnyRule::Sunlit(Sunlit {
                clearance: line.clearance,
            }),
            Cars::Rolling => AnyRule::Ballistic,
            Cars::Mixed(mixture) => {
                let longest_leaf = line.length.clamp(1.0, LEAF_HOUSES);
                AnyRule::Mixture(Box::new(TabledMixture::new(mixture, longest_leaf)))
            }
        };
        Self {
            rule,
            tree: Tree {
                timed,
                with_gaps,
                key,
                branches,
                queue,
                houses,
                species,
                gaps,
            },
        }
    }

    pub fn run(
        &mut self,
        line: &Line,
        sample: u64,
        gap: Gap,
        wanted: Range<f64>,
        control: &Control,
        visit: VisitSpecies<'_>,
    ) -> Result<()> {
        let tree = &mut self.tree;
        tree.branches.clear();
        tree.branches.push(Branch {
            gap,
            open: [line.boundary == Boundary::Open; 2],
            name: [0; 2],
        });
        match &self.rule {
            AnyRule::Sunlit(rule) => tree.descend(line, rule, sample, wanted, control, visit),
            AnyRule::Ballistic => tree.descend(line, &Ballistic, sample, wanted, control, visit),
            AnyRule::Mixture(rule) => tree.descend(line, &**rule, sample, wanted, control, visit),
        }
    }
}

impl Tree {
    fn descend<R: LeafRule>(
        &mut self,
        line: &Line,
        rule: &R,
        sample: u64,
        wanted: Range<f64>,
        control: &Control,
        visit: VisitSpecies<'_>,
    ) -> Result<()> {
        // Far more than the rounding that a position can gather on its way down the tree.
        let slop = line.length * 1e-12;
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
            let has_room = rule.has_room(gap.size, open);
            if has_room && open == ENCLOSED && gap.size <= LEAF_HOUSES * (1.0 + line.clearance) {
                let split_all = match (self.timed, self.with_gaps) {
                    (false, false) => Self::split_all::<R, false, false>,
                    (false, true) => Self::split_all::<R, false, true>,
                    (true, false) => Self::split_all::<R, true, false>,
                    (true, true) => Self::split_all::<R, true, true>,
                };
                // Times with a generator of their own can be skipped without changing the history.
                let clock = (self.timed && line.stream != STREAM_VERSION).then(|| {
                    self.key
                        .generator(Purpose::Void, [sample, name[0], name[1]])
                });
                let leaf = Gap { start: 0.0, ..gap };
                let (houses, gaps) = split_all(self, line, rule, leaf, generator, clock);
                let batch = HouseBatch {
                    origin: gap.start,
                    bounds,
                    houses: &self.houses[..houses],
                    gaps: &self.gaps[..gaps],
                };
                visit(&batch, &self.species[..houses])?;
                continue;
            }
            let (mut house, mut species) = (None, None);
            if has_room {
                let arrival = rule.arrival(gap.size, open, generator.uniform());
                gap.died = line.next_attempt(gap.born, arrival.rate, &mut generator);
                house = Some(House {
                    position: gap.start + arrival.offset,
                    time: gap.died,
                });
                species = Some(arrival.species);
                let children = gap.split_by(arrival.offset, arrival.width, gap.died);
                let ends = [[open[0], false], [false, open[1]]];
                for (gap, open) in children.into_iter().zip(ends) {
                    self.branches.push(Branch {
                        gap,
                        open,
                        name: [generator.word(), generator.word()],
                    });
                }
            }
            let gaps = self.with_gaps.then_some(gap);
            let batch = HouseBatch {
                origin: 0.0,
                bounds,
                houses: house.as_slice(),
                gaps: gaps.as_slice(),
            };
            visit(&batch, species.as_slice())?;
        }
        Ok(())
    }

    /// Returns the number of houses and of gaps.
    fn split_all<R: LeafRule, const TIMED: bool, const GAPS: bool>(
        &mut self,
        line: &Line,
        rule: &R,
        leaf: Gap,
        mut generator: Generator,
        mut clock: Option<Generator>,
    ) -> (usize, usize) {
        let (mut head, mut tail, mut lasting) = (0, 1, 0);
        while head < tail {
            // One generation at a time, since it can at most double.
            let generation = head..tail;
            let capacity = tail + 2 * generation.len() + 1;
            if self.queue.len() < capacity {
                self.queue.resize(capacity, Gap::default());
                self.houses.resize(capacity, House::default());
                self.species.resize(capacity, 0);
                self.gaps.resize(2 * capacity, Gap::default());
            }
            if head == 0 {
                self.queue[0] = leaf;
            }
            head = tail;
            let (queue, houses, species, gaps) = (
                &mut self.queue[..capacity],
                &mut self.houses[..capacity],
                &mut self.species[..capacity],
                &mut self.gaps[..],
            );
            for index in generation {
                let gap = queue[index];
                let (arrival, time) = rule.draw::<TIMED>(line, &gap, &mut generator, &mut clock);
                houses[index] = House {
                    position: gap.start + arrival.offset,
                    time,
                };
                if R::MIXED {
                    species[index] = arrival.species;
                }
                for child in gap.split_by(arrival.offset, arrival.width, time) {
                    let has_room = rule.has_room(child.size, ENCLOSED);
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
