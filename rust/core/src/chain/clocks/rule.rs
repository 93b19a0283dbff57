//! A rule's rates as the clocks need them.
//!
//! The rates zero and "+0" are merely very small. A move at such a rate is due absurdly late, which
//! stands for never or for infinite time, and its clock can still be read if its rate changes.

use std::sync::Arc;

use crate::chain::moves::Placements;
use crate::rules::{Rate, rate_range};
use crate::run::Times;

const ZERO_RATE: f64 = 1e-200;
const INFINITESIMAL_RATE: f64 = 1e-100;
/// Later times belong to "+0" moves.
const DEFERRED: f64 = 1e50;
/// Later times belong to moves that cannot happen.
pub const NEVER: f64 = 1e150;
/// The time of a starting house: before 0, by too little to matter to its neighbours.
pub const AT_START: f64 = -1e-300;
/// Times have 53 bits, so a race between fast moves that a slow one set off keeps 33.
const WIDEST_RATIO: f64 = (1 << 20) as f64;
/// If houses only hinder, no slow move sets off a fast one; times need only stay below `DEFERRED`.
const WIDEST_RATIO_IF_HINDERING: f64 = 1e40;

/// Rates are scaled so that the fastest is from 1 to 2.
#[derive(Debug)]
pub struct ClockRule {
    pub placements: Arc<Placements>,
    /// A power of two, so that scaling rounds nothing.
    unit_rate: f64,
}

impl ClockRule {
    /// `None` if floats cannot order the times of its moves.
    pub fn of(placements: Arc<Placements>) -> Option<Self> {
        let (slowest, fastest) = rate_range(&placements.rates);
        let fits = if placements.rule.houses_only_hinder() {
            fastest / slowest <= WIDEST_RATIO_IF_HINDERING
        } else {
            fastest / slowest <= WIDEST_RATIO && !placements.rates.contains(&Rate::Infinitesimal)
        };
        (fits && !placements.kinds.is_empty()).then(|| Self {
            placements,
            unit_rate: f64::from_bits(fastest.to_bits() >> 52 << 52),
        })
    }

    /// Placement `anchor << kind_bits | kind` is that move at that site.
    pub fn kind_bits(&self) -> u32 {
        self.placements.kinds.len().next_power_of_two().ilog2()
    }

    /// A bound on how far outside a strip a site or a placement can matter to it, or be touched.
    pub fn span(&self) -> usize {
        let [back, ahead] = self.placements.reach;
        back + ahead + 1
    }

    pub fn scaled(&self, rate: &Rate) -> f64 {
        match rate {
            Rate::Infinitesimal => INFINITESIMAL_RATE,
            _ if rate.is_zero() => ZERO_RATE,
            _ => rate.to_f64() / self.unit_rate,
        }
    }

    /// For each time, the reading of a clock below which a move shows.
    pub fn thresholds(&self, times: &Times) -> Vec<f64> {
        let threshold = |&time: &f64| match time {
            f64::INFINITY => NEVER,
            _ => (time * self.unit_rate).min(DEFERRED),
        };
        times.values().iter().map(threshold).collect()
    }

    /// The time of a reading below [`NEVER`].
    pub fn time(&self, reading: f64) -> f64 {
        if reading < DEFERRED {
            reading.max(0.0) / self.unit_rate
        } else {
            f64::INFINITY
        }
    }
}
