//! The names that version 0.1 gave to things that have since moved. Nothing in the crate uses them.

#![allow(deprecated)]

use crate::Result;
use crate::chain::{ChainSource, ChainSystem};
use crate::line::{HouseBatch, Line, LineSource};
use crate::random::{Generator, Key, Purpose, WideGenerator};
use crate::run::{Geometry, Observables, Request, Simulation, Times};

/// The samplers of the chain.
#[deprecated(note = "see `chain` and `run`")]
pub mod sample {
    pub use crate::bit_rows::BitRows as Frames;
    pub use crate::chain::{ChainSource as Source, ChainSystem as System, Method, oracle_history};
    pub use crate::run::{Initial, MAX_TIMES, MAX_TOTAL_SITES, Times};
}

/// Runs.
#[deprecated(note = "see `run`")]
pub mod simulate {
    pub use crate::run::{Piece, Plan, STREAM_VERSION, Simulation};
}

/// Counts.
#[deprecated(note = "see `run` and `chain::tally`")]
pub mod tally {
    pub use crate::chain::tally::{
        OpenRun, Stretch, tally_short_samples as tally_words, tally_stretch,
    };
    pub use crate::line::tally::tally_batch as tally_patch;
    pub use crate::run::{Counts, MAX_SPAN, Moments, Observables, Quantity, Tallies, Unit};
}

pub mod exact {
    /// A finite system.
    #[deprecated(note = "renamed to `Problem`")]
    pub type System = crate::exact::Problem;
}

pub mod line {
    /// Some houses and gaps.
    #[deprecated(note = "renamed to `HouseBatch`")]
    pub type Patch<'a> = crate::line::HouseBatch<'a>;
}

pub mod random {
    /// One sequence of random words.
    #[deprecated(note = "renamed to `Generator`")]
    pub type Stream = crate::random::Generator;
    /// Four sequences of random words.
    #[deprecated(note = "renamed to `WideGenerator`")]
    pub type WideStream<L = [u64; 4]> = crate::random::WideGenerator<L>;
}

impl Key {
    /// The generator with this name.
    #[deprecated(note = "renamed to `generator`")]
    pub fn stream(self, purpose: Purpose, name: [u64; 3]) -> Generator {
        self.generator(purpose, name)
    }

    /// Four generators side by side.
    #[deprecated(note = "renamed to `wide_generator`")]
    pub fn wide_stream(self, purpose: Purpose, name: u64) -> WideGenerator {
        self.wide_generator(purpose, name)
    }
}

impl ChainSource {
    /// Whether any stretch can be had without making the whole sample.
    #[deprecated(note = "renamed to `is_local`")]
    pub fn streams(&self) -> bool {
        self.is_local()
    }
}

impl LineSource {
    /// Visits every house and gap that starts within `wanted`.
    #[deprecated(note = "renamed to `batches`")]
    pub fn patches(
        &mut self,
        sample: u64,
        wanted: std::ops::Range<f64>,
        control: &crate::Control,
        visit: &mut dyn FnMut(&HouseBatch<'_>) -> Result<()>,
    ) -> Result<()> {
        self.batches(sample, wanted, control, visit)
    }
}

impl Simulation {
    /// A run on a chain.
    #[deprecated(note = "use `Geometry::simulation`")]
    pub fn lattice(
        system: ChainSystem,
        samples: u64,
        times: &Times,
        observables: Observables,
        key: Key,
    ) -> Result<Self> {
        system.simulation(Request {
            times: times.clone(),
            observables,
            ..Request::jammed(samples, key)
        })
    }

    /// A run on the line.
    #[deprecated(note = "use `Geometry::simulation`")]
    pub fn line(
        line: Line,
        samples: u64,
        times: &Times,
        observables: &Observables,
        key: Key,
    ) -> Result<Self> {
        line.simulation(Request {
            times: times.clone(),
            observables: observables.clone(),
            ..Request::jammed(samples, key)
        })
    }
}
