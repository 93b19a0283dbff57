//! Which sampler a system gets. The choice is part of its stream, and never depends on the machine.

use std::sync::Arc;

use super::clocks::ClockSampler;
use super::lists::{self, ListSampler};
use super::moves::WholeSampler;
use super::order::{Blockers, OrderSampler};
use super::peaks::PeakSampler;
use super::{ChainSystem, Sampler, splitting};
use crate::random::Key;
use crate::rules::{Rule, Shielding, Structure};
use crate::run::{Initial, STREAM_VERSION, Times};
use crate::{Error, Result, require};

/// On shorter lattices, margins cost more than they gain.
const SHORTEST_FOR_STRIPS: u64 = 256;
/// Reaching a stretch of the splitting tree takes about one step per correlated site.
const LONGEST_LOCAL_CORRELATION: f64 = 65_536.0;

/// A way to sample in stream 1. Stream 2 keeps them where clocks are slower, or do not serve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Egoistic settlers at epsilon = 1, jammed, from an empty lattice.
    Peaks,
    /// Rules with one rate, under which a blocked site stays blocked.
    Order,
    /// Rules under which voids evolve independently.
    Splitting,
    /// Any rule that is a table of windows.
    Lists,
}

/// A sampler, and what it holds.
#[derive(Clone)]
pub struct Choice {
    pub sampler: Box<dyn Sampler>,
    /// Whether any stretch can be had without making the whole sample.
    pub is_local: bool,
    pub bytes_per_site: f64,
}

impl Choice {
    /// The fastest that the system's stream has.
    pub fn of(system: &Arc<ChainSystem>, times: &Times, key: Key) -> Result<Self> {
        if let Some(clockwork) = system.clockwork() {
            return Ok(Self {
                sampler: Box::new(ClockSampler::new(system, clockwork, times, key)),
                is_local: true,
                bytes_per_site: 0.0,
            });
        }
        let Some(rule) = system.rule() else {
            let sampler = WholeSampler::new(system, times, key)?;
            return Ok(Self {
                bytes_per_site: sampler.bytes_per_site(),
                sampler: Box::new(sampler),
                is_local: false,
            });
        };
        let methods = Method::ALL.into_iter();
        let methods = methods.filter(|&method| method != Method::Order || may_order(rule, system));
        Self::first_of(methods, system, times, key)
    }

    /// The first of `methods` that applies.
    pub fn first_of(
        methods: impl IntoIterator<Item = Method>,
        system: &Arc<ChainSystem>,
        times: &Times,
        key: Key,
    ) -> Result<Self> {
        let (method, sampler) = methods
            .into_iter()
            .find_map(|method| Some((method, method.sampler(system, times, key)?)))
            .ok_or_else(|| Error::Unsupported("none of these methods samples this rule".into()))?;
        require!(
            method != Method::Lists || system.length <= lists::MAX_SITES,
            "length must be at most {} for this rule, which needs {} bytes of memory per site; \
             got {}. Use more samples instead",
            lists::MAX_SITES,
            lists::BYTES_PER_SITE,
            system.length
        );
        let (is_local, bytes_per_site) = match method {
            Method::Peaks | Method::Order => (true, 0.0),
            Method::Splitting => (
                system.correlation_length() <= LONGEST_LOCAL_CORRELATION,
                0.0,
            ),
            Method::Lists => (false, lists::BYTES_PER_SITE),
        };
        Ok(Self {
            sampler,
            is_local,
            bytes_per_site,
        })
    }
}

impl Method {
    /// Fastest first.
    pub const ALL: [Self; 4] = [Self::Peaks, Self::Order, Self::Splitting, Self::Lists];

    fn sampler(
        self,
        system: &Arc<ChainSystem>,
        times: &Times,
        key: Key,
    ) -> Option<Box<dyn Sampler>> {
        let rule = system.rule()?;
        // Stream 1 saves the time of drawing times, and so jams in another history.
        let timed = !times.only_jammed() || system.stream != STREAM_VERSION;
        Some(match self {
            Self::Peaks => {
                let Structure::Cooperative([alone, beside, between]) = rule.structure() else {
                    return None;
                };
                let egoistic = alone == beside && !alone.is_zero() && between.is_zero();
                if !(egoistic && times.only_jammed() && system.initial == Initial::EMPTY) {
                    return None;
                }
                Box::new(PeakSampler::new(system, key))
            }
            Self::Order => {
                let blockers = Blockers::of(&rule.to_window()?)?;
                Box::new(OrderSampler::new(system, blockers, times, key))
            }
            Self::Splitting => match rule.shielding() {
                Shielding::Voids(voids) => splitting::sampler(system, &voids, times, timed, key),
                Shielding::None(_) => return None,
            },
            Self::Lists => {
                let window = rule.to_window()?;
                Box::new(ListSampler::new(system, &window, times, timed, key))
            }
        })
    }
}

/// Wide coverings have many blocking sets, and split faster.
fn may_order(rule: &Rule, system: &ChainSystem) -> bool {
    system.length >= SHORTEST_FOR_STRIPS && !matches!(rule.structure(), Structure::Covering(..))
}

fn is_ordered(rule: &Rule, system: &ChainSystem) -> bool {
    may_order(rule, system) && rule.to_window().is_some_and(|w| Blockers::of(&w).is_some())
}

impl ChainSystem {
    /// Whether stream 1 has only its lists for this rule.
    pub(super) fn needs_lists(&self) -> bool {
        self.rule().is_some_and(|rule| {
            matches!(rule.shielding(), Shielding::None(_)) && !is_ordered(rule, self)
        })
    }

    /// Whether stream 1 takes this system.
    pub(super) fn was_released(&self) -> bool {
        self.rule().is_some() && (self.length <= lists::MAX_SITES || !self.needs_lists())
    }

    /// Whether clocks are the best that stream 2 has, if they serve.
    pub(super) fn wants_clocks(&self) -> bool {
        let scans = |rule: &Rule| {
            matches!(rule.structure(), Structure::Cooperative(_)) && !is_ordered(rule, self)
        };
        self.length >= SHORTEST_FOR_STRIPS && (self.rule().is_none_or(scans) || self.needs_lists())
    }
}
