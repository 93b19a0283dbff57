//! Counts in whole samples of a graph.

use std::sync::Arc;

use super::system::GraphSampler;
use super::{Graph, GraphSystem};
use crate::run::{
    ConnectedSets, Geometry, Piece, Profile, Request, SpeciesCounts, Tallies, Unit, Worker,
};
use crate::{Control, Result, bits};

#[derive(Clone)]
pub struct GraphWorker {
    graph: Arc<Graph>,
    sampler: GraphSampler,
    request: Request,
    unit: Unit,
    species: SpeciesCounts,
    pub profile: Profile,
    sets: ConnectedSets,
}

impl GraphWorker {
    pub fn new(system: &GraphSystem, request: Request) -> Result<Self> {
        Ok(Self {
            graph: system.graph.clone(),
            sampler: system.sampler(request.key),
            unit: Unit::new(&request.observables, request.times.count()),
            species: SpeciesCounts::new(&request, 1),
            profile: Profile::new(&request, system.sites())?,
            sets: ConnectedSets::default(),
            request,
        })
    }
}

impl Worker for GraphWorker {
    fn tally(&mut self, piece: Piece, tallies: &mut Tallies, control: &Control) -> Result<()> {
        let Self {
            graph,
            sampler,
            request,
            unit,
            species,
            profile,
            sets,
        } = self;
        let (vertices, wanted) = (graph.vertices(), request.observables.runs);
        for sample in piece.samples.clone() {
            sampler.start(sample, control)?;
            let at_start = bits::count(&sampler.process.houses, 0..vertices);
            sampler.scheduler.visit_times(
                &mut sampler.process,
                sample,
                &request.times,
                control,
                &mut |time, process| {
                    let houses = bits::count(&process.houses, 0..vertices);
                    unit.at[time].houses += houses;
                    tallies.add_samples(time, houses, 1);
                    species.at[time]
                        .iter_mut()
                        .for_each(|count| *count += houses - at_start);
                    profile.add_row(time, 0, &process.houses, vertices);
                    if wanted == [false; 2] {
                        return control.check();
                    }
                    let bonds = graph.edges().map(|ends| ends.map(|end| end as usize));
                    sets.tally(
                        &process.houses,
                        vertices,
                        bonds,
                        wanted,
                        &mut unit.at[time],
                        control,
                    )
                },
            )?;
            control.advance(vertices as u64)?;
        }
        let sites = vertices as u64 * (piece.samples.end - piece.samples.start);
        unit.close(sites, tallies);
        species.close(sites, tallies);
        Ok(())
    }

    fn finish(&mut self, tallies: &mut Tallies) {
        self.profile.close(tallies);
    }
}
