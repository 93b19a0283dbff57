//! The upper part of the tree: long voids, open ends, rings and the initial state.
//!
//! A random initial state is itself a splitting process. Give each site an exponential mark and
//! occupy those below -ln(1 - p): the lowest mark of a stretch is anywhere with equal chance.

use std::ops::Range;
use std::sync::Arc;

use super::leaves::{LEAF_SITES, Leaves};
use super::moves::{Moves, VoidWeights};
use crate::chain::ChainSystem;
use crate::chain::events::{BEFORE_START, EventSink};
use crate::random::{Generator, Key, Purpose};
use crate::rules::Boundary;
use crate::run::Initial;
use crate::{Control, Result, bits};

#[derive(Clone, Copy, Debug)]
struct Void {
    start: u64,
    length: u64,
    /// Whether there is a house at the left end, and at the right.
    houses: [bool; 2],
    /// When it formed; or, while `seeding`, the mark that all its sites are above.
    clock: f64,
    seeding: bool,
}

impl Void {
    fn split(self, position: u64, footprint: u64, clock: f64) -> [Self; 2] {
        let after = position + footprint;
        [
            Self {
                length: position,
                houses: [self.houses[0], true],
                clock,
                ..self
            },
            Self {
                start: self.start + after,
                length: self.length - after,
                houses: [true, self.houses[1]],
                clock,
                ..self
            },
        ]
    }

    fn seeded(self) -> Self {
        Self {
            clock: 0.0,
            seeding: false,
            ..self
        }
    }
}

/// How one sample starts. A ring is turned so that its first house is at site 0.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    sample: u64,
    /// The site of the lattice that is site 0 of the tree.
    pub origin: u64,
    /// The sites that the first house of a ring fills, and when.
    first_house: Option<(u64, f64)>,
    void: Option<Void>,
}

/// Walks the branches above a stretch.
#[derive(Clone, Debug)]
pub struct Tree {
    rule: VoidWeights,
    key: Key,
    length: u64,
    boundary: Boundary,
    /// Sites with a mark below this start occupied.
    horizon: f64,
    /// A given initial state, turned, and the origin it is turned to.
    word: Option<(Arc<[u64]>, u64)>,
    long: Vec<Void>,
    short: Vec<Void>,
}

impl Tree {
    /// The tree of `system`, whose rule is `rule`.
    pub fn new(system: &ChainSystem, rule: VoidWeights, key: Key) -> Self {
        let ChainSystem {
            length,
            boundary,
            ref initial,
            ..
        } = *system;
        let word = match initial {
            Initial::Random(_) => None,
            Initial::Word(row) if boundary != Boundary::Ring => Some((row.clone(), 0)),
            Initial::Word(row) => {
                let (length, mut turned) = (length as usize, vec![0; row.len()]);
                let origin = bits::find(row, 0..length, true);
                bits::copy(row, origin, &mut turned, 0, length - origin);
                Some((turned.into(), origin as u64))
            }
        };
        let horizon = -libm::log1p(-initial.probability());
        Self {
            rule,
            key,
            length,
            boundary,
            horizon,
            word,
            long: Vec::new(),
            short: Vec::new(),
        }
    }

    /// Draws the first move of a ring; a segment has nothing to draw.
    pub fn root(&self, sample: u64) -> Root {
        let (length, seeding) = (self.length, self.horizon > 0.0);
        let houses = [self.boundary != Boundary::Open; 2];
        let void = Void {
            start: 0,
            length,
            houses,
            clock: 0.0,
            seeding,
        };
        let origin = self.word.as_ref().map_or(0, |word| word.1);
        let mut root = Root {
            sample,
            origin,
            first_house: None,
            void: Some(void),
        };
        if self.boundary != Boundary::Ring || self.word.is_some() {
            return root;
        }
        let mut generator = self.key.generator(Purpose::Ring, [sample, 0, 0]);
        root.origin = generator.below(length);
        let (mark, wait) = (
            generator.exponential() / length as f64,
            generator.exponential(),
        );
        if mark < self.horizon {
            root.first_house = Some((1, BEFORE_START));
            root.void = Some(void.split(0, 1, mark)[1]);
        } else {
            let (footprint, time) = (self.rule.footprint(), |moves: Moves| moves.mean_wait * wait);
            let time = self.rule.ring_moves(length).map(time);
            root.first_house = time.map(|time| (footprint, time));
            root.void = time.map(|time| void.seeded().split(0, footprint, time)[1]);
        }
        root
    }

    /// Sends `leaves` every event in `sites`, and some that are up to a leaf away.
    pub fn grow(
        &mut self,
        root: &Root,
        sites: Range<u64>,
        leaves: &mut impl Leaves,
        control: &Control,
    ) -> Result<()> {
        if let Some((count, time)) = root.first_house {
            place_if_near(leaves, &sites, 0, count, time);
        }
        let Some(whole) = root.void else {
            return Ok(());
        };
        let Some((word, _)) = self.word.clone() else {
            return self.descend(root.sample, whole, &sites, leaves, control);
        };
        let mut start =
            bits::last_one_before(&word, sites.start as usize).map_or(0, |site| site as u64 + 1);
        while start < sites.end {
            let end = bits::find(&word, start as usize..self.length as usize, true) as u64;
            let houses = [
                whole.houses[0] || start > 0,
                whole.houses[1] || end < self.length,
            ];
            let void = Void {
                start,
                length: end - start,
                houses,
                ..whole
            };
            place_if_near(leaves, &sites, end, 1, BEFORE_START);
            self.descend(root.sample, void, &sites, leaves, control)?;
            start = end + 1;
        }
        Ok(())
    }

    fn descend<L: Leaves>(
        &mut self,
        sample: u64,
        top: Void,
        sites: &Range<u64>,
        leaves: &mut L,
        control: &Control,
    ) -> Result<()> {
        self.long.clear();
        self.long.push(top);
        while let Some(void) = self.long.pop() {
            if void.length == 0
                || void.start >= sites.end
                || void.start + void.length <= sites.start
            {
                continue;
            }
            control.check()?;
            let purpose = if void.seeding {
                Purpose::Seeding
            } else {
                Purpose::Void
            };
            let mut generator = self
                .key
                .generator(purpose, [sample, void.start, void.length]);
            if void.length <= LEAF_SITES {
                self.finish_leaf(void, &mut generator, leaves);
            } else if void.seeding {
                let mark = void.clock + generator.exponential() / void.length as f64;
                if mark < self.horizon {
                    let position = generator.below(void.length);
                    place_if_near(leaves, sites, void.start + position, 1, BEFORE_START);
                    self.long.extend(void.split(position, 1, mark));
                } else {
                    self.long.push(void.seeded());
                }
            } else if let Some((position, time)) = self.next_move::<L>(void, &mut generator) {
                place_if_near(
                    leaves,
                    sites,
                    void.start + position,
                    self.rule.footprint(),
                    time,
                );
                self.long
                    .extend(void.split(position, self.rule.footprint(), time));
            }
        }
        Ok(())
    }

    fn next_move<L: Leaves>(&self, void: Void, generator: &mut Generator) -> Option<(u64, f64)> {
        let dice = self.rule.moves(void.length, void.houses)?.dice();
        let position = dice.roll(generator);
        let wait = if L::TIMED {
            dice.mean_wait * generator.exponential()
        } else {
            0.0
        };
        Some((position, void.clock + wait))
    }

    fn finish_leaf<L: Leaves>(&mut self, leaf: Void, generator: &mut Generator, leaves: &mut L) {
        let mut rest = leaf;
        if leaf.seeding {
            let probability = -libm::expm1(leaf.clock - self.horizon);
            rest = leaf.seeded();
            for site in leaf.start..leaf.start + leaf.length {
                if generator.uniform() < probability {
                    leaves.sink().place(site, 1, BEFORE_START);
                    let [left, right] = rest.split(site - rest.start, 1, 0.0);
                    self.short.push(left);
                    rest = right;
                }
            }
        }
        self.short.push(rest);
        while let Some(void) = self.short.pop() {
            if void.houses == [true; 2] {
                leaves.finish(void.start, void.length as usize, void.clock, generator);
            } else if let Some((position, time)) = self.next_move::<L>(void, generator) {
                let footprint = self.rule.footprint();
                leaves
                    .sink()
                    .place(void.start + position, footprint as usize, time);
                self.short.extend(void.split(position, footprint, time));
            }
        }
    }
}

fn place_if_near(leaves: &mut impl Leaves, sites: &Range<u64>, site: u64, count: u64, time: f64) {
    if site < sites.end && site + count > sites.start {
        leaves.sink().place(site, count as usize, time);
    }
}
