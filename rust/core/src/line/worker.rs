//! Feeds the tallies from a sampler of the line.

use std::ops::Range;

use super::LineSource;
use super::tally::tally_batch;
use crate::run::{Observables, Piece, Plan, Tallies, Times, Unit, Worker};
use crate::{Control, Result};

#[derive(Clone)]
pub struct LineWorker {
    source: LineSource,
    times: Times,
    /// In house widths.
    edges: Vec<f64>,
    plan: Plan,
    blank: Unit,
    /// One for each block that is being sampled.
    units: Vec<Unit>,
}

impl LineWorker {
    pub fn new(source: LineSource, times: Times, observables: &Observables, plan: Plan) -> Self {
        let edges = observables
            .gap_edges
            .iter()
            .map(|edge| edge / source.line().width())
            .collect();
        let blank = Unit::new(observables, times.count());
        Self {
            source,
            times,
            edges,
            plan,
            blank,
            units: Vec::new(),
        }
    }

    /// The blocks that must be sampled together.
    pub fn blocks_at_once(&self) -> u64 {
        if self.source.line().shields() {
            1
        } else {
            self.plan.block_of(u64::MAX) + 1
        }
    }

    /// Adds the changes in these blocks to the units.
    fn sample_blocks(&mut self, sample: u64, blocks: Range<u64>, control: &Control) -> Result<()> {
        let Self {
            source,
            times,
            edges,
            plan,
            units,
            ..
        } = self;
        let cells = plan.block_sites(blocks.start).start..plan.block_sites(blocks.end - 1).end;
        source.batches(
            sample,
            cells.start as f64..cells.end as f64,
            control,
            &mut |batch| {
                tally_batch(
                    batch,
                    times,
                    edges,
                    |position| plan.block_of(position as u64),
                    blocks.clone(),
                    units,
                );
                Ok(())
            },
        )?;
        control.advance(cells.end - cells.start)
    }

    /// For each time, the houses in the units.
    fn houses(&self) -> impl Iterator<Item = u64> {
        (0..self.times.count()).scan(0, |houses, time| {
            *houses += self
                .units
                .iter()
                .map(|unit| unit.at[time].houses)
                .sum::<u64>();
            Some(*houses)
        })
    }
}

impl Worker for LineWorker {
    fn tally(
        &mut self,
        Piece { samples, sites }: Piece,
        tallies: &mut Tallies,
        control: &Control,
    ) -> Result<()> {
        let at_once = self.blocks_at_once();
        self.units
            .resize_with(at_once as usize, || self.blank.clone());
        let blocks = self.plan.block_of(sites.start)..self.plan.block_of(sites.end - 1) + 1;
        let mut houses = vec![0; self.times.count()];
        for sample in samples.clone() {
            for first in blocks.clone().step_by(at_once as usize) {
                // A unit of several samples still holds the earlier ones.
                houses
                    .iter_mut()
                    .zip(self.houses())
                    .for_each(|(slot, before)| *slot = before);
                self.sample_blocks(sample, first..first + at_once, control)?;
                houses
                    .iter_mut()
                    .zip(self.houses())
                    .for_each(|(slot, after)| *slot = after - *slot);
                let mut cells = 0;
                for (block, unit) in (first..).zip(&mut self.units) {
                    let Range { start, end } = self.plan.block_sites(block);
                    cells += end - start;
                    if sample + 1 == samples.end {
                        unit.sum_changes();
                        unit.close((end - start) * (samples.end - samples.start), tallies);
                    }
                }
                tallies.add_part(sample, cells, &houses, self.plan.length());
            }
        }
        Ok(())
    }
}
