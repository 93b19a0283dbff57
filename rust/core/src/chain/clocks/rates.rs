//! The rate of a placement in a strip, whose surroundings may be unknown in part.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rule::ClockRule;
use crate::chain::moves::Effect;

/// The doubt of a placement whose rate has at some time been unknown.
pub const TAINTED: u32 = 1 << 31;
/// The doubt that keeps a move without a table off the quick path.
const UNTABULATED: u32 = 1 << 30;
const MOST_REMEMBERED: usize = 1 << 16;

/// One placement.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cell {
    /// The rate at which its clock runs.
    pub rate: f64,
    /// The bits of known houses.
    pub state: u32,
    /// The bits of unknown sites, and the flags above.
    pub doubts: u32,
}

/// An [`Effect`], in the numbering of a strip.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// From the first placement at the first house.
    pub offset: isize,
    pub kind: usize,
    pub bits: u32,
    table_start: u32,
}

#[derive(Clone, Debug)]
pub struct Rates {
    rule: Arc<ClockRule>,
    /// Those of each move in increasing order, and last those of a single house.
    pub links: Arc<[Vec<Link>]>,
    /// The most placements from the first that a move touches to the last.
    pub longest_run: usize,
    by_class: Vec<f64>,
    by_state: Vec<f64>,
    /// By kind, state and doubts: the highest rate, and whether it may be lower.
    remembered: FxHashMap<(usize, u32, u32), (f64, bool)>,
}

impl Rates {
    pub fn new(rule: &Arc<ClockRule>) -> Self {
        let (placements, mut by_state, mut starts) = (&rule.placements, Vec::new(), Vec::new());
        let by_class = Vec::from_iter(placements.rates.iter().map(|rate| rule.scaled(rate)));
        for kind in &placements.kinds {
            starts.push(by_state.len() as u32);
            by_state.extend(kind.table.iter().map(|&class| by_class[class as usize]));
        }
        let link = |effect: &Effect| Link {
            offset: (effect.shift << rule.kind_bits()) + effect.kind as isize,
            kind: effect.kind,
            bits: effect.bits,
            table_start: starts[effect.kind],
        };
        let effects = placements.kinds.iter().map(|kind| &kind.effects);
        let effects = effects.chain([&placements.house_effects]);
        let links = Arc::from_iter(effects.map(|each| Vec::from_iter(each.iter().map(link))));
        let run = |links: &Vec<Link>| (links[links.len() - 1].offset - links[0].offset) as usize;
        Self {
            rule: rule.clone(),
            longest_run: 1 + links.iter().map(run).max().unwrap_or(0),
            links,
            by_class,
            by_state,
            remembered: FxHashMap::default(),
        }
    }

    /// A placement on an empty chain.
    pub fn fresh_cell(&self, kind: usize) -> Cell {
        let placements = &self.rule.placements;
        Cell {
            rate: self.by_class[placements.class(kind, 0)],
            state: 0,
            doubts: UNTABULATED * u32::from(placements.kinds[kind].table.is_empty()),
        }
    }

    /// The rate of a placement without doubts.
    #[inline(always)]
    pub fn plain(&self, link: &Link, state: u32) -> f64 {
        self.by_state[(link.table_start + state) as usize]
    }

    /// The highest rate that a placement's doubts allow. It is tainted if they matter.
    #[inline(never)]
    pub fn doubtful(&mut self, kind: usize, cell: &mut Cell) -> f64 {
        let (placements, doubts) = (&self.rule.placements, cell.doubts & (UNTABULATED - 1));
        if doubts == 0 {
            return self.by_class[placements.class(kind, cell.state)];
        }
        if self.remembered.len() >= MOST_REMEMBERED {
            self.remembered.clear();
        }
        let entry = self.remembered.entry((kind, cell.state, doubts));
        let (rate, is_open) = *entry.or_insert_with(|| {
            let [lowest, highest] = placements.class_range(kind, cell.state, doubts);
            (self.by_class[highest], lowest < highest)
        });
        cell.doubts |= TAINTED * u32::from(is_open);
        rate
    }
}
