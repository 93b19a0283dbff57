//! `riviera_rs._core`: glue between the core and the Python package, which checks the arguments.

mod exact;
mod geometry;
mod numbers;
mod rule;
mod simulation;
mod supervise;
mod theory;

use pyo3::prelude::*;
use pyo3::types::IntoPyDict;
use riviera_core::rules::Lattice;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("LONG_STRIP", riviera_core::grid::LONG_STRIP)?;
    module.add("MAX_KMER", riviera_core::rules::MAX_KMER)?;
    module.add("MAX_GRAPH_SIZE", riviera_core::graph::MAX_GRAPH_SIZE)?;
    module.add("MAX_DIGITS", riviera_core::exact::MAX_DIGITS)?;
    module.add("MAX_ORDER", riviera_core::exact::MAX_ORDER)?;
    let axes = Lattice::ALL.map(|lattice| (lattice.name(), lattice.axes()));
    module.add("LATTICES", axes.into_py_dict(module.py())?)?;
    module.add_class::<rule::PyRule>()?;
    exact::register(module)?;
    simulation::register(module)?;
    theory::register(module)?;
    Ok(())
}
