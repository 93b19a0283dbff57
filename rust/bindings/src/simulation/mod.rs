//! Simulation as Python sees it.

mod driver;
mod system;
mod tallies;

use pyo3::prelude::*;
use riviera_core::run;

/// Adds the classes and limits of simulation to the module.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("STREAM_VERSION", run::STREAM_VERSION)?;
    module.add("LATEST_STREAM", run::LATEST_STREAM)?;
    module.add("MAX_TOTAL_SITES", run::MAX_TOTAL_SITES)?;
    module.add("MAX_TIMES", run::MAX_TIMES)?;
    module.add("MAX_SPAN", run::MAX_SPAN)?;
    module.add("USES_AVX2", riviera_core::simd::avx2_enabled())?;
    module.add_class::<system::PySystem>()?;
    module.add_class::<driver::PySimulation>()?;
    module.add_class::<tallies::PyTallies>()
}
