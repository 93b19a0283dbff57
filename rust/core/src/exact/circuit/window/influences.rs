//! What can still happen to one empty site, given which of its neighbours may yet fill.

use rustc_hash::FxHashMap;

use crate::rules::WindowRule;

/// With more live neighbours than this, all are assumed to matter. That costs only sharing.
const MOST_EXAMINED: u32 = 8;
const MOST_REMEMBERED: usize = 1 << 20;

pub struct InfluenceCache<'a> {
    rule: &'a WindowRule,
    may_ever_fill: Vec<bool>,
    known: FxHashMap<(u32, u32), Option<u32>>,
}

impl<'a> InfluenceCache<'a> {
    pub fn new(rule: &'a WindowRule) -> Self {
        Self {
            rule,
            may_ever_fill: rule.may_ever_fill(),
            known: FxHashMap::default(),
        }
    }

    /// The live neighbours that can change the site's rate, or `None` if it can never fill.
    /// Both arguments and the result are windows around the site.
    #[inline]
    pub fn of(&mut self, houses: u32, live: u32) -> Option<u32> {
        let neighbours = live & !(1 << self.rule.left());
        if !self.may_ever_fill[houses as usize] {
            return None;
        }
        if neighbours.count_ones() > MOST_EXAMINED {
            return Some(neighbours);
        }
        if self.known.len() == MOST_REMEMBERED {
            self.known.clear();
        }
        *(self.known.entry((houses, neighbours)))
            .or_insert_with(|| examine(self.rule, houses, neighbours))
    }
}

fn examine(rule: &WindowRule, houses: u32, neighbours: u32) -> Option<u32> {
    let class = |built: u32| rule.classes()[(houses | built) as usize];
    let futures = || {
        let next = |&built: &u32| Some(built.checked_sub(1)? & neighbours);
        std::iter::successors(Some(neighbours), next)
    };
    let matters = |&site: &u32| {
        neighbours & site != 0 && futures().any(|built| class(built) != class(built ^ site))
    };
    let sites = (0..rule.width()).map(|offset| 1 << offset);
    (futures().any(|built| class(built) != 0)).then(|| sites.filter(matters).sum())
}
