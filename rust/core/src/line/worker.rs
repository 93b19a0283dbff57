//! Feeds the tallies from a sampler of the line.

use std::ops::Range;

use super::tally::{tally_batch, tally_species};
use super::{HouseBatch, LineSource};
use crate::run::{Piece, Plan, Request, SpeciesCounts, Tallies, Times, Unit, Worker};
use crate::{Control, Result};

#[derive(Clone)]
pub struct LineWorker {
    source: LineSource,
    times: Times,
    /// In house widths.
    edges: Vec<f64>,
    plan: Plan,
    /// Whether there are several widths. Cars are then counted by species alone, until a unit closes.
    is_mixed: bool,
    blank: (Unit, SpeciesCounts),
    /// One of each for each block that is being sampled.
    units: Vec<Unit>,
    species: Vec<SpeciesCounts>,
}

impl LineWorker {
    pub fn new(source: LineSource, mut request: Request, plan: Plan) -> Self {
        let (line, observables) = (source.line(), &request.observables);
        let edges = observables
            .gap_edges
            .iter()
            .map(|edge| edge / line.width())
            .collect();
        let unit = Unit::new(observables, request.times.count());
        let is_mixed = line.widths().len() > 1;
        // The covered fraction of a mixture follows from its species.
        request.species |= is_mixed;
        Self {
            blank: (unit, SpeciesCounts::new(&request, line.widths().len())),
            source,
            times: request.times,
            edges,
            plan,
            is_mixed,
            units: Vec::new(),
            species: Vec::new(),
        }
    }

    /// The blocks that must be sampled together.
    pub fn blocks_at_once(&self) -> u64 {
        if self.source.line().is_local() {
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
            is_mixed,
            units,
            species,
            ..
        } = self;
        let cells = plan.block_sites(blocks.start).start..plan.block_sites(blocks.end - 1).end;
        let unit_of = |position: f64| plan.block_of(position as u64);
        let wanted = cells.start as f64..cells.end as f64;
        source.batches_with_species(sample, wanted, control, &mut |batch, kinds| {
            let mut houses = batch.houses;
            if *is_mixed {
                tally_species(batch, kinds, times, unit_of, blocks.clone(), species);
                houses = &[];
            }
            let rest = HouseBatch {
                houses,
                ..batch.clone()
            };
            tally_batch(&rest, times, edges, unit_of, blocks.clone(), units);
            Ok(())
        })?;
        control.advance(cells.end - cells.start)
    }

    /// For each time, the houses in the units.
    fn houses(&self) -> impl Iterator<Item = u64> {
        (0..self.times.count()).scan(0, |houses, time| {
            for (unit, species) in self.units.iter().zip(&self.species) {
                *houses += unit.at[time].houses + species.at[time].iter().sum::<u64>();
            }
            Some(*houses)
        })
    }

    fn close_unit(&mut self, index: usize, cells: u64, tallies: &mut Tallies) {
        let (unit, species) = (&mut self.units[index], &mut self.species[index]);
        unit.sum_changes();
        species.sum_changes();
        for (counts, species) in unit.at.iter_mut().zip(&mut species.at) {
            if self.is_mixed {
                counts.houses = species.iter().sum();
            } else {
                species.fill(counts.houses);
            }
        }
        species.record_pairs(cells, tallies);
        species.close(cells, tallies);
        unit.close(cells, tallies);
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
            .resize_with(at_once as usize, || self.blank.0.clone());
        self.species
            .resize_with(at_once as usize, || self.blank.1.clone());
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
                for index in 0..at_once {
                    let Range { start, end } = self.plan.block_sites(first + index);
                    cells += end - start;
                    if sample + 1 == samples.end {
                        let all_cells = (end - start) * (samples.end - samples.start);
                        self.close_unit(index as usize, all_cells, tallies);
                    }
                }
                tallies.add_part(sample, cells, &houses, self.plan.length());
            }
        }
        Ok(())
    }
}
