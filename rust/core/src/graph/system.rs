//! A rule on a graph, as a [`Geometry`].

use std::sync::Arc;

use super::Graph;
use super::process::{GraphProcess, rates};
use super::worker::GraphWorker;
use crate::events::{Levels, Scheduler};
use crate::random::Key;
use crate::rules::{Lattice, LatticeModel, NeighbourRule, check_simulated_rates};
use crate::run::{
    Configuration, ConnectedSets, Geometry, History, Initial, Plan, Request, Simulation, Times,
};
use crate::{Control, Error, Result, bits, memory};

/// What is sampled.
#[derive(Clone, Debug)]
pub struct GraphSystem {
    pub(super) graph: Arc<Graph>,
    rule: NeighbourRule,
    levels: Levels,
    initial: Initial,
}

/// The samples of one system for one key.
#[derive(Clone, Debug)]
pub(super) struct GraphSampler {
    initial: Initial,
    pub process: GraphProcess,
    pub scheduler: Scheduler,
}

impl GraphSampler {
    /// Puts the process at the start of a sample.
    pub fn start(&mut self, sample: u64, control: &Control) -> Result<()> {
        self.process.start(
            &self.initial,
            self.scheduler.start_generator(sample),
            control,
        )
    }
}

impl GraphSystem {
    /// Checks that the model has a meaning on a graph, and that floats can hold its rates.
    pub fn new(model: &LatticeModel, graph: Graph, initial: Initial) -> Result<Self> {
        let rule = model.neighbour_rule()?.clone();
        check_simulated_rates(&rates(&rule))?;
        Ok(Self {
            initial: initial.checked(graph.vertices() as u64)?,
            graph: Arc::new(graph),
            levels: Levels::new(&rates(&rule))?,
            rule,
        })
    }

    pub(super) fn sampler(&self, key: Key) -> GraphSampler {
        GraphSampler {
            initial: self.initial.clone(),
            process: GraphProcess::new(&self.graph, &self.rule, &self.levels),
            scheduler: Scheduler::new(self.levels.clone(), key.for_sampler("graph")),
        }
    }
}

impl Geometry for GraphSystem {
    fn sites(&self) -> u64 {
        self.graph.vertices() as u64
    }

    fn correlation_length(&self) -> f64 {
        f64::INFINITY
    }

    fn species(&self) -> Vec<String> {
        self.rule
            .moves(Lattice::Chain)
            .map_or(Vec::new(), |rule| rule.species())
    }

    fn simulation(&self, request: Request) -> Result<Simulation> {
        let observables = &request.observables;
        if observables.distances > 0 || !observables.patterns.is_empty() {
            return Err(Error::Unsupported(
                "correlations and patterns need a chain or a grid; a graph has no directions"
                    .into(),
            ));
        }
        let plan = Plan::new(self.sites(), request.samples, f64::INFINITY, false)?;
        let worker = GraphWorker::new(self, request)?;
        let bytes = self.working_bytes()?
            + ConnectedSets::BYTES_PER_SITE * self.sites() as f64
            + worker.profile.bytes();
        Ok(Simulation::new(plan, worker, bytes))
    }

    fn working_bytes(&self) -> Result<f64> {
        let placements = if self.rule == NeighbourRule::Kmer(2) {
            self.graph.edges().count()
        } else {
            self.graph.vertices()
        };
        Ok(self.levels.bytes_per_placement() * placements as f64 + 6.0 * self.sites() as f64)
    }

    fn sample(&self, time: f64, key: Key, index: u64, control: &Control) -> Result<Configuration> {
        let (mut sampler, mut sites) = (self.sampler(key), Vec::new());
        memory::grow(&mut sites, self.graph.vertices(), control)?;
        sampler.start(index, control)?;
        sampler.scheduler.visit_times(
            &mut sampler.process,
            index,
            &Times::new(vec![time])?,
            control,
            &mut |_, process| {
                bits::unpack(&process.houses, &mut sites);
                Ok(())
            },
        )?;
        Ok(Configuration::Sites(sites))
    }

    fn history(&self, key: Key, index: u64, control: &Control) -> Result<History> {
        let (mut sampler, mut events) = (self.sampler(key), Vec::new());
        memory::reserve(&mut events, self.graph.vertices())?;
        sampler.start(index, control)?;
        bits::for_each_one(&sampler.process.houses, |vertex| {
            events.push((0.0, vertex as u64))
        });
        sampler.scheduler.visit_events(
            &mut sampler.process,
            index,
            control,
            &mut |process, time, placement| {
                events.extend(process.fills(placement).map(|vertex| (time, vertex.into())));
            },
        )?;
        Ok(History::Sites(events))
    }
}
