//! Lattice rules as Python sees them.

use pyo3::prelude::*;
use pyo3::types::PyString;
use riviera_core::chain::Fronts;
use riviera_core::rules::{Lattice, LatticeModel, MoveRule, NeighbourRule, Rate, Rule, Structure};
use riviera_core::{Error, Result};

use crate::numbers::{rational_from_python, rational_to_python};
use crate::supervise::{supervise, to_python_error};

/// A lattice model. A rate is a `Fraction` or the string `"+0"`.
#[pyclass(name = "Rule", module = "riviera_rs._core", frozen)]
pub struct PyRule(pub LatticeModel);

impl PyRule {
    fn of(model: Result<impl Into<LatticeModel>>) -> PyResult<Self> {
        Ok(Self(model.map_err(to_python_error)?.into()))
    }

    /// Its form on the chain, for the methods that need one.
    pub fn chain_rule(&self) -> PyResult<&Rule> {
        self.0.chain_rule().ok_or_else(|| {
            let unsupported = || {
                Error::Unsupported(
                    "this method takes no rule whose moves fill several sites, except Kmer".into(),
                )
            };
            to_python_error(
                self.0
                    .moves(Lattice::Chain)
                    .err()
                    .unwrap_or_else(unsupported),
            )
        })
    }
}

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
        Self::of(MoveRule::from_patterns(&patterns))
    }

    #[staticmethod]
    fn avoiding(patterns: Vec<String>) -> PyResult<Self> {
        Self::of(MoveRule::avoiding(&patterns))
    }

    #[staticmethod]
    fn egoistic(epsilon: PyRate<'_>) -> PyResult<Self> {
        Self::of(LatticeModel::try_from(NeighbourRule::Egoistic(
            rate_from_python(&epsilon)?,
        )))
    }

    #[staticmethod]
    fn riviera(epsilon: PyRate<'_>) -> PyResult<Self> {
        Self::of(LatticeModel::try_from(NeighbourRule::Riviera(
            rate_from_python(&epsilon)?,
        )))
    }

    #[staticmethod]
    fn cooperative(rates: [PyRate<'_>; 3]) -> PyResult<Self> {
        let [alone, beside, between] = rates.each_ref().map(rate_from_python);
        Self::of(Ok(Rule::cooperative(&[alone?, beside?, between?])))
    }

    #[staticmethod]
    fn kmer(k: usize) -> PyResult<Self> {
        Self::of(LatticeModel::try_from(NeighbourRule::Kmer(k)))
    }

    #[staticmethod]
    fn covering(k: usize) -> PyResult<Self> {
        Self::of(Rule::covering(k))
    }

    /// The most sites of the chain that one move fills or looks at.
    #[getter]
    fn width(&self) -> PyResult<usize> {
        match self.0.chain_rule() {
            Some(rule) => Ok(rule.width()),
            None => Ok(self
                .0
                .moves(Lattice::Chain)
                .map_err(to_python_error)?
                .extent()[2]),
        }
    }

    /// How far fronts can have run by each time, from a random start with this density.
    fn front_lengths(&self, py: Python<'_>, density: f64, times: Vec<f64>) -> PyResult<Vec<f64>> {
        let fronts = supervise(py, None, |control| match self.0.chain_rule() {
            Some(Rule::Window(rule)) => Fronts::of(rule, density, control),
            Some(_) => Ok(Fronts::default()),
            None => Fronts::of_moves(self.0.moves(Lattice::Chain)?, density, control),
        })?;
        Ok(times.iter().map(|&time| fronts.length_at(time)).collect())
    }

    /// Its family on the chain: the name, its `k` (0 if it has none) and its rates.
    fn structure<'py>(&self, py: Python<'py>) -> PyResult<(&'static str, usize, Vec<PyRate<'py>>)> {
        let (family, k, rates) = match self
            .0
            .chain_rule()
            .map_or(Structure::General, Rule::structure)
        {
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
