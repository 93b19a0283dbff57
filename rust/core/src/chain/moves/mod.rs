//! Any rule on the chain as *placements*: each of its moves at each site.
//!
//! A placement keeps its surroundings as a *state*, so that an event only sets a few bits in its
//! neighbours. Bit 0 says that one of its own sites is occupied, and bit `i + 1` that site `i` of
//! its diagram is.

mod board;
mod rate_tree;
mod whole;

use std::collections::BTreeMap;

pub use self::board::Board;
pub use self::rate_tree::RateTree;
pub use self::whole::WholeSampler;
use crate::rules::{Move, MoveRule, Rate, bounds};

/// The bit of a state that rules a placement out for ever.
pub const TAKEN: u32 = 1;
/// Moves that look at more sites than this walk their diagram.
const MOST_TABULATED: usize = 16;

/// What some new houses mean for one placement.
#[derive(Clone, Copy, Debug)]
pub struct Effect {
    /// How far to the right of the first house it is anchored.
    pub shift: isize,
    /// The index of its move.
    pub kind: usize,
    /// The bits that its state gains.
    pub bits: u32,
}

impl Effect {
    /// Whether the placement needs one of the sites.
    pub fn overlaps(&self) -> bool {
        self.bits & TAKEN != 0
    }
}

/// One move.
#[derive(Debug)]
pub struct Kind {
    /// The sites that it fills, from its anchor.
    pub fills: Vec<usize>,
    /// In increasing order of shift and kind.
    pub effects: Vec<Effect>,
    /// The class of each state; empty if there are too many.
    pub table: Vec<u32>,
    /// The class of each rate of its own diagram.
    classes: Vec<usize>,
}

impl Kind {
    /// The offset of its last site.
    pub fn last(&self) -> usize {
        self.fills[self.fills.len() - 1]
    }
}

/// The moves of a rule, ready to be placed.
#[derive(Debug)]
pub struct Placements {
    pub rule: MoveRule,
    /// In increasing order from zero. An index into them is a *class*.
    pub rates: Vec<Rate>,
    pub kinds: Vec<Kind>,
    /// The effects of a single house.
    pub house_effects: Vec<Effect>,
    /// The most sites that a move fills or looks at before its anchor, and after it.
    pub reach: [usize; 2],
}

impl Placements {
    /// `rule` must have one row.
    pub fn new(rule: MoveRule) -> Self {
        let (rates, moves) = (rule.rates(), rule.moves());
        let kind = |each: &Move| {
            let class = |rate| rates.partition_point(|other| other < rate);
            let classes = Vec::from_iter(each.rate.rates().iter().map(class));
            let fills = Vec::from_iter(each.fills.iter().map(|site| site[2] as usize));
            let states = match each.rate.sites().len() {
                sites @ ..=MOST_TABULATED => 2 << sites,
                _ => 0,
            };
            Kind {
                effects: effects(moves, &fills),
                table: Vec::from_iter((0..states).map(|state| walk(each, &classes, state) as u32)),
                fills,
                classes,
            }
        };
        let [low, high] = bounds(moves.iter().flat_map(Move::sites));
        Self {
            kinds: moves.iter().map(kind).collect(),
            house_effects: effects(moves, &[0]),
            reach: [-low[2] as usize, high[2] as usize],
            rates,
            rule,
        }
    }

    /// The class of a placement's rate.
    #[inline]
    pub fn class(&self, kind: usize, state: u32) -> usize {
        match self.kinds[kind].table.get(state as usize) {
            Some(&class) => class as usize,
            None => walk(&self.rule.moves()[kind], &self.kinds[kind].classes, state),
        }
    }

    /// The lowest and the highest class if the bits of `doubts` may be set too.
    pub fn class_range(&self, kind: usize, state: u32, doubts: u32) -> [usize; 2] {
        if state & TAKEN != 0 {
            return [0; 2];
        }
        let known = |site: usize| match (state >> (site + 1) & 1, doubts >> (site + 1) & 1) {
            (0, 1) => None,
            (house, _) => Some(house == 1),
        };
        let range = self.rule.moves()[kind].rate.class_range(known);
        let [low, high] = range.map(|own| self.kinds[kind].classes[own]);
        [if doubts & TAKEN == 0 { low } else { 0 }, high]
    }
}

fn walk(each: &Move, classes: &[usize], state: u32) -> usize {
    if state & TAKEN != 0 {
        return 0;
    }
    classes[each.rate.class(|site| state >> (site + 1) & 1 == 1)]
}

fn effects(moves: &[Move], houses: &[usize]) -> Vec<Effect> {
    let mut gains = BTreeMap::new();
    for (kind, each) in moves.iter().enumerate() {
        let own = each.fills.iter().map(|site| (site[2], TAKEN));
        let seen = (0..).zip(each.rate.sites());
        for (offset, bit) in own.chain(seen.map(|(index, site)| (site[2], 2 << index))) {
            for &house in houses {
                let shift = house as isize - offset as isize;
                *gains.entry((shift, kind)).or_insert(0) |= bit;
            }
        }
    }
    let effect = |((shift, kind), bits)| Effect { shift, kind, bits };
    gains.into_iter().map(effect).collect()
}
