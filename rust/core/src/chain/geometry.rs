//! The chain as a [`Geometry`].

use super::worker::ChainWorker;
use super::{ChainSource, ChainSystem};
use crate::random::Key;
use crate::rules::{Lattice, Rule};
use crate::run::{
    Configuration, Geometry, History, Initial, LATEST_STREAM, Plan, Request, Simulation, Times,
    check_stream,
};
use crate::{Control, Result};

impl Geometry for ChainSystem {
    fn sites(&self) -> u64 {
        self.length
    }

    fn correlation_length(&self) -> f64 {
        Self::correlation_length(self)
    }

    fn species(&self) -> Vec<String> {
        match self.rule() {
            Some(&Rule::Kmer(k)) => vec!["_".repeat(k)],
            Some(_) => vec!["_".into()],
            None => {
                let moves = self.model.moves(Lattice::Chain);
                moves.map_or(Vec::new(), |rule| rule.species())
            }
        }
    }

    fn stream(&self) -> u32 {
        self.stream
    }

    fn in_stream(&self, stream: u32) -> Result<Option<Box<dyn Geometry>>> {
        check_stream(stream, self.oldest_stream())?;
        let mut system = self.clone();
        system.stream = stream;
        Ok(Some(Box::new(system)))
    }

    fn is_much_faster_in_latest_stream(&self, times: &Times) -> bool {
        self.stream != LATEST_STREAM
            && (self.needs_lists() || !times.only_jammed())
            && self.latest_clockwork().is_some()
    }

    fn simulation(&self, request: Request) -> Result<Simulation> {
        request.observables.check(self.length)?;
        // A given start makes blocks unlike each other, which would pass for noise.
        let correlation_length = match self.initial {
            Initial::Word(_) => f64::INFINITY,
            Initial::Random(_) => self.correlation_length(),
        };
        let source = ChainSource::new(self.clone(), &request.times, request.key)?;
        let plan = Plan::new(
            self.length,
            request.samples,
            correlation_length,
            source.is_local(),
        )?;
        let source_bytes = source.bytes_needed();
        let worker = ChainWorker::new(source, request, plan.clone())?;
        let bytes_per_thread = source_bytes + worker.bytes();
        Ok(Simulation::new(plan, worker, bytes_per_thread))
    }

    fn working_bytes(&self) -> Result<f64> {
        Ok(ChainSource::new(self.clone(), &Times::whole_trajectory(), Key([0; 2]))?.bytes_needed())
    }

    fn sample(&self, time: f64, key: Key, index: u64, control: &Control) -> Result<Configuration> {
        let mut source = ChainSource::new(self.clone(), &Times::new(vec![time])?, key)?;
        source.unpack(index, control).map(Configuration::Sites)
    }

    fn history(&self, key: Key, index: u64, control: &Control) -> Result<History> {
        let mut source = ChainSource::new(self.clone(), &Times::whole_trajectory(), key)?;
        source.history(index, control).map(History::Sites)
    }
}
