//! Rules under which no site is felt across an empty one: `Cooperative` and `Riviera`.
//!
//! While a site is empty, its two sides evolve as if it were held empty. So one pass from each side
//! gives every fill time; see [`passes`]. A pass starts from a guess, and is exact from the first
//! *renewal* on: a few numbers that decide its state whatever came before.

mod passes;

use std::ops::Range;

use self::passes::Speeds;
use super::rule::AT_START;
use super::{Clockwork, Source, Strip};
use crate::bit_rows::BitRows;
use crate::chain::ChainSystem;
use crate::rules::{Boundary, Rate, Structure};
use crate::run::Initial;
use crate::simd::floats::{LANES, Row};
use crate::{Control, Result, memory};

/// Three arrays of this many rows stay in the second-level cache.
const ROWS: usize = 512;
/// One site in 60 starts a renewal of the Riviera model.
const RIVIERA_MARGIN: usize = 256;

/// Site `lane * rows + row` of the strip is in that lane of that row.
#[derive(Clone, Debug)]
pub struct Scan {
    speeds: Speeds,
    margin: usize,
    warm_up: usize,
    rows: usize,
    /// When each site would fill if it had no neighbours.
    alone: Vec<Row>,
    times: Vec<Row>,
    spare: Vec<Row>,
    painted: BitRows,
}

impl Scan {
    /// `None` unless the rule is of this kind. Starting houses would hide Riviera's renewals.
    pub(super) fn of(system: &ChainSystem, clockwork: &Clockwork) -> Option<Self> {
        let (rates, considerate) = match system.rule()?.structure() {
            Structure::Cooperative(rates) => (rates, false),
            Structure::Riviera { alone, beside } if system.initial == Initial::EMPTY => {
                ([alone, beside, Rate::ZERO], true)
            }
            _ => return None,
        };
        let [alone, beside, between] = rates.map(|rate| clockwork.rule.scaled(&rate));
        let warm_up = 2 * clockwork.reach.furthest + 8;
        let (alone_times, times, spare, painted) = Default::default();
        Some(Self {
            speeds: Speeds {
                wait_alone: 1.0 / alone,
                first_delay: alone / beside,
                second_delay: beside / between,
                considerate,
            },
            margin: if considerate { RIVIERA_MARGIN } else { warm_up },
            warm_up,
            rows: 0,
            alone: alone_times,
            times,
            spare,
            painted,
        })
    }

    /// Solves a strip that holds the first of `sites`, and gives the indices of those that are
    /// certain. `None` for a ring without a renewal.
    pub(super) fn solve(
        &mut self,
        source: &Source,
        sample: u64,
        sites: Range<u64>,
        control: &Control,
    ) -> Result<Option<Range<usize>>> {
        let (length, mut margin) = (source.system.length, self.margin);
        let is_ring = source.system.boundary == Boundary::Ring;
        while !is_ring || margin as u64 <= self.margin as u64 + 4 * length {
            control.check()?;
            let wanted = (sites.end - sites.start).min(1 << 40) as usize;
            let count = (wanted + 2 * margin).min((ROWS * LANES).max(8 * margin));
            self.rows = count.div_ceil(64 * LANES) * 64;
            let first = sites.start as i64 - margin as i64;
            let first = if is_ring { first } else { first.max(-1) };
            let strip = Strip::new(sample, first, self.rows * LANES);
            self.wind_clocks(source, strip, control)?;

            let alone = &self.alone[..self.rows];
            let sites_in_order =
                (0..LANES).flat_map(|lane| alone.iter().map(move |row| row.0[lane]));
            let uncertain = |is_end: bool, alone: &mut dyn Iterator<Item = f64>| match is_end {
                true => 0,
                false => self.speeds.sites_to_renewal(alone).unwrap_or(strip.count),
            };
            let past_end = !is_ring && first + strip.count as i64 > length as i64;
            let left = uncertain(!is_ring && first < 0, &mut sites_in_order.clone());
            let right = uncertain(past_end, &mut sites_in_order.rev());
            let start = (sites.start as i64 - first) as usize;
            let end = (start + wanted).min(strip.count - right);
            if left <= start && start < end {
                let (times, spare) = (&mut self.times[..self.rows], &mut self.spare[..self.rows]);
                passes::solve(self.speeds, self.warm_up, alone, times, spare);
                return Ok(Some(start..end));
            }
            margin *= 2;
        }
        Ok(None)
    }

    fn wind_clocks(&mut self, source: &Source, strip: Strip, control: &Control) -> Result<()> {
        for rows in [&mut self.alone, &mut self.times, &mut self.spare] {
            memory::grow(rows, self.rows, control)?;
        }
        let (system, rows, clocks) = (&source.system, self.rows, source.clocks[0]);
        let (alone, length) = (&mut self.alone[..rows], system.length as i64);
        let counter = |site: i64| clocks.counter(strip.sample * system.length + site as u64);
        let starts = std::array::from_fn(|lane| {
            counter((strip.first + (lane * rows) as i64).rem_euclid(length))
        });
        let ring = [counter(0), counter(length)];
        passes::wind(clocks, starts, ring, self.speeds.wait_alone, alone);

        if source.has_starting_houses() {
            let mut sites = strip.sites(system.length);
            for lane in 0..LANES {
                for (row, (_, site)) in alone.iter_mut().zip(&mut sites) {
                    let is_house = source.starting.has_house(strip.sample, site);
                    row.0[lane] = row.0[lane].min([f64::INFINITY, AT_START][usize::from(is_house)]);
                }
            }
        }
        if system.boundary != Boundary::Ring {
            let end = (length - strip.first).min(strip.count as i64) as usize;
            let wall = if system.boundary == Boundary::Closed {
                AT_START
            } else {
                f64::INFINITY
            };
            if strip.first < 0 {
                alone[0].0[0] = wall;
            }
            // Past one site that never fills, nothing matters.
            for (index, time) in (end..strip.count).zip([wall, f64::INFINITY]) {
                alone[index % rows].0[index / rows] = time;
            }
        }
        Ok(())
    }

    /// Copies the fill times of these indices to the start of `target`.
    pub fn copy_times(&self, indices: Range<usize>, target: &mut [f64]) {
        let times = &self.times[..self.rows];
        let in_order = (0..LANES).flat_map(|lane| times.iter().map(move |row| row.0[lane]));
        let slots = target[..indices.len()].iter_mut();
        for (slot, time) in slots.zip(in_order.skip(indices.start)) {
            *slot = time;
        }
    }

    /// Writes the sites at these indices to each snapshot, from bit `to` on.
    pub fn paint(
        &mut self,
        indices: Range<usize>,
        thresholds: &[f64],
        snapshots: &mut BitRows,
        to: usize,
        control: &Control,
    ) -> Result<()> {
        self.painted
            .reshape(thresholds.len(), self.rows * LANES, control)?;
        passes::paint(&self.times[..self.rows], thresholds, &mut self.painted);
        snapshots.copy_from(&self.painted, indices.start, to, indices.len());
        Ok(())
    }
}
