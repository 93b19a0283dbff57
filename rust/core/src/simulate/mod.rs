//! Joins a sampler to the tallies and spreads the work over threads.
//!
//! ```
//! use riviera_core::rules::{Boundary, Rate, Rule};
//! use riviera_core::sample::{Initial, System, Times};
//! use riviera_core::tally::{Observables, Quantity};
//! use riviera_core::{Control, random::Key, simulate::Simulation};
//!
//! let system = System::new(Rule::egoistic(Rate::ONE), 1_000_000, Boundary::Ring, Initial::EMPTY)?;
//! let simulation = Simulation::lattice(system, 1, &Times::jammed(), Observables::default(), Key([1, 2]))?;
//! let tallies = simulation.run_all(2, &Control::default())?;
//! let houses = tallies.moments[&(0, Quantity::Houses, 0)][0];
//! assert!((houses as f64 / 1e6 - 2.0 / 3.0).abs() < 1e-3);
//! # Ok::<(), riviera_core::Error>(())
//! ```

mod lattice;
mod line;
mod plan;
mod threads;

use std::ops::Range;
use std::time::Duration;

use self::lattice::LatticeWorker;
use self::line::LineWorker;
pub use self::plan::{Piece, Plan};
use crate::line::{Line, LineSource};
use crate::random::Key;
use crate::sample::{Initial, Source, System, Times};
use crate::tally::{Counts, Observables, Tallies};
use crate::{Control, Result};

/// Changes whenever any seed gives other samples, or a run is cut into other units or pieces.
pub const STREAM_VERSION: u32 = 1;

trait Worker: Clone + Sync {
    fn tally(&mut self, piece: Piece, tallies: &mut Tallies, control: &Control) -> Result<()>;
}

enum AnyWorker {
    Lattice(Box<LatticeWorker>),
    Line(Box<LineWorker>),
}

/// A run that is ready to be carried out, in any number of parts.
pub struct Simulation {
    plan: Plan,
    worker: AnyWorker,
    bytes_per_thread: f64,
}

impl Simulation {
    /// A run on a lattice.
    pub fn lattice(
        system: System,
        samples: u64,
        times: &Times,
        observables: Observables,
        key: Key,
    ) -> Result<Self> {
        observables.check(system.length())?;
        // A given start makes blocks unlike each other, which would pass for noise.
        let uneven = matches!(system.initial, Initial::Word(_));
        let correlation_length = if uneven {
            f64::INFINITY
        } else {
            system.correlation_length()
        };
        let source = Source::new(system, times, key)?;
        let plan = Plan::new(
            source.system().length(),
            samples,
            correlation_length,
            source.streams(),
        )?;
        let bytes_per_thread = source.bytes_needed();
        let worker = LatticeWorker::new(source, observables, plan.clone());
        Ok(Self {
            plan,
            worker: AnyWorker::Lattice(Box::new(worker)),
            bytes_per_thread,
        })
    }

    /// A run on the line. Of the observables, only the histogram of gaps applies.
    pub fn line(
        line: Line,
        samples: u64,
        times: &Times,
        observables: &Observables,
        key: Key,
    ) -> Result<Self> {
        observables.check(line.cells())?;
        let plan = Plan::new(
            line.cells(),
            samples,
            line.correlation_length(),
            line.shields(),
        )?;
        let source = LineSource::new(line, times, observables.gap_edges.len() > 1, key);
        let source_bytes = source.bytes_needed();
        let worker = LineWorker::new(source, times.clone(), observables, plan.clone());
        let unit_bytes = times.count() * (size_of::<Counts>() + 8 * observables.gap_edges.len());
        let bytes_per_thread = source_bytes + worker.blocks_at_once() as f64 * unit_bytes as f64;
        Ok(Self {
            plan,
            worker: AnyWorker::Line(Box::new(worker)),
            bytes_per_thread,
        })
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
        match &self.worker {
            AnyWorker::Lattice(worker) => {
                threads::run(&**worker, &self.plan, pieces, threads, budget, control)
            }
            AnyWorker::Line(worker) => {
                threads::run(&**worker, &self.plan, pieces, threads, budget, control)
            }
        }
    }

    /// Carries out the whole run.
    pub fn run_all(&self, threads: usize, control: &Control) -> Result<Tallies> {
        Ok(self.run(0..u64::MAX, threads, Duration::MAX, control)?.1)
    }
}
