//! A run that Python carries out part by part.

use std::time::Duration;

use pyo3::prelude::*;
use riviera_core::random::Key;
use riviera_core::run::{Observables, Request, Simulation, Times};

use super::system::PySystem;
use super::tallies::PyTallies;
use crate::supervise::{supervise, to_python_error};

/// See [`Simulation`].
#[pyclass(name = "Simulation", module = "riviera_rs._core", frozen)]
pub struct PySimulation {
    simulation: Simulation,
    /// Whether it holds whole samples, where the latest stream would not.
    #[pyo3(get)]
    latest_stream_needs_less: bool,
}

#[pymethods]
impl PySimulation {
    /// `observe` holds the fields of [`Observables`] in order.
    #[new]
    #[pyo3(signature = (system, samples, times, observe, key, *, species = false, profile = false))]
    fn new(
        system: &PySystem,
        samples: u64,
        times: Vec<f64>,
        observe: ([bool; 2], usize, Vec<String>, Vec<f64>),
        key: [u64; 2],
        species: bool,
        profile: bool,
    ) -> PyResult<Self> {
        let (runs, distances, patterns, gap_edges) = observe;
        let observables = Observables {
            runs,
            distances,
            patterns,
            gap_edges,
        };
        let simulation = Times::new(times).and_then(|times| {
            system.0.simulation(Request {
                samples,
                times,
                observables,
                species,
                profile,
                key: Key(key),
            })
        });
        let simulation = simulation.map_err(to_python_error)?;
        Ok(Self {
            // Asking takes a measurement, which small runs are spared.
            latest_stream_needs_less: simulation.bytes_per_thread() > 1e7
                && system.0.is_much_faster_in_latest_stream(&Times::jammed()),
            simulation,
        })
    }

    #[getter]
    fn pieces(&self) -> u64 {
        self.simulation.plan().pieces()
    }

    #[getter]
    fn block(&self) -> Option<u64> {
        self.simulation.plan().block()
    }

    #[getter]
    fn bytes_per_thread(&self) -> f64 {
        self.simulation.bytes_per_thread()
    }

    /// See [`Simulation::run`]; `seconds` may be infinite.
    fn run(
        &self,
        py: Python<'_>,
        first: u64,
        stop: u64,
        threads: usize,
        seconds: f64,
        report: Option<Py<PyAny>>,
    ) -> PyResult<(u64, PyTallies)> {
        let budget = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        let (next, tallies) = supervise(py, report, |control| {
            self.simulation.run(first..stop, threads, budget, control)
        })?;
        Ok((next, PyTallies(tallies)))
    }
}
