//! Feeds the tallies from a lattice sampler, one window at a time.

use std::ops::Range;

use super::{Piece, Plan, Worker};
use crate::rules::Boundary;
use crate::sample::{Frames, Source};
use crate::tally::{Observables, OpenRun, Stretch, Tallies, Unit, tally_stretch, tally_words};
use crate::{Control, Result, bits};

/// A run that must be followed past its window.
#[derive(Clone, Copy, Debug)]
struct Following {
    time: usize,
    run: OpenRun,
    /// The run through site 0 of a ring is counted where it starts, unless it has no start.
    only_if_whole: bool,
}

#[derive(Clone)]
pub struct LatticeWorker {
    source: Source,
    observables: Observables,
    plan: Plan,
    ring: bool,
    /// A power of two that keeps all frames of a window in the second-level cache.
    window: usize,
    frames: Frames,
    further: Frames,
    following: Vec<Following>,
    scratch: [Vec<u64>; 2],
    unit: Unit,
    /// For each time, the houses of the current sample so far.
    houses: Vec<u64>,
}

impl LatticeWorker {
    pub fn new(source: Source, observables: Observables, plan: Plan) -> Self {
        let times = source.time_count();
        let (frames, further, following, scratch) = Default::default();
        Self {
            ring: source.system().boundary == Boundary::Ring,
            window: ((1 << 21) / times.next_power_of_two()).clamp(1 << 13, 1 << 18),
            unit: Unit::new(&observables, times),
            houses: vec![0; times],
            source,
            observables,
            plan,
            frames,
            further,
            following,
            scratch,
        }
    }

    fn tally_short(
        &mut self,
        samples: Range<u64>,
        tallies: &mut Tallies,
        control: &Control,
    ) -> Result<()> {
        let (length, step) = (self.plan.length(), self.window / 128);
        for start in samples.clone().step_by(step) {
            let count = (samples.end - start).min(step as u64);
            self.source
                .read_words(start..start + count, &mut self.frames, control)?;
            for (time, counts) in self.unit.at.iter_mut().enumerate() {
                control.check()?;
                let words = &self.frames[time][..count as usize];
                let histogram =
                    tally_words(words, length as usize, self.ring, &self.observables, counts);
                for (houses, samples) in (0..).zip(histogram).filter(|&(_, samples)| samples > 0) {
                    tallies.add_samples(time, houses, samples);
                }
            }
            control.advance(count * length)?;
        }
        Ok(())
    }

    fn tally_window(
        &mut self,
        sample: u64,
        window: Range<u64>,
        tallies: &mut Tallies,
        control: &Control,
    ) -> Result<()> {
        let mut horizon = window.end + self.observables.lookahead() as u64;
        if !self.ring {
            horizon = horizon.min(self.plan.length());
        }
        self.source.read(
            sample,
            window.start,
            (horizon - window.start) as usize,
            &mut self.frames,
            control,
        )?;
        for index in self.plan.block_of(window.start)..=self.plan.block_of(window.end - 1) {
            let block = self.plan.block_sites(index);
            let start = block.start.max(window.start);
            for (time, counts) in self.unit.at.iter_mut().enumerate() {
                control.check()?;
                let stretch = Stretch {
                    row: &self.frames[time][(start - window.start) as usize / 64..],
                    sites: (block.end.min(window.end) - start) as usize,
                    known: (horizon - start) as usize,
                    reaches_end: !self.ring && horizon == self.plan.length(),
                };
                let (houses, open) =
                    tally_stretch(stretch, &self.observables, counts, &mut self.scratch);
                self.houses[time] += houses;
                self.following.extend(open.map(|run| Following {
                    time,
                    run,
                    only_if_whole: false,
                }));
            }
            self.follow_runs(sample, horizon, false, control)?;
            if start == 0 {
                self.tally_first_runs(sample, horizon, control)?;
            }
            if self.plan.block().is_some() && block.end <= window.end {
                self.unit.close(block.end - block.start, tallies);
            }
        }
        control.advance(window.end - window.start)
    }

    fn tally_first_runs(&mut self, sample: u64, horizon: u64, control: &Control) -> Result<()> {
        for time in 0..self.frames.count() {
            let value = bits::get(&self.frames[time], 0);
            if self.observables.runs[usize::from(value)] {
                let run = OpenRun { value, length: 0 };
                self.following.push(Following {
                    time,
                    run,
                    only_if_whole: self.ring,
                });
            }
        }
        self.extend_runs(false, horizon as usize, horizon >= self.plan.length());
        self.follow_runs(sample, horizon, true, control)
    }

    /// Reads on from `site` until every followed run has ended.
    fn follow_runs(
        &mut self,
        sample: u64,
        mut site: u64,
        from_first_site: bool,
        control: &Control,
    ) -> Result<()> {
        let (length, mut step) = (self.plan.length(), 1024);
        // Any other run on a ring ends before it comes round to its own start.
        let stop = if self.ring && !from_first_site {
            u64::MAX
        } else {
            length
        };
        while !self.following.is_empty() {
            control.check()?;
            let count = (stop - site).min(step as u64) as usize;
            self.source
                .read(sample, site, count, &mut self.further, control)?;
            site += count as u64;
            self.extend_runs(true, count, site == stop);
            step = self.window.min(4 * step);
        }
        Ok(())
    }

    /// Extends the followed runs over the first `count` sites of the window or of the further
    /// frames, and counts those that end.
    fn extend_runs(&mut self, further: bool, count: usize, last: bool) {
        let (frames, length) = (
            if further { &self.further } else { &self.frames },
            self.plan.length(),
        );
        self.following.retain_mut(
            |Following {
                 time,
                 run,
                 only_if_whole,
             }| {
                let more = bits::find(&frames[*time], 0..count, !run.value);
                run.length = length.min(run.length + more as u64);
                let ended = more < count || last;
                if ended && (run.length == length || !*only_if_whole) {
                    self.unit.at[*time].runs[usize::from(run.value)].add(run.length, 1);
                }
                !ended
            },
        );
    }
}

impl Worker for LatticeWorker {
    fn tally(&mut self, piece: Piece, tallies: &mut Tallies, control: &Control) -> Result<()> {
        let (Piece { samples, sites }, length) = (piece, self.plan.length());
        if length < 64 {
            self.tally_short(samples.clone(), tallies, control)?;
        } else {
            for sample in samples.clone() {
                self.houses.fill(0);
                for start in sites.clone().step_by(self.window) {
                    self.tally_window(
                        sample,
                        start..sites.end.min(start + self.window as u64),
                        tallies,
                        control,
                    )?;
                }
                tallies.add_part(sample, sites.end - sites.start, &self.houses, length);
            }
        }
        if self.plan.block().is_none() {
            self.unit
                .close(length * (samples.end - samples.start), tallies);
        }
        Ok(())
    }
}
