//! Chooses the sampler for a system, and reads stretches of its samples.

use std::ops::Range;
use std::sync::Arc;

use super::lists::{self, ListSampler};
use super::order::{Blockers, OrderSampler};
use super::peaks::PeakSampler;
use super::{ChainSystem, Sampler, splitting};
use crate::bit_rows::BitRows;
use crate::chain::tile_cache::unwrap_ring;
use crate::random::Key;
use crate::rules::{Boundary, Shielding, Structure};
use crate::run::{Initial, Times};
use crate::sort::sort_by_key;
use crate::{Control, Error, Result, bits, memory};

/// On shorter lattices the margins of the order sampler cost more than it gains.
const SHORTEST_FOR_ORDER: u64 = 256;
/// Reaching a stretch of the splitting tree takes about one step per correlated site.
const LONGEST_LOCAL_CORRELATION: f64 = 65_536.0;

/// A way to sample.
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

impl Method {
    /// Fastest first.
    pub const ALL: [Self; 4] = [Self::Peaks, Self::Order, Self::Splitting, Self::Lists];

    fn sampler(
        self,
        system: &Arc<ChainSystem>,
        times: &Times,
        key: Key,
    ) -> Option<Box<dyn Sampler>> {
        let rule = &system.rule;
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
            Self::Order => Box::new(OrderSampler::new(
                system,
                Blockers::of(&rule.to_window()?)?,
                times,
                key,
            )),
            Self::Splitting => match rule.shielding() {
                Shielding::Voids(voids) => splitting::sampler(system, &voids, times, key),
                Shielding::None(_) => return None,
            },
            Self::Lists => Box::new(ListSampler::new(system, &rule.to_window()?, times, key)),
        })
    }
}

/// The samples of one system for one key. Each thread works on its own clone.
#[derive(Clone)]
pub struct ChainSource {
    system: Arc<ChainSystem>,
    times: usize,
    method: Method,
    sampler: Box<dyn Sampler>,
    /// The sample that `whole` holds, for samplers that are not local.
    held: Option<u64>,
    whole: BitRows,
    wrapped: BitRows,
    is_local: bool,
}

impl ChainSource {
    /// Uses the fastest method that applies. The choice is part of the stream.
    pub fn new(system: ChainSystem, times: &Times, key: Key) -> Result<Self> {
        // Wide coverings have many blocking sets, and split faster.
        let splits_faster = matches!(system.rule.structure(), Structure::Covering(..));
        let skip_order = system.length < SHORTEST_FOR_ORDER || splits_faster;
        let methods = Method::ALL
            .into_iter()
            .filter(|&method| method != Method::Order || !skip_order);
        Self::first_of(methods, system, times, key)
    }

    /// Uses the first of `methods` that applies.
    pub fn first_of(
        methods: impl IntoIterator<Item = Method>,
        system: ChainSystem,
        times: &Times,
        key: Key,
    ) -> Result<Self> {
        let system = Arc::new(system);
        let (method, sampler) = methods
            .into_iter()
            .find_map(|method| Some((method, method.sampler(&system, times, key)?)))
            .ok_or_else(|| Error::Unsupported("none of these methods samples this rule".into()))?;
        crate::require!(
            method != Method::Lists || system.length <= lists::MAX_SITES,
            "length must be at most {} for this rule, which needs {} bytes of memory per site; \
             got {}. Use more samples instead",
            lists::MAX_SITES,
            lists::BYTES_PER_SITE,
            system.length
        );
        let is_local = match method {
            Method::Peaks | Method::Order => true,
            Method::Splitting => system.correlation_length() <= LONGEST_LOCAL_CORRELATION,
            Method::Lists => false,
        };
        let (whole, wrapped) = Default::default();
        Ok(Self {
            system,
            times: times.count(),
            method,
            sampler,
            held: None,
            whole,
            wrapped,
            is_local,
        })
    }

    /// The system.
    pub fn system(&self) -> &ChainSystem {
        &self.system
    }

    /// The number of times.
    pub fn time_count(&self) -> usize {
        self.times
    }

    /// Whether any stretch can be had without making the whole sample.
    pub fn is_local(&self) -> bool {
        self.is_local
    }

    /// The memory that grows with the length, for one thread.
    pub fn bytes_needed(&self) -> f64 {
        let lists = if self.method == Method::Lists {
            lists::BYTES_PER_SITE
        } else {
            0.0
        };
        let snapshots = if self.is_local {
            0.0
        } else {
            (2 * self.times + 1) as f64 / 8.0
        };
        (lists + snapshots) * self.system.length as f64
    }

    /// Reads `count` sites from `start` on. A ring wraps as often as needed; past the end of a
    /// segment, and past `count`, the bits are arbitrary.
    pub fn read(
        &mut self,
        sample: u64,
        start: u64,
        count: usize,
        snapshots: &mut BitRows,
        control: &Control,
    ) -> Result<()> {
        let length = self.system.length;
        snapshots.reshape(self.times, count, control)?;
        for (site, to, part) in unwrap_ring(start, count, length) {
            let sites = site..site + part as u64;
            if to == 0 {
                self.fill(sample, sites, snapshots, control)?;
            } else if self.system.boundary != Boundary::Ring {
                break;
            } else {
                let mut wrapped = std::mem::take(&mut self.wrapped);
                wrapped.reshape(self.times, part, control)?;
                match to.checked_sub(length as usize) {
                    Some(lap_ago) => wrapped.copy_from(snapshots, lap_ago, 0, part),
                    None => self.fill(sample, sites, &mut wrapped, control)?,
                }
                snapshots.copy_from(&wrapped, 0, to, part);
                self.wrapped = wrapped;
            }
        }
        Ok(())
    }

    fn fill(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        snapshots: &mut BitRows,
        control: &Control,
    ) -> Result<()> {
        let all = 0..self.system.length;
        if self.is_local || sites == all {
            return self.sampler.fill(sample, sites, snapshots, control);
        }
        if self.held != Some(sample) {
            self.held = None;
            self.whole.reshape(self.times, all.end as usize, control)?;
            self.sampler.fill(sample, all, &mut self.whole, control)?;
            self.held = Some(sample);
        }
        snapshots.copy_from(
            &self.whole,
            sites.start as usize,
            0,
            (sites.end - sites.start) as usize,
        );
        Ok(())
    }

    /// Reads samples of fewer than 64 sites, each into the low bits of one word.
    pub fn read_words(
        &mut self,
        samples: Range<u64>,
        snapshots: &mut BitRows,
        control: &Control,
    ) -> Result<()> {
        snapshots.reshape(
            self.times,
            64 * (samples.end - samples.start) as usize,
            control,
        )?;
        self.sampler
            .fill_words(samples, self.system.length as usize, snapshots, control)
    }

    /// One sample, at the first time, as one byte per site.
    pub fn unpack(&mut self, sample: u64, control: &Control) -> Result<Vec<u8>> {
        const STEP: usize = 1 << 18;
        let (length, mut sites, mut snapshots) =
            (self.system.length as usize, Vec::new(), BitRows::default());
        memory::reserve(&mut sites, length)?;
        control.begin(length as u64);
        for start in (0..length).step_by(STEP) {
            let count = STEP.min(length - start);
            self.read(sample, start as u64, count, &mut snapshots, control)?;
            sites.resize(start + count, 0);
            bits::unpack(&snapshots[0], &mut sites[start..]);
            control.advance(count as u64)?;
        }
        Ok(sites)
    }

    /// The `(time, site)` of every site that fills, in order of time. Initial houses have time 0.
    /// The source must have been made for some finite time.
    pub fn history(&mut self, sample: u64, control: &Control) -> Result<Vec<(f64, u64)>> {
        let mut events = Vec::new();
        memory::reserve(&mut events, self.system.length as usize)?;
        self.sampler.events(sample, &mut events, control)?;
        sort_by_key(events, control)
    }
}
