//! Simulation as Python sees it.

mod driver;
mod system;
mod tallies;

use pyo3::prelude::*;
use riviera_core::{sample, simulate, tally};

/// Adds the classes and limits of simulation to the module.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("STREAM_VERSION", simulate::STREAM_VERSION)?;
    module.add("MAX_TOTAL_SITES", sample::MAX_TOTAL_SITES)?;
    module.add("MAX_TIMES", sample::MAX_TIMES)?;
    module.add("MAX_SPAN", tally::MAX_SPAN)?;
    module.add("USES_AVX2", riviera_core::simd::avx2_enabled())?;
    module.add_class::<system::PySystem>()?;
    module.add_class::<driver::PySimulation>()?;
    module.add_class::<tallies::PyTallies>()
}
