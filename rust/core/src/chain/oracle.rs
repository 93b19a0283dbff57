//! The plain simulator: recompute every rate, draw one event, repeat. It costs the square of the
//! length, and exists to judge the fast samplers.

use super::ChainSystem;
use super::events::{BEFORE_START, EventSink};
use crate::bits;
use crate::random::Generator;
use crate::rules::Rate;
use crate::run::Initial;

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
    let mut time = 0.0;
    loop {
        let rates = (0..length).map(|site| system.rule.rate_at(&sites, site, system.boundary));
        let mut weights: Vec<f64> = rates.clone().map(Rate::to_f64).collect();
        if weights.iter().all(|&weight| weight == 0.0) {
            time = f64::INFINITY;
            weights = rates
                .map(|rate| f64::from(*rate == Rate::Infinitesimal))
                .collect();
        }
        // Every possible move draws a waiting time, and the first one happens.
        let waits = (0..length)
            .filter(|&site| weights[site] > 0.0)
            .map(|site| (-libm::log1p(-generator.uniform()) / weights[site], site));
        let Some((wait, first)) = waits.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return events;
        };
        time += wait;
        for site in (first..first + system.rule.footprint()).map(|site| site % length) {
            sites[site] = true;
            events.place(site as u64, 1, time);
        }
    }
}
