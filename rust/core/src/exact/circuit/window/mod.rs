//! The board of a rule that fills one site of a chain. Windows are read by shifts, which is several
//! times as fast as the general board.

mod influences;
mod symmetry;

pub use symmetry::MAX_LENGTH;

use self::influences::InfluenceCache;
use self::symmetry::{FIRST, Sites, Symmetry};
use super::components::{Board, Components};
use super::sites::{Component, SiteSet};
use crate::Result;
use crate::exact::{Problem, Start};
use crate::rules::{Boundary, Rate, WindowRule};

/// For each live site, the window of live sites that can still change its rate.
type Influences = [u32; Sites::CAPACITY];

pub struct WindowBoard<'a> {
    rule: &'a WindowRule,
    cache: InfluenceCache<'a>,
    symmetry: Symmetry,
}

impl<'a> WindowBoard<'a> {
    pub fn new(rule: &'a WindowRule) -> Self {
        Self {
            rule,
            cache: InfluenceCache::new(rule),
            symmetry: Symmetry::new(rule),
        }
    }

    /// Finds which of the `stale` sites are dead, and updates the influences on the others.
    fn update(
        &mut self,
        state: &mut Component<Sites>,
        mut stale: Sites,
        influences: &mut Influences,
    ) {
        let symmetry = self.symmetry;
        let houses = symmetry.unrolled(state.houses);
        while let Some(site) = (stale & state.live).members().next() {
            stale &= !(1 << site);
            let live = symmetry.window(symmetry.unrolled(state.live), site);
            match self.cache.of(symmetry.window(houses, site), live) {
                Some(influence) => influences[site] = influence,
                None => {
                    state.live &= !(1 << site);
                    stale |= symmetry.watchers(1 << site);
                }
            }
        }
    }
}

impl Board for WindowBoard<'_> {
    type Sites = Sites;
    type Influences = Influences;

    fn rates(&self) -> &[Rate] {
        self.rule.rates()
    }

    fn settle(&mut self, state: &mut Component<Sites>) -> Influences {
        let mut influences = [0; _];
        self.update(state, state.live, &mut influences);
        influences
    }

    fn resettle(
        &mut self,
        state: &mut Component<Sites>,
        built: Sites,
        influences: &mut Influences,
    ) {
        self.update(state, self.symmetry.watchers(built), influences);
    }

    fn moves(&self, state: Component<Sites>, _: &Influences) -> Vec<(u32, Sites)> {
        let houses = self.symmetry.unrolled(state.houses);
        let class = |site| self.rule.classes()[self.symmetry.window(houses, site) as usize];
        let moves = state.live.members().map(|site| (class(site), 1 << site));
        moves.filter(|&(class, _)| class != 0).collect()
    }

    fn split(&self, state: Component<Sites>, influences: &Influences) -> Vec<Component<Sites>> {
        let mut groups = Vec::with_capacity(4);
        for site in state.live.members() {
            let live = 1 << site | self.symmetry.placed(influences[site], site);
            Component { live, ..state }.join(&mut groups);
        }
        groups
    }

    fn canonical(&self, component: Component<Sites>) -> Component<Sites> {
        self.symmetry.canonical(component)
    }
}

impl Components<'_, WindowBoard<'_>> {
    /// Adds the root for the first `length` sites of `problem`, counting only histories that end
    /// in `target` if there is one.
    pub fn add_root(
        &mut self,
        problem: &Problem,
        length: usize,
        target: Option<&[bool]>,
    ) -> Result<()> {
        if problem.boundary == Boundary::Ring {
            self.forget_components();
            self.board.symmetry.ring = Some(length);
        }
        let sites_of =
            |word: &[bool]| Sites::of((0..length).filter(|&i| word[i]).map(|i| i + FIRST));
        let whole = Component {
            live: Symmetry::all(length),
            houses: match problem.boundary {
                Boundary::Closed => Sites::of([FIRST - 1, FIRST + length]),
                _ => 0,
            },
            wanted: target.map_or(0, sites_of),
        };
        let (houses, seeding) = match &problem.start {
            Start::Empty => (0, None),
            Start::Word(word) => (sites_of(word), None),
            Start::Random(p) => (0, Some(p)),
        };
        let root = match target.is_some() && houses & !whole.wanted != 0 {
            true => self.circuit.sum([]),
            false => self.root(whole.with(houses), seeding, target.is_some())?,
        };
        self.circuit.roots.push(root);
        Ok(())
    }
}
