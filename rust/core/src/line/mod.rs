//! Exact samplers for houses on a continuous line. Lengths are in house widths.
//!
//! Every gap carries its own size, so rounding is relative to the gap and not to the line.
//! Positions only say where things are; no decision of the dynamics reads them.

mod considerate;
mod egoistic;
mod geometry;
mod system;
pub(crate) mod tally;
mod worker;

use std::ops::Range;

use self::considerate::ConsiderateSampler;
use self::egoistic::EgoisticSampler;
pub use self::system::{Line, MAX_WIDTHS};
use crate::random::Key;
#[allow(deprecated)]
pub use crate::released::line::*;
use crate::run::Times;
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

#[derive(Clone, Debug)]
enum Sampler {
    Egoistic(EgoisticSampler),
    Considerate(ConsiderateSampler),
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
            Sampler::Egoistic(EgoisticSampler::new(
                line,
                !times.only_jammed(),
                with_gaps,
                key,
            ))
        } else {
            Sampler::Considerate(ConsiderateSampler::new(line, with_gaps, key))
        };
        Self {
            line,
            key,
            with_gaps,
            sampler,
        }
    }

    /// The line.
    pub fn line(&self) -> &Line {
        &self.line
    }

    /// The memory that grows with the length, for one thread.
    pub fn bytes_needed(&self) -> f64 {
        if self.line.shields() {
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
        let opening = self.line.opening(self.key, sample);
        if let Some(time) = opening.first_house {
            let empty_ring = [Gap {
                start: 0.0,
                size: self.line.length,
                born: f64::NEG_INFINITY,
                died: time,
            }];
            let gaps = if self.with_gaps { &empty_ring[..] } else { &[] };
            visit(&HouseBatch {
                origin: 0.0,
                bounds: 0.0..0.0,
                houses: &[House {
                    position: 0.0,
                    time,
                }],
                gaps,
            })?;
        }
        match &mut self.sampler {
            Sampler::Egoistic(sampler) => sampler.run(sample, opening.gap, wanted, control, visit),
            Sampler::Considerate(sampler) => sampler.run(sample, opening.gap, control, visit),
        }
    }

    /// The `(time, left edge)` of every house, in order of time.
    pub fn history(&mut self, sample: u64, control: &Control) -> Result<Vec<(f64, f64)>> {
        let events = self.houses(sample, f64::INFINITY, control, |time, position| {
            (time, position)
        })?;
        sort_by_key(events, control)
    }

    /// The left edges of the houses at `time`, in increasing order.
    pub fn left_edges(&mut self, sample: u64, time: f64, control: &Control) -> Result<Vec<f64>> {
        let edges = self.houses(sample, time, control, |_, position| (position, ()))?;
        let sorted = sort_by_key(edges, control)?;
        Ok(sorted.into_iter().map(|(edge, ())| edge).collect())
    }

    fn houses<T>(
        &mut self,
        sample: u64,
        until: f64,
        control: &Control,
        item: impl Fn(f64, f64) -> T,
    ) -> Result<Vec<T>> {
        let (Line { length, width, .. }, mut items) = (self.line, Vec::new());
        let turn = self.line.opening(self.key, sample).turn;
        self.batches(sample, 0.0..length, control, &mut |batch| {
            for house in batch.houses.iter().filter(|house| house.time < until) {
                let position = batch.origin + house.position + turn;
                let position = if position < length {
                    position
                } else {
                    position - length
                };
                memory::push(&mut items, item(house.time, position * width))?;
            }
            Ok(())
        })?;
        Ok(items)
    }
}
