//! A planned run.

use std::ops::Range;
use std::time::Duration;

use super::{Piece, Plan, Tallies, threads};
use crate::{Control, Result};

/// Samples and counts on one thread.
pub trait Worker {
    /// Adds a piece to `tallies`, and reports its sites to `control`.
    fn tally(&mut self, piece: Piece, tallies: &mut Tallies, control: &Control) -> Result<()>;

    /// Adds what it has kept back, after its last piece.
    fn finish(&mut self, _tallies: &mut Tallies) {}
}

/// Makes the worker of a thread.
pub(super) type NewWorker = dyn Fn() -> Box<dyn Worker> + Send + Sync;

/// A run that is ready to be carried out, in any number of parts.
pub struct Simulation {
    plan: Plan,
    new_worker: Box<NewWorker>,
    bytes_per_thread: f64,
}

impl Simulation {
    /// Each thread will work on its own clone of `worker`.
    pub fn new(
        plan: Plan,
        worker: impl Worker + Clone + Send + Sync + 'static,
        bytes_per_thread: f64,
    ) -> Self {
        Self {
            plan,
            new_worker: Box::new(move || Box::new(worker.clone())),
            bytes_per_thread,
        }
    }

    /// How the run is cut up.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The memory that each thread needs, beyond a few megabytes.
    pub fn bytes_per_thread(&self) -> f64 {
        self.bytes_per_thread
    }

    /// Carries out `pieces` in order, starting no more once `budget` has passed. Returns the
    /// first piece not done, and the tallies. Progress is counted in sites.
    pub fn run(
        &self,
        pieces: Range<u64>,
        threads: usize,
        budget: Duration,
        control: &Control,
    ) -> Result<(u64, Tallies)> {
        let pieces = pieces.start..pieces.end.min(self.plan.pieces());
        threads::run(
            &*self.new_worker,
            &self.plan,
            pieces,
            threads,
            budget,
            control,
        )
    }

    /// Carries out the whole run.
    pub fn run_all(&self, threads: usize, control: &Control) -> Result<Tallies> {
        Ok(self.run(0..u64::MAX, threads, Duration::MAX, control)?.1)
    }
}
