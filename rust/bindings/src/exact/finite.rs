//! Finite systems as Python sees them.

use numpy::PyReadonlyArray2;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use riviera_core::Result;
use riviera_core::exact::{FiniteSystem, Query, Question, Space, Start};

use super::{Fractions, Object, Report};
use crate::geometry;
use crate::numbers::rational_from_python;
use crate::rule::PyRule;
use crate::supervise::{supervise, to_python_error};

fn sites(word: &str) -> Vec<bool> {
    word.bytes().map(|symbol| symbol == b'1').collect()
}

fn question(quantity: &str, argument: &Object<'_>) -> PyResult<Question> {
    Ok(Question::Query(match quantity {
        "profile" => return Ok(Question::Profile),
        "mean_empty" => Query::Mean,
        "pgf" => Query::Pgf(rational_from_python(argument)?),
        "sparsest_probability" => Query::Sparsest,
        "densest_probability" => Query::Densest,
        "distribution" => Query::Distribution,
        "cumulants" => Query::Cumulants(argument.extract()?),
        "configuration_probability" => Query::Configuration(sites(argument.extract()?)),
        "jammed_counts" => {
            let (predators, altruists) = argument.extract()?;
            Query::JammedCounts {
                predators,
                altruists,
            }
        }
        _ => return Err(PyValueError::new_err(format!("no quantity {quantity:?}"))),
    }))
}

/// A finite system. `initial` is `None`, a word or a probability. Lengths count sites.
#[pyclass(name = "System", module = "riviera_rs._core", frozen)]
pub struct PySystem(FiniteSystem);

impl PySystem {
    fn on(space: Result<Space>, rule: &PyRule, initial: Option<Object<'_>>) -> PyResult<Self> {
        let start = match initial {
            None => Start::Empty,
            Some(initial) => match initial.extract() {
                Ok(word) => Start::Word(sites(word)),
                Err(_) => Start::Random(rational_from_python(&initial)?),
            },
        };
        let (model, space) = (rule.0.clone(), space.map_err(to_python_error)?);
        Ok(Self(FiniteSystem {
            model,
            space,
            start,
        }))
    }
}

#[pymethods]
impl PySystem {
    #[new]
    fn new(rule: &PyRule, boundary: &str, initial: Option<Object<'_>>) -> PyResult<Self> {
        Self::on(boundary.parse().map(Space::Chain), rule, initial)
    }

    #[staticmethod]
    fn grid(
        rule: &PyRule,
        lattice: &str,
        shape: Vec<u64>,
        boundaries: Vec<String>,
        initial: Option<Object<'_>>,
    ) -> PyResult<Self> {
        let grid = geometry::grid(lattice, &shape, &boundaries);
        Self::on(grid.map(Space::Grid), rule, initial)
    }

    #[staticmethod]
    fn graph(
        rule: &PyRule,
        vertices: usize,
        edges: PyReadonlyArray2<'_, u32>,
        initial: Option<Object<'_>>,
    ) -> PyResult<Self> {
        let graph = geometry::graph(vertices, &edges);
        Self::on(graph.map(Space::Graph), rule, initial)
    }

    /// The answers at all lengths, one after another.
    fn solve(
        &self,
        quantity: &str,
        argument: Object<'_>,
        lengths: Vec<usize>,
        report: Report,
    ) -> PyResult<Fractions> {
        let question = question(quantity, &argument)?;
        let answers = supervise(argument.py(), report, |control| {
            self.0.solve(&question, &lengths, control)
        })?;
        Ok(Fractions(answers.into_iter().flatten().collect()))
    }

    fn void_profile(
        &self,
        py: Python<'_>,
        length: usize,
        report: Report,
    ) -> PyResult<Option<Fractions>> {
        let Some(problem) = self.0.chain_problem() else {
            return Ok(None);
        };
        let profile = supervise(py, report, |control| problem.void_profile(length, control))?;
        Ok(profile.map(Fractions))
    }

    fn seconds(&self, quantity: &str, argument: Object<'_>, length: usize) -> PyResult<f64> {
        let question = question(quantity, &argument)?;
        supervise(argument.py(), None, |control| {
            self.0.estimated_seconds(&question, &[length], control)
        })
    }

    fn mgf(
        &self,
        lam: Object<'_>,
        digits: usize,
        lengths: Vec<usize>,
        report: Report,
    ) -> PyResult<Vec<String>> {
        let lambda = rational_from_python(&lam)?;
        let values = supervise(lam.py(), report, |control| {
            self.0.mgf(&lambda, digits, &lengths, control)
        })?;
        Ok(values.iter().map(ToString::to_string).collect())
    }
}
