//! The line as a [`Geometry`]. Of the observables, only the histogram of gaps and the species apply.

use super::worker::LineWorker;
use super::{Line, LineSource};
use crate::random::Key;
use crate::run::{
    Configuration, Counts, Geometry, History, LATEST_STREAM, Plan, Request, Simulation, Times,
    check_stream,
};
use crate::{Control, Result, require};

impl Geometry for Line {
    fn sites(&self) -> u64 {
        self.cells()
    }

    fn correlation_length(&self) -> f64 {
        Self::correlation_length(self)
    }

    fn species(&self) -> Vec<String> {
        self.widths().iter().map(f64::to_string).collect()
    }

    fn stream(&self) -> u32 {
        self.stream
    }

    fn in_stream(&self, stream: u32) -> Result<Option<Box<dyn Geometry>>> {
        check_stream(stream, self.oldest_stream())?;
        let mut line = *self;
        line.stream = stream;
        Ok(Some(Box::new(line)))
    }

    fn is_much_faster_in_latest_stream(&self, _times: &Times) -> bool {
        self.stream != LATEST_STREAM && self.has_strips()
    }

    fn simulation(&self, request: Request) -> Result<Simulation> {
        let Request {
            samples,
            ref times,
            ref observables,
            key,
            ..
        } = request;
        observables.check(self.cells())?;
        require!(!request.profile, "the line has no sites, and so no profile");
        let plan = Plan::new(
            self.cells(),
            samples,
            self.correlation_length(),
            self.is_local(),
        )?;
        let mut source = LineSource::new(*self, times, observables.gap_edges.len() > 1, key);
        source.ignore_gaps_above(observables.gap_edges.last().unwrap_or(&0.0) / self.width);
        let source_bytes = source.bytes_needed();
        let unit_bytes = times.count()
            * (size_of::<Counts>() + 8 * (observables.gap_edges.len() + self.widths().len()));
        let worker = LineWorker::new(source, request, plan.clone());
        let bytes_per_thread = source_bytes + worker.blocks_at_once() as f64 * unit_bytes as f64;
        Ok(Simulation::new(plan, worker, bytes_per_thread))
    }

    fn working_bytes(&self) -> Result<f64> {
        Ok(LineSource::new(*self, &Times::whole_trajectory(), false, Key([0; 2])).bytes_needed())
    }

    fn sample(&self, time: f64, key: Key, index: u64, control: &Control) -> Result<Configuration> {
        let mut source = LineSource::new(*self, &Times::new(vec![time])?, false, key);
        if self.widths().len() > 1 {
            return source.cars(index, time, control).map(Configuration::Cars);
        }
        source
            .left_edges(index, time, control)
            .map(Configuration::LeftEdges)
    }

    fn history(&self, key: Key, index: u64, control: &Control) -> Result<History> {
        let mut source = LineSource::new(*self, &Times::whole_trajectory(), false, key);
        if self.widths().len() > 1 {
            return source.arrivals(index, control).map(History::Cars);
        }
        source.history(index, control).map(History::LeftEdges)
    }
}
