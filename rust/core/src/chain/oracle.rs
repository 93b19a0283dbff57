//! The plain simulator: recompute every rate, draw one event, repeat. It costs the square of the
//! length, and exists to judge the fast samplers.

use super::ChainSystem;
use super::events::{BEFORE_START, EventSink};
use crate::bits;
use crate::random::Generator;
use crate::rules::{Boundary, Lattice, Move, Rate};
use crate::run::Initial;

/// The rule read straight from its definition. Placement `kind * length + site` is that move there.
pub(super) struct PlainRule<'a> {
    system: &'a ChainSystem,
    /// Empty if the system has a [`crate::rules::Rule`].
    moves: Vec<Move>,
}

impl<'a> PlainRule<'a> {
    pub fn of(system: &'a ChainSystem) -> Self {
        let rule = system
            .rule()
            .is_none()
            .then(|| system.model.moves(Lattice::Chain));
        let moves = rule.and_then(Result::ok).map(|rule| rule.moves().to_vec());
        Self {
            system,
            moves: moves.unwrap_or_default(),
        }
    }

    pub fn placements(&self) -> usize {
        self.moves.len().max(1) * self.system.length as usize
    }

    pub fn rate(&self, sites: &[bool], placement: usize) -> &Rate {
        let (site, boundary) = (placement % sites.len(), self.system.boundary);
        if let Some(rule) = self.system.rule() {
            return rule.rate_at(sites, site, boundary);
        }
        let each = &self.moves[placement / sites.len()];
        let occupied =
            |[.., step]: [i32; 3]| boundary.is_occupied(sites, site as isize + step as isize);
        let fits = |step: i32| boundary == Boundary::Ring || site + (step as usize) < sites.len();
        if each.fills.iter().all(|&own| fits(own[2]) && !occupied(own)) {
            each.rate.rate(occupied)
        } else {
            Rate::zero()
        }
    }

    pub fn fills(&self, placement: usize) -> Vec<usize> {
        let length = self.system.length as usize;
        let site = |step: usize| (placement + step) % length;
        match self.system.rule() {
            Some(rule) => (0..rule.footprint()).map(site).collect(),
            None => {
                let own = self.moves[placement / length].fills.iter();
                own.map(|own| site(own[2] as usize)).collect()
            }
        }
    }
}

/// The `(time, site)` of every site that fills, in order of time.
pub fn oracle_history(system: &ChainSystem, generator: &mut Generator) -> Vec<(f64, u64)> {
    let length = system.length as usize;
    let mut sites: Vec<bool> = (0..length)
        .map(|site| match &system.initial {
            Initial::Random(probability) => generator.uniform() < *probability,
            Initial::Word(row) => bits::get(row, site),
        })
        .collect();
    let mut events = Vec::new();
    for site in (0..length).filter(|&site| sites[site]) {
        events.place(site as u64, 1, BEFORE_START);
    }
    let (plain, mut time) = (PlainRule::of(system), 0.0);
    loop {
        let rates = (0..plain.placements()).map(|placement| plain.rate(&sites, placement));
        let mut weights: Vec<f64> = rates.clone().map(Rate::to_f64).collect();
        if weights.iter().all(|&weight| weight == 0.0) {
            time = f64::INFINITY;
            weights = rates
                .map(|rate| f64::from(*rate == Rate::Infinitesimal))
                .collect();
        }
        // Every possible move draws a waiting time, and the first one happens.
        let waits = (0..weights.len())
            .filter(|&each| weights[each] > 0.0)
            .map(|each| (-libm::log1p(-generator.uniform()) / weights[each], each));
        let Some((wait, first)) = waits.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return events;
        };
        time += wait;
        for site in plain.fills(first) {
            sites[site] = true;
            events.place(site as u64, 1, time);
        }
    }
}
