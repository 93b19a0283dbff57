//! `riviera_rs._core`: glue between the core and the Python package, which checks the arguments.

mod exact;
#[allow(dead_code)]
mod geometry;
mod numbers;
mod rule;
mod simulation;
mod supervise;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_KMER", riviera_core::rules::MAX_KMER)?;
    module.add_class::<rule::PyRule>()?;
    exact::register(module)?;
    simulation::register(module)?;
    Ok(())
}
