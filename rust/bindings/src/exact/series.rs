//! Series of the density, and what their resummation needs to know of a rule.

use pyo3::prelude::*;
use riviera_core::exact::{MAX_SERIES_ORDER, Series};
use riviera_core::rules::{Lattice, MoveRule, Rate};

use super::{Fractions, Report};
use crate::rule::PyRule;
use crate::supervise::{supervise, to_python_error};

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("MAX_SERIES_ORDER", MAX_SERIES_ORDER)?;
    module.add_class::<PyMoves>()?;
    module.add_class::<PySeries>()
}

/// A model on one lattice. Equal dynamics compare equal.
#[pyclass(name = "LatticeMoves", module = "riviera_rs._core", frozen, eq)]
#[derive(PartialEq)]
struct PyMoves(MoveRule, Lattice);

#[pymethods]
impl PyMoves {
    #[new]
    fn new(rule: &PyRule, lattice: &str) -> PyResult<Self> {
        let lattice = lattice.parse().map_err(to_python_error)?;
        Ok(Self(
            rule.0.moves(lattice).map_err(to_python_error)?,
            lattice,
        ))
    }

    /// The positive finite rates, in increasing order.
    #[getter]
    fn rates(&self) -> Fractions {
        let positive = self.0.rates().into_iter().filter_map(|rate| match rate {
            Rate::Finite(rate) if !rate.is_zero() => Some(rate.into()),
            _ => None,
        });
        Fractions(positive.collect())
    }

    /// Whether a rate is "+0".
    #[getter]
    fn waits(&self) -> bool {
        self.0.rates().contains(&Rate::Infinitesimal)
    }

    #[getter]
    fn houses_only_hinder(&self) -> bool {
        self.0.houses_only_hinder()
    }

    /// The most layers, rows and columns that one move spans.
    #[getter]
    fn extent(&self) -> [usize; 3] {
        self.0.extent()
    }

    fn series(&self, py: Python<'_>, highest: usize) -> PyResult<PySeries> {
        supervise(py, None, |control| {
            Series::new(&self.0, self.1, highest, control)
        })
        .map(PySeries)
    }
}

#[pyclass(name = "Series", module = "riviera_rs._core", frozen)]
struct PySeries(Series);

#[pymethods]
impl PySeries {
    fn order_within(&self, seconds: f64) -> usize {
        self.0.order_within(seconds)
    }

    fn derivatives(
        &self,
        py: Python<'_>,
        order: usize,
        threads: usize,
        seconds: f64,
        report: Report,
    ) -> PyResult<Fractions> {
        let derivatives = |control: &_| self.0.derivatives(order, threads, seconds, control);
        supervise(py, report, derivatives).map(Fractions)
    }
}
