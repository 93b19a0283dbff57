//! Feeds the tallies from a lattice sampler, one stretch at a time.

use std::ops::Range;

use super::ChainSource;
use super::tally::{OpenRun, Stretch, tally_short_samples, tally_stretch};
use crate::bit_rows::BitRows;
use crate::rules::Boundary;
use crate::run::{
    Geometry, Initial, Observables, Piece, Plan, Profile, Request, SpeciesCounts, Tallies, Unit,
    Worker,
};
use crate::{Control, Result, bits, require};

/// A run that must be followed past its stretch.
#[derive(Clone, Copy, Debug)]
struct Following {
    time: usize,
    run: OpenRun,
    /// The run through site 0 of a ring is counted where it starts, unless it has no start.
    only_if_whole: bool,
}

#[derive(Clone)]
pub struct ChainWorker {
    source: ChainSource,
    observables: Observables,
    plan: Plan,
    ring: bool,
    /// A power of two that keeps all snapshots of a stretch in the second-level cache.
    longest_stretch: usize,
    snapshots: BitRows,
    further: BitRows,
    following: Vec<Following>,
    scratch: [Vec<u64>; 2],
    unit: Unit,
    species: SpeciesCounts,
    /// Whether species must be counted by the sampler, as they are not just the houses.
    asks_species: bool,
    profile: Profile,
    /// For each time, the houses of the current sample so far.
    houses: Vec<u64>,
}

impl ChainWorker {
    pub fn new(source: ChainSource, request: Request, plan: Plan) -> Result<Self> {
        let system = source.system();
        require!(
            !request.species || system.rule().is_none() || system.initial == Initial::EMPTY,
            "this rule has one species, which is counted only from an empty start: the density, less that at time 0, is what has arrived"
        );
        let times = source.time_count();
        let (snapshots, further, following, scratch) = Default::default();
        Ok(Self {
            ring: source.system().boundary == Boundary::Ring,
            longest_stretch: ((1 << 21) / times.next_power_of_two()).clamp(1 << 13, 1 << 18),
            unit: Unit::new(&request.observables, times),
            species: SpeciesCounts::new(&request, system.species().len()),
            asks_species: request.species && system.rule().is_none(),
            profile: Profile::new(&request, plan.length())?,
            houses: vec![0; times],
            source,
            observables: request.observables,
            plan,
            snapshots,
            further,
            following,
            scratch,
        })
    }

    /// The memory that grows with what is counted.
    pub fn bytes(&self) -> f64 {
        self.profile.bytes()
    }

    fn close_unit(&mut self, sites: u64, tallies: &mut Tallies) {
        if self.asks_species {
            self.species.sum_changes();
        } else {
            for (species, counts) in self.species.at.iter_mut().zip(&self.unit.at) {
                species.fill(counts.houses);
            }
        }
        self.species.close(sites, tallies);
        self.unit.close(sites, tallies);
    }

    fn tally_short(
        &mut self,
        samples: Range<u64>,
        tallies: &mut Tallies,
        control: &Control,
    ) -> Result<()> {
        let (length, step) = (self.plan.length(), self.longest_stretch / 128);
        for start in samples.clone().step_by(step) {
            let count = (samples.end - start).min(step as u64);
            self.source
                .read_words(start..start + count, &mut self.snapshots, control)?;
            for (time, counts) in self.unit.at.iter_mut().enumerate() {
                control.check()?;
                let words = &self.snapshots[time][..count as usize];
                self.profile.add_short_samples(time, words);
                let histogram = tally_short_samples(
                    words,
                    length as usize,
                    self.ring,
                    &self.observables,
                    counts,
                );
                for (houses, samples) in (0..).zip(histogram).filter(|&(_, samples)| samples > 0) {
                    tallies.add_samples(time, houses, samples);
                }
            }
            for sample in (start..start + count).filter(|_| self.asks_species) {
                self.source
                    .count_species(sample, 0..length, &mut self.species, control)?;
            }
            control.advance(count * length)?;
        }
        Ok(())
    }

    fn tally_sites(
        &mut self,
        sample: u64,
        wanted: Range<u64>,
        tallies: &mut Tallies,
        control: &Control,
    ) -> Result<()> {
        let mut horizon = wanted.end + self.observables.lookahead() as u64;
        if !self.ring {
            horizon = horizon.min(self.plan.length());
        }
        self.source.read(
            sample,
            wanted.start,
            (horizon - wanted.start) as usize,
            &mut self.snapshots,
            control,
        )?;
        for index in self.plan.block_of(wanted.start)..=self.plan.block_of(wanted.end - 1) {
            let block = self.plan.block_sites(index);
            let start = block.start.max(wanted.start);
            for (time, counts) in self.unit.at.iter_mut().enumerate() {
                control.check()?;
                let stretch = Stretch {
                    row: &self.snapshots[time][(start - wanted.start) as usize / 64..],
                    sites: (block.end.min(wanted.end) - start) as usize,
                    known: (horizon - start) as usize,
                    reaches_end: !self.ring && horizon == self.plan.length(),
                };
                self.profile
                    .add_row(time, start as usize, stretch.row, stretch.sites);
                let (houses, open) =
                    tally_stretch(stretch, &self.observables, counts, &mut self.scratch);
                self.houses[time] += houses;
                self.following.extend(open.map(|run| Following {
                    time,
                    run,
                    only_if_whole: false,
                }));
            }
            if self.asks_species {
                let sites = start..block.end.min(wanted.end);
                self.source
                    .count_species(sample, sites, &mut self.species, control)?;
            }
            self.follow_runs(sample, horizon, false, control)?;
            if start == 0 {
                self.tally_first_runs(sample, horizon, control)?;
            }
            if self.plan.block().is_some() && block.end <= wanted.end {
                self.close_unit(block.end - block.start, tallies);
            }
        }
        control.advance(wanted.end - wanted.start)
    }

    fn tally_first_runs(&mut self, sample: u64, horizon: u64, control: &Control) -> Result<()> {
        for time in 0..self.snapshots.count() {
            let value = bits::get(&self.snapshots[time], 0);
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
            step = self.longest_stretch.min(4 * step);
        }
        Ok(())
    }

    /// Extends the followed runs over the first `count` sites of the stretch or of the further
    /// snapshots, and counts those that end.
    fn extend_runs(&mut self, further: bool, count: usize, last: bool) {
        let (snapshots, length) = (
            if further {
                &self.further
            } else {
                &self.snapshots
            },
            self.plan.length(),
        );
        self.following.retain_mut(
            |Following {
                 time,
                 run,
                 only_if_whole,
             }| {
                let more = bits::find(&snapshots[*time], 0..count, !run.value);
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

impl Worker for ChainWorker {
    fn tally(&mut self, piece: Piece, tallies: &mut Tallies, control: &Control) -> Result<()> {
        let (Piece { samples, sites }, length) = (piece, self.plan.length());
        if length < 64 {
            self.tally_short(samples.clone(), tallies, control)?;
        } else {
            for sample in samples.clone() {
                self.houses.fill(0);
                for start in sites.clone().step_by(self.longest_stretch) {
                    self.tally_sites(
                        sample,
                        start..sites.end.min(start + self.longest_stretch as u64),
                        tallies,
                        control,
                    )?;
                }
                tallies.add_part(sample, sites.end - sites.start, &self.houses, length);
            }
        }
        if self.plan.block().is_none() {
            self.close_unit(length * (samples.end - samples.start), tallies);
        }
        Ok(())
    }

    fn finish(&mut self, tallies: &mut Tallies) {
        self.profile.close(tallies);
    }
}
