//! Any rule, from one exponential number for each placement.
//!
//! A placement happens when its rate, integrated over time, reaches its number. That is the model's
//! exact law, and it makes a sample a function of local numbers: a stretch can be solved alone, and
//! all times belong to one history. [`event_solver`] takes any rule; [`scan`] is quicker for two families, and
//! [`relaxation`] for rules with few terms.

mod event_solver;
mod rates;
mod reach;
mod relaxation;
mod rule;
mod scan;
mod schedule;
mod source;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use self::event_solver::EventSolver;
use self::reach::Reach;
use self::relaxation::Relaxation;
use self::rule::{ClockRule, NEVER};
use self::scan::Scan;
use self::source::{Source, Strip};
use super::fill_times::{FEW_TIMES, FillTimes};
use super::{ChainSystem, Sampler};
use crate::bit_rows::BitRows;
use crate::random::Key;
use crate::rules::Boundary;
use crate::run::{SpeciesCounts, Times};
use crate::sort::sort_by_key;
use crate::{Control, Result};

/// With their schedule, these fill the first-level cache or a little more.
const STRIP_SITES: usize = 1000;
/// Enough to make its two edges cheap.
const RELAXED_SITES: u64 = 8192;
/// The most sites that a history solves at once.
const HISTORY_STEP: u64 = 1 << 16;

/// A rule whose clocks can be solved in strips, on one system.
#[derive(Clone, Debug)]
pub struct Clockwork {
    rule: Arc<ClockRule>,
    reach: Reach,
}

impl Clockwork {
    /// `None` if the rates are too unlike, or the fronts too long.
    pub fn of(system: &ChainSystem) -> Option<Self> {
        let rule = Arc::new(ClockRule::of(system.placements().ok()?)?);
        let reach = Reach::measure(&rule, system)?;
        Some(Self { rule, reach })
    }

    /// A generous estimate of the distance over which sites are correlated.
    pub fn correlation_length(&self) -> f64 {
        1.0 + self.reach.typical
    }
}

#[derive(Clone, Debug)]
pub struct ClockSampler {
    clockwork: Clockwork,
    source: Source,
    thresholds: Vec<f64>,
    scan: Option<Scan>,
    relaxation: Option<Relaxation>,
    solver: EventSolver,
    /// What the solver holds.
    strip: Strip,
    held: FillTimes,
}

impl ClockSampler {
    /// `clockwork` must be the system's.
    pub fn new(system: &ChainSystem, clockwork: &Clockwork, times: &Times, key: Key) -> Self {
        Self {
            clockwork: clockwork.clone(),
            source: Source::new(system, &clockwork.rule, key),
            thresholds: clockwork.rule.thresholds(times),
            scan: Scan::of(system, clockwork),
            relaxation: Relaxation::of(clockwork),
            solver: EventSolver::new(&clockwork.rule),
            strip: Strip::default(),
            held: FillTimes::default(),
        }
    }

    /// the indices of the first of `sites`, as far as the solver knows them.
    fn known(&self, sample: u64, sites: &Range<u64>) -> Range<usize> {
        let Strip { first, count, .. } = self.strip;
        let start = sites.start as i64 - first;
        if self.strip.sample != sample || !(0..count as i64).contains(&start) {
            return 0..0;
        }
        let (start, end) = (
            start as usize,
            count.min((sites.end as i64 - first) as usize),
        );
        let times = &self.solver.times[start..end];
        start..start + times.iter().take_while(|time| !time.is_nan()).count()
    }

    /// Solves a strip in which some of the first of `sites` are known, and gives their indices.
    fn solve_strip(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        control: &Control,
    ) -> Result<Range<usize>> {
        let (length, boundary) = (self.source.system.length, self.source.system.boundary);
        let mut margin = self.clockwork.reach.furthest as u64 + 2;
        loop {
            let known = self.known(sample, &sites);
            if !known.is_empty() {
                return Ok(known);
            }
            let most = (STRIP_SITES as u64).max(16 * margin) - 2 * margin;
            let end = sites.end.min(sites.start + most) + margin;
            let first = sites.start as i64 - margin as i64;
            let strip = if boundary == Boundary::Ring && margin > length {
                Strip {
                    is_whole_ring: true,
                    ..Strip::new(sample, 0, length as usize)
                }
            } else {
                Strip::clipped(&self.source.system, sample, first, end as i64)
            };
            self.strip = Strip::default();
            self.solver.solve(&self.source, strip, control)?;
            (self.strip, margin) = (strip, 2 * margin);
        }
    }

    /// A margin that keeps the outside from all sites to the right (`side` 0) or the left (1) of the
    /// bond before `site`. It reaches an end, or holds a band of known sites that no move spans.
    fn shielding_margin(
        &mut self,
        sample: u64,
        site: u64,
        side: usize,
        control: &Control,
    ) -> Result<Option<i64>> {
        let (system, span) = (&self.source.system, self.clockwork.rule.span());
        let mut margin = (3.0 * self.clockwork.reach.typical) as i64 + 2 * span as i64;
        while margin <= RELAXED_SITES as i64 / 4 {
            let first = site as i64 - [margin, 0][side];
            let strip = Strip::clipped(system, sample, first, first + margin);
            if strip.count < margin as usize {
                return Ok(Some(margin));
            }
            self.strip = Strip::default();
            self.solver.solve(&self.source, strip, control)?;
            let mut bands = self.solver.times[..strip.count].split(|time| time.is_nan());
            if bands.any(|band| band.len() >= span) {
                return Ok(Some(margin));
            }
            margin *= 2;
        }
        Ok(None)
    }

    /// Relaxes a strip round some of the first of `sites`, if it can, and gives their indices.
    fn relax(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        control: &Control,
    ) -> Result<Option<Range<usize>>> {
        let (start, end) = (sites.start, sites.end.min(sites.start + RELAXED_SITES));
        if self.relaxation.is_some()
            && let Some(before) = self.shielding_margin(sample, start, 0, control)?
            && let Some(after) = self.shielding_margin(sample, end, 1, control)?
            && let Some(relaxation) = &mut self.relaxation
        {
            let (start, end) = (start as i64, end as i64);
            let strip = Strip::clipped(&self.source.system, sample, start - before, end + after);
            let indices = (start - strip.first) as usize..(end - strip.first) as usize;
            return Ok(relaxation
                .solve(&self.source, strip, control)?
                .then_some(indices));
        }
        Ok(None)
    }

    fn hold(&mut self, sample: u64, sites: Range<u64>, control: &Control) -> Result<()> {
        if self.held.holds(sample, &sites) {
            return Ok(());
        }
        let (count, mut done) = ((sites.end - sites.start) as usize, 0);
        self.held.begin(count, control)?;
        while done < count {
            let rest = sites.start + done as u64..sites.end;
            if let Some(scan) = &mut self.scan
                && let Some(known) = scan.solve(&self.source, sample, rest.clone(), control)?
            {
                scan.copy_times(known.clone(), &mut self.held.times[done..]);
                done += known.len();
                continue;
            }
            if let Some(known) = self.relax(sample, rest.clone(), control)?
                && let Some(relaxation) = &self.relaxation
            {
                let (times, kinds) = (&mut self.held.times[done..], &mut self.held.kinds[done..]);
                done += known.len();
                relaxation.copy_out(known, times, kinds);
                continue;
            }
            let part_end = count.min(done + RELAXED_SITES as usize);
            while done < part_end {
                let rest = sites.start + done as u64..sites.end;
                let known = self.solve_strip(sample, rest, control)?;
                let target = done..done + known.len();
                self.held.times[target.clone()].copy_from_slice(&self.solver.times[known.clone()]);
                self.held.kinds[target.clone()].copy_from_slice(&self.solver.kinds[known]);
                done = target.end;
            }
        }
        self.held.finish(sample, sites);
        Ok(())
    }
}

impl Sampler for ClockSampler {
    fn fill(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        snapshots: &mut BitRows,
        control: &Control,
    ) -> Result<()> {
        let (thresholds, mut rest) = (&self.thresholds, sites.clone());
        while let Some(scan) = self.scan.as_mut().filter(|_| thresholds.len() <= FEW_TIMES)
            && let Some(known) = scan.solve(&self.source, sample, rest.clone(), control)?
        {
            let to = (rest.start - sites.start) as usize;
            rest.start += known.len() as u64;
            scan.paint(known, thresholds, snapshots, to, control)?;
            if rest.is_empty() {
                return Ok(());
            }
        }
        self.hold(sample, sites.clone(), control)?;
        self.held.paint(sites, &self.thresholds, snapshots, control)
    }

    fn count_species(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        counts: &mut SpeciesCounts,
        control: &Control,
    ) -> Result<()> {
        self.hold(sample, sites.clone(), control)?;
        self.held.count_species(sites, &self.thresholds, counts);
        Ok(())
    }

    fn events(
        &mut self,
        sample: u64,
        events: &mut Vec<(f64, u64)>,
        control: &Control,
    ) -> Result<()> {
        let length = self.source.system.length;
        for start in (0..length).step_by(HISTORY_STEP as usize) {
            let sites = start..length.min(start + HISTORY_STEP);
            self.held.begin(0, control)?;
            self.hold(sample, sites.clone(), control)?;
            let readings = self.held.times.iter().copied().zip(sites);
            events.extend(readings.filter(|event| event.0 < NEVER));
        }
        // Sorting before "+0" moves all get infinite time keeps their order.
        *events = sort_by_key(std::mem::take(events), control)?;
        for (reading, _) in events {
            *reading = self.clockwork.rule.time(*reading);
        }
        Ok(())
    }
}
