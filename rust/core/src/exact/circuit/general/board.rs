//! The board of any network: each placement is looked at through its own diagram.

use rustc_hash::FxHashMap;

use super::images::Images;
use crate::exact::circuit::components::Board;
use crate::exact::circuit::sites::{Component, SiteSet};
use crate::exact::network::{Network, Placement, Restrictor};
use crate::rules::Rate;

const MOST_REMEMBERED_BYTES: usize = 1 << 25;

/// A diagram of more nodes that also looks at most of the network is not worth taking apart: it would
/// seldom cut anything, and what was found would seldom be asked again.
const LARGEST_EXAMINED: usize = 48;

/// What can still happen to one placement.
#[derive(Clone, Copy)]
pub struct Outlook<S> {
    fills: S,
    /// The live sites that can change its rate, and the houses that must be remembered for it.
    matters: S,
    placement: u32,
    is_possible: bool,
}

pub struct NetworkBoard<'a, S> {
    pub network: &'a Network,
    pub images: Images<S>,
    /// For each placement, the sites that it fills and those that it looks at.
    pub masks: Vec<[S; 2]>,
    is_tangled: Vec<bool>,
    restrictor: Restrictor,
    /// By placement, and the houses and live sites that it looks at.
    known: FxHashMap<(u32, S, S), (S, bool)>,
}

impl<'a, S: SiteSet> NetworkBoard<'a, S> {
    pub fn new(network: &'a Network, symmetries: &[Vec<u32>], slides: bool) -> Self {
        let set = |sites: &[u32]| S::of(sites.iter().map(|&site| site as usize));
        let masks = (network.placements.iter()).map(|each| [set(&each.fills), set(&each.looks)]);
        let is_tangled = |each: &Placement| {
            network.diagram(each).0.len() > LARGEST_EXAMINED
                && 2 * each.looks.len() > network.sites.len()
        };
        Self {
            network,
            is_tangled: network.placements.iter().map(is_tangled).collect(),
            images: Images::new(network, symmetries, slides),
            masks: masks.collect(),
            restrictor: Restrictor::default(),
            known: FxHashMap::default(),
        }
    }

    /// The start, and the sites of `target`, which is by the geometry's numbers.
    pub fn whole(&self, target: Option<&[bool]>) -> Component<S> {
        let (all, names) = (0..self.network.sites.len(), &self.network.sites);
        let is_wanted = |&site: &usize| target.is_some_and(|target| target[names[site] as usize]);
        Component {
            live: S::of(all.clone()),
            houses: S::default(),
            wanted: S::of(all.filter(is_wanted)),
        }
    }

    #[inline]
    fn outlook(&mut self, placement: u32, state: &Component<S>) -> Outlook<S> {
        let [fills, looks] = self.masks[placement as usize];
        let key = (placement, state.houses & looks, state.live & looks);
        let (matters, is_possible) = match looks.any() {
            true if self.is_tangled[placement as usize] => (key.1 | key.2, self.is_possible(key)),
            true => (self.known.get(&key).copied()).unwrap_or_else(|| self.examine(key)),
            false => (looks, true),
        };
        Outlook {
            fills,
            matters,
            placement,
            is_possible,
        }
    }

    /// Tells the restrictor what is known around a placement, and returns that placement.
    fn focus(&mut self, (placement, houses, live): (u32, S, S)) -> &'a Placement {
        let placement = &self.network.placements[placement as usize];
        let known = |&site: &u32| (!live.has(site as usize)).then(|| houses.has(site as usize));
        self.restrictor.known.clear();
        (self.restrictor.known).extend(placement.looks.iter().map(known));
        placement
    }

    fn is_possible(&mut self, key: (u32, S, S)) -> bool {
        let (network, houses) = (self.network, key.1);
        let placement = &network.placements[key.0 as usize];
        network.class(placement, |site| houses.has(site as usize)) != 0 || {
            self.focus(key);
            self.restrictor.is_possible(network.diagram(placement))
        }
    }

    #[cold]
    fn examine(&mut self, key: (u32, S, S)) -> (S, bool) {
        let placement = self.focus(key);
        let mut matters = S::default();
        let add =
            |variable: usize| matters = matters | S::single(placement.looks[variable] as usize);
        let is_possible = self
            .restrictor
            .examine(self.network.diagram(placement), add);
        if self.known.len() * 5 * size_of::<S>() > MOST_REMEMBERED_BYTES {
            self.known.clear();
        }
        self.known.insert(key, (matters, is_possible));
        (matters, is_possible)
    }
}

impl<S: SiteSet> Board for NetworkBoard<'_, S> {
    type Sites = S;
    /// Of the placements whose sites are all live.
    type Influences = Vec<Outlook<S>>;

    fn rates(&self) -> &[Rate] {
        &self.network.rates
    }

    fn settle(&mut self, state: &mut Component<S>) -> Vec<Outlook<S>> {
        let mut outlooks = Vec::with_capacity(self.masks.len());
        for placement in 0..self.masks.len() {
            if !(self.masks[placement][0] & !state.live).any() {
                outlooks.push(self.outlook(placement as u32, state));
            }
        }
        self.resettle(state, S::default(), &mut outlooks);
        outlooks
    }

    fn resettle(
        &mut self,
        state: &mut Component<S>,
        mut changed: S,
        outlooks: &mut Vec<Outlook<S>>,
    ) {
        loop {
            let (mut may_fill, mut kept) = (S::default(), 0);
            for index in 0..outlooks.len() {
                let mut outlook = outlooks[index];
                let stays = !(outlook.fills & !state.live).any();
                if stays & (outlook.matters & changed).any() & outlook.is_possible {
                    outlook = self.outlook(outlook.placement, state);
                }
                if stays & outlook.is_possible {
                    may_fill = may_fill | outlook.fills;
                }
                outlooks[kept] = outlook;
                kept += usize::from(stays);
            }
            outlooks.truncate(kept);
            (changed, state.live) = (state.live & !may_fill, may_fill);
            if !changed.any() {
                return;
            }
        }
    }

    fn moves(&self, state: Component<S>, outlooks: &Vec<Outlook<S>>) -> Vec<(u32, S)> {
        let moves = outlooks.iter().map(|outlook| {
            let placement = &self.network.placements[outlook.placement as usize];
            let is_occupied = |site: u32| state.houses.has(site as usize);
            (self.network.class(placement, is_occupied), outlook.fills)
        });
        moves.filter(|&(class, _)| class != 0).collect()
    }

    fn split(&self, state: Component<S>, outlooks: &Vec<Outlook<S>>) -> Vec<Component<S>> {
        let mut groups = Vec::with_capacity(4);
        for outlook in outlooks.iter().filter(|outlook| outlook.is_possible) {
            let (live, houses) = (
                outlook.fills | outlook.matters & state.live,
                outlook.matters,
            );
            Component {
                live,
                houses,
                ..state
            }
            .join(&mut groups);
        }
        // A blocked move whose sites can fill in other ways must stay blocked.
        let blocked = outlooks.iter().filter(|outlook| !outlook.is_possible);
        for group in &mut groups {
            let own = blocked
                .clone()
                .filter(|outlook| !(outlook.fills & !group.live).any());
            let matters = own.fold(group.houses, |sites, outlook| sites | outlook.matters);
            (group.houses, group.wanted) = (matters & state.houses, state.wanted & group.live);
        }
        groups
    }

    fn canonical(&self, component: Component<S>) -> Component<S> {
        self.images.least(component)
    }
}
