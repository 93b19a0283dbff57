//! Lattice rules as Python sees them.

use pyo3::prelude::*;
use pyo3::types::PyString;
use riviera_core::rules::{Rate, Rule, Structure};

use crate::numbers::{rational_from_python, rational_to_python};
use crate::supervise::to_python_error;

/// A lattice rule. A rate is a `Fraction` or the string `"+0"`.
#[pyclass(name = "Rule", module = "riviera_rs._core", frozen)]
pub struct PyRule(pub Rule);

type PyRate<'py> = Bound<'py, PyAny>;

fn rate_from_python(rate: &PyRate<'_>) -> PyResult<Rate> {
    if rate.is_instance_of::<PyString>() {
        return Ok(Rate::Infinitesimal);
    }
    rational_from_python(rate).map(Rate::Finite)
}

fn rate_to_python<'py>(py: Python<'py>, rate: &Rate) -> PyResult<PyRate<'py>> {
    match rate {
        Rate::Infinitesimal => Ok(PyString::new(py, "+0").into_any()),
        Rate::Finite(rate) => py
            .import("fractions")?
            .call_method1("Fraction", rational_to_python(py, rate)?),
    }
}

#[pymethods]
impl PyRule {
    #[staticmethod]
    fn from_patterns(patterns: Vec<(String, PyRate<'_>)>) -> PyResult<Self> {
        let patterns: Vec<_> = patterns
            .into_iter()
            .map(|(pattern, rate)| Ok((pattern, rate_from_python(&rate)?)))
            .collect::<PyResult<_>>()?;
        Rule::from_patterns(&patterns)
            .map(Self)
            .map_err(to_python_error)
    }

    #[staticmethod]
    fn kmer(k: usize) -> PyResult<Self> {
        Rule::kmer(k).map(Self).map_err(to_python_error)
    }

    #[staticmethod]
    fn covering(k: usize) -> PyResult<Self> {
        Rule::covering(k).map(Self).map_err(to_python_error)
    }

    #[getter]
    fn width(&self) -> usize {
        self.0.width()
    }

    /// The family's name, its `k` (0 if it has none) and its rates.
    fn structure<'py>(&self, py: Python<'py>) -> PyResult<(&'static str, usize, Vec<PyRate<'py>>)> {
        let (family, k, rates) = match self.0.structure() {
            Structure::Cooperative(rates) => ("cooperative", 0, rates.to_vec()),
            Structure::Riviera { alone, beside } => ("riviera", 0, vec![alone, beside]),
            Structure::Kmer(k) => ("kmer", k, vec![Rate::ONE]),
            Structure::Covering(k, rate) => ("covering", k, vec![rate]),
            Structure::General => ("general", 0, vec![]),
        };
        let rates = rates.iter().map(|rate| rate_to_python(py, rate));
        Ok((family, k, rates.collect::<PyResult<_>>()?))
    }
}
