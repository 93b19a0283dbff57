//! The general theory of the chain, and the proved bounds, as Python sees them.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use riviera_core::rules::{BitMoves, Lattice, Rate, rate_range};
use riviera_core::theory::{self, Edge, Growth, Question};
use riviera_core::{Control, exact};

use crate::numbers::rational_to_python;
use crate::rule::PyRule;
use crate::supervise::{supervise, to_python_error};

type Report = Option<Py<PyAny>>;
type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// For each edge: its first state, its last, whether its site is empty, and its weight.
type Edges<'py> = (
    Array<'py, u32>,
    Array<'py, u32>,
    Array<'py, bool>,
    Array<'py, f64>,
);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyChainTheory>()?;
    module.add_class::<PyGrowth>()?;
    module.add_function(wrap_pyfunction!(jamming_bounds, module)?)
}

fn edges_to_python<'py>(py: Python<'py>, edges: &[Edge]) -> Edges<'py> {
    (
        PyArray1::from_iter(py, edges.iter().map(|edge| edge.ends[0])),
        PyArray1::from_iter(py, edges.iter().map(|edge| edge.ends[1])),
        PyArray1::from_iter(py, edges.iter().map(|edge| edge.is_empty)),
        PyArray1::from_iter(py, edges.iter().map(|edge| edge.weight)),
    )
}

/// The moves of a model on the chain.
#[pyclass(name = "ChainTheory", module = "riviera_rs._core", frozen)]
struct PyChainTheory(BitMoves);

#[pymethods]
impl PyChainTheory {
    #[new]
    fn new(rule: &PyRule) -> PyResult<Self> {
        let moves = rule
            .0
            .moves(Lattice::Chain)
            .and_then(|moves| BitMoves::new(&moves));
        moves.map(Self).map_err(to_python_error)
    }

    #[getter]
    fn span(&self) -> usize {
        self.0.span()
    }

    #[getter]
    fn reach(&self) -> usize {
        self.0.reach()
    }

    #[getter]
    fn has_infinitesimal(&self) -> bool {
        self.0.rates.contains(&Rate::Infinitesimal)
    }

    #[getter]
    fn rate_range(&self) -> (f64, f64) {
        rate_range(&self.0.rates)
    }

    /// The fields of a `Question` in, and of a `Solution` out.
    #[allow(clippy::too_many_arguments, clippy::type_complexity)]
    fn solve<'py>(
        &self,
        length: usize,
        start: [f64; 2],
        times: PyReadonlyArray1<'py, f64>,
        patterns: Vec<String>,
        stand_in: f64,
        tolerance: f64,
        seconds: f64,
        sweeps: usize,
        report: Report,
    ) -> PyResult<Option<(Array<'py, f64>, Edges<'py>, f64, usize, usize, f64)>> {
        let (py, times) = (times.py(), times.as_array().to_vec());
        let question = Question {
            length,
            start,
            times,
            patterns,
            stand_in,
            tolerance,
            seconds,
            sweeps,
        };
        let solution = supervise(py, report, |control| {
            theory::solve(&self.0, &question, control)
        })?;
        Ok(solution.map(|found| {
            let (values, jammed) = (
                found.values.into_pyarray(py),
                edges_to_python(py, &found.jammed),
            );
            (
                values,
                jammed,
                found.error,
                found.words,
                found.sweeps,
                found.seconds,
            )
        }))
    }

    fn jammed_automaton<'py>(&self, py: Python<'py>) -> PyResult<Edges<'py>> {
        let edges = supervise(py, None, |control| {
            theory::jammed_automaton(&self.0, control)
        })?;
        Ok(edges_to_python(py, &edges))
    }
}

/// The growth rate of a strongly connected graph.
#[pyclass(name = "Growth", module = "riviera_rs._core")]
struct PyGrowth(Growth);

#[pymethods]
impl PyGrowth {
    #[new]
    fn new(first: Vec<u32>, last: Vec<u32>, is_empty: Vec<bool>, weights: Vec<f64>) -> Self {
        let edges = first.into_iter().zip(last).zip(is_empty).zip(weights);
        let edge = |(((first, last), is_empty), weight)| Edge {
            ends: [first, last],
            is_empty,
            weight,
        };
        Self(Growth::new(&Vec::from_iter(edges.map(edge))))
    }

    #[getter]
    fn seconds(&self) -> f64 {
        self.0.seconds
    }

    fn bounds(&mut self, py: Python<'_>, lam: f64, tolerance: f64) -> PyResult<[f64; 2]> {
        // A small graph takes less time than starting a thread.
        if self.0.states() < 1000 {
            return (self.0.bounds(lam, tolerance, &Control::default())).map_err(to_python_error);
        }
        supervise(py, None, |control| self.0.bounds(lam, tolerance, control))
    }
}

#[pyfunction]
fn jamming_bounds<'py>(
    py: Python<'py>,
    rule: &PyRule,
    digits: usize,
    seconds: f64,
    report: Report,
) -> PyResult<Vec<(Bound<'py, PyAny>, Bound<'py, PyAny>)>> {
    let ends = supervise(py, report, |control| {
        exact::jamming_bounds(&rule.0, digits, seconds, control)
    })?;
    ends.iter().map(|end| rational_to_python(py, end)).collect()
}
