//! Exact samplers for houses on a continuous line. Lengths are in house widths.
//!
//! Every gap carries its own size, so rounding is relative to the gap and not to the line.
//! Positions only say where things are; no decision of the dynamics reads them.

mod considerate;
mod geometry;
mod leaf_rules;
mod splitting;
mod strips;
mod system;
pub(crate) mod tally;
mod worker;

use std::ops::Range;

use self::considerate::ConsiderateSampler;
use self::splitting::SplittingSampler;
use self::strips::StripSampler;
pub use self::system::{Line, MAX_WIDTHS};
use crate::random::Key;
#[allow(deprecated)]
pub use crate::released::line::*;
use crate::run::{STREAM_VERSION, Times};
use crate::sort::sort_by_key;
use crate::{Control, Result, memory};

/// A house, by its left edge.
#[derive(Clone, Copy, Debug, Default)]
pub struct House {
    /// From the origin of its batch.
    pub position: f64,
    /// When it was built.
    pub time: f64,
}

/// A gap, for as long as it lasts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gap {
    /// From the origin of its batch.
    pub start: f64,
    /// Its length.
    pub size: f64,
    /// When it formed.
    pub born: f64,
    /// When a house split it; infinite if none does.
    pub died: f64,
}

/// Some of the houses and gaps of a sample. A ring is turned so that its first house is at 0.
#[derive(Clone, Debug)]
pub struct HouseBatch<'a> {
    /// What positions in the batch are measured from.
    pub origin: f64,
    /// Contains `origin + position` for everything in the batch.
    pub bounds: Range<f64>,
    /// The houses.
    pub houses: &'a [House],
    /// The gaps, if they were asked for.
    pub gaps: &'a [Gap],
}

type Visit<'a> = &'a mut dyn FnMut(&HouseBatch<'_>) -> Result<()>;
/// Also gets the species of each house, or nothing where there is only one.
type VisitSpecies<'a> = &'a mut dyn FnMut(&HouseBatch<'_>, &[u8]) -> Result<()>;

#[derive(Clone, Debug)]
enum Sampler {
    Splitting(SplittingSampler),
    Considerate(Box<ConsiderateSampler>),
    Strips(Box<StripSampler>),
}

/// The samples of one line for one key. Each thread works on its own clone.
#[derive(Clone, Debug)]
pub struct LineSource {
    line: Line,
    key: Key,
    with_gaps: bool,
    sampler: Sampler,
}

impl LineSource {
    /// `with_gaps` changes what batches hold, not what is drawn.
    pub fn new(line: Line, times: &Times, with_gaps: bool, key: Key) -> Self {
        let sampler = if line.shields() {
            Sampler::Splitting(SplittingSampler::new(
                &line,
                !times.only_jammed(),
                with_gaps,
                key,
            ))
        } else if line.is_local() {
            Sampler::Strips(Box::new(StripSampler::new(line, times, with_gaps, key)))
        } else {
            Sampler::Considerate(Box::new(ConsiderateSampler::new(line, with_gaps, key)))
        };
        Self {
            line,
            key,
            with_gaps,
            sampler,
        }
    }

    /// Lets it leave out gaps longer than so many widths.
    fn ignore_gaps_above(&mut self, widths: f64) {
        if let Sampler::Strips(sampler) = &mut self.sampler {
            sampler.longest_gap = self.with_gaps.then_some(widths);
        }
    }

    /// The line.
    pub fn line(&self) -> &Line {
        &self.line
    }

    /// The memory that grows with the length, for one thread.
    pub fn bytes_needed(&self) -> f64 {
        // What stream 2 holds whole has few houses.
        if self.line.shields() || self.line.stream != STREAM_VERSION {
            0.0
        } else {
            considerate::BYTES_PER_WIDTH * self.line.length
        }
    }

    /// Visits every house and gap that starts within `wanted`, and perhaps others, once each.
    pub fn batches(
        &mut self,
        sample: u64,
        wanted: Range<f64>,
        control: &Control,
        visit: Visit<'_>,
    ) -> Result<()> {
        self.batches_with_species(sample, wanted, control, &mut |batch, _| visit(batch))
    }

    fn batches_with_species(
        &mut self,
        sample: u64,
        wanted: Range<f64>,
        control: &Control,
        visit: VisitSpecies<'_>,
    ) -> Result<()> {
        let opening = self.line.opening(self.key, sample);
        if let Some(time) = opening.first_house {
            let empty_ring = [Gap {
                start: 0.0,
                size: self.line.length,
                born: f64::NEG_INFINITY,
                died: time,
            }];
            let gaps = if self.with_gaps { &empty_ring[..] } else { &[] };
            let batch = HouseBatch {
                origin: 0.0,
                bounds: 0.0..0.0,
                houses: &[House {
                    position: 0.0,
                    time,
                }],
                gaps,
            };
            visit(&batch, &[opening.first_species])?;
        }
        match &mut self.sampler {
            Sampler::Splitting(sampler) => {
                sampler.run(&self.line, sample, opening.gap, wanted, control, visit)
            }
            Sampler::Considerate(sampler) => {
                sampler.run(sample, opening.gap, control, &mut |batch| visit(batch, &[]))
            }
            Sampler::Strips(sampler) => {
                let visit: Visit<'_> = &mut |batch| visit(batch, &[]);
                sampler.run(sample, opening.first_house, wanted, control, visit)
            }
        }
    }

    /// The `(time, left edge)` of every house, in order of time.
    pub fn history(&mut self, sample: u64, control: &Control) -> Result<Vec<(f64, f64)>> {
        let events = self.houses(sample, f64::INFINITY, control, |time, [edge, _]| {
            (time, edge)
        })?;
        sort_by_key(events, control)
    }

    /// The left edges of the houses at `time`, in increasing order.
    pub fn left_edges(&mut self, sample: u64, time: f64, control: &Control) -> Result<Vec<f64>> {
        let edges = self.houses(sample, time, control, |_, [edge, _]| (edge, ()))?;
        let sorted = sort_by_key(edges, control)?;
        Ok(sorted.into_iter().map(|(edge, ())| edge).collect())
    }

    /// [`Self::history`], with the width beside each left edge.
    pub fn arrivals(&mut self, sample: u64, control: &Control) -> Result<Vec<(f64, [f64; 2])>> {
        let events = self.houses(sample, f64::INFINITY, control, |time, car| (time, car))?;
        sort_by_key(events, control)
    }

    /// [`Self::left_edges`], with the width beside each.
    pub fn cars(&mut self, sample: u64, time: f64, control: &Control) -> Result<Vec<[f64; 2]>> {
        let cars = self.houses(sample, time, control, |_, car| car.into())?;
        Ok(sort_by_key::<f64>(cars, control)?
            .into_iter()
            .map(Into::into)
            .collect())
    }

    fn houses<T>(
        &mut self,
        sample: u64,
        until: f64,
        control: &Control,
        item: impl Fn(f64, [f64; 2]) -> T,
    ) -> Result<Vec<T>> {
        let (line, mut items) = (self.line, Vec::new());
        let Line { length, width, .. } = line;
        let turn = self.line.opening(self.key, sample).turn;
        self.batches_with_species(sample, 0.0..length, control, &mut |batch, species| {
            let houses = batch
                .houses
                .iter()
                .zip(species.iter().chain(std::iter::repeat(&0)));
            for (house, &species) in houses.filter(|(house, _)| house.time < until) {
                let position = batch.origin + house.position + turn;
                let position = if position < length {
                    position
                } else {
                    position - length
                };
                let car = [position * width, line.widths()[usize::from(species)]];
                memory::push(&mut items, item(house.time, car))?;
            }
            Ok(())
        })?;
        Ok(items)
    }
}
