//! The line as a [`Geometry`]. Of the observables, only the histogram of gaps applies.

use super::worker::LineWorker;
use super::{Line, LineSource};
use crate::random::Key;
use crate::run::{Configuration, Counts, Geometry, History, Plan, Request, Simulation, Times};
use crate::{Control, Result};

impl Geometry for Line {
    fn sites(&self) -> u64 {
        self.cells()
    }

    fn correlation_length(&self) -> f64 {
        Self::correlation_length(self)
    }

    fn species(&self) -> Vec<String> {
        vec![self.width.to_string()]
    }

    fn simulation(&self, request: Request) -> Result<Simulation> {
        let Request {
            samples,
            times,
            observables,
            key,
            ..
        } = request;
        observables.check(self.cells())?;
        let plan = Plan::new(
            self.cells(),
            samples,
            self.correlation_length(),
            self.shields(),
        )?;
        let source = LineSource::new(*self, &times, observables.gap_edges.len() > 1, key);
        let source_bytes = source.bytes_needed();
        let unit_bytes = times.count() * (size_of::<Counts>() + 8 * observables.gap_edges.len());
        let worker = LineWorker::new(source, times, &observables, plan.clone());
        let bytes_per_thread = source_bytes + worker.blocks_at_once() as f64 * unit_bytes as f64;
        Ok(Simulation::new(plan, worker, bytes_per_thread))
    }

    fn working_bytes(&self) -> Result<f64> {
        Ok(LineSource::new(*self, &Times::whole_trajectory(), false, Key([0; 2])).bytes_needed())
    }

    fn sample(&self, time: f64, key: Key, index: u64, control: &Control) -> Result<Configuration> {
        let mut source = LineSource::new(*self, &Times::new(vec![time])?, false, key);
        source
            .left_edges(index, time, control)
            .map(Configuration::LeftEdges)
    }

    fn history(&self, key: Key, index: u64, control: &Control) -> Result<History> {
        let mut source = LineSource::new(*self, &Times::whole_trajectory(), false, key);
        source.history(index, control).map(History::LeftEdges)
    }
}
