//! Cuts a run into pieces, spreads them over threads and sums their counts. It knows the
//! [`Geometry`] trait, and no geometry.
//!
//! Counts are gathered in a [`Unit`], a part of the run that is independent of the other parts.
//! [`Tallies`] sums their first and second moments, from which errors follow. Everything is an
//! integer, so the order in which units are added cannot matter.
//!
//! ```
//! use riviera_core::chain::ChainSystem;
//! use riviera_core::rules::{Boundary, Rate, Rule};
//! use riviera_core::run::{Geometry, Initial, Quantity, Request};
//! use riviera_core::{Control, random::Key};
//!
//! let rule = Rule::egoistic(Rate::ONE);
//! let chain = ChainSystem::new(rule, 1_000_000, Boundary::Ring, Initial::EMPTY)?;
//! let simulation = chain.simulation(Request::jammed(1, Key([1, 2])))?;
//! let tallies = simulation.run_all(2, &Control::default())?;
//! let houses = tallies.moments[&(0, Quantity::Houses, 0)][0];
//! assert!((houses as f64 / 1e6 - 2.0 / 3.0).abs() < 1e-3);
//! # Ok::<(), riviera_core::Error>(())
//! ```

mod connected;
mod geometry;
mod initial;
mod names;
mod observables;
mod plan;
mod profile;
mod simulation;
mod species;
mod stream;
mod threads;
mod times;
mod totals;
mod unit;

pub(crate) use connected::ConnectedSets;
pub use geometry::{Configuration, Geometry, History, Request};
pub use initial::Initial;
pub use names::{Census, from_saved_name, saved_name};
pub(crate) use observables::fixed_symbols;
pub use observables::{MAX_SPAN, Observables};
pub(crate) use plan::{ENOUGH_SAMPLES, LONGEST_UNIT, WANTED_UNITS};
pub use plan::{MAX_TOTAL_SITES, Piece, Plan};
pub use profile::{MAX_PROFILE_ROWS, MAX_PROFILE_SITES, Profile};
pub use simulation::{Simulation, Worker};
pub use species::SpeciesCounts;
pub use stream::{LATEST_STREAM, STREAM_VERSION, check_stream};
pub use times::{MAX_TIMES, Times};
pub use totals::{Moments, Quantity, Tallies};
pub use unit::{Counts, Unit};
