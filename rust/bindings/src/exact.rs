//! The exact solvers as Python sees them.

use dashu::base::ParseError;
use dashu::integer::{IBig, UBig};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use riviera_core::Error;
use riviera_core::exact::{self, Fraction, Problem, Query, Start};

use crate::numbers::{integer_from_python, integer_to_python, rational_from_python};
use crate::rule::PyRule;
use crate::supervise::{supervise, to_python_error};

type Object<'py> = Bound<'py, PyAny>;
type Report = Option<Py<PyAny>>;

/// Tables are handed over in components of about this much text, so that none is held three times
/// and Ctrl-C is seen between them.
const CHUNK_BYTES: usize = 1 << 18;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyProblem>()?;
    module.add_class::<Fractions>()?;
    module.add_function(wrap_pyfunction!(cumulants_per_site, module)?)?;
    module.add_function(wrap_pyfunction!(pattern_probability, module)?)?;
    module.add_function(wrap_pyfunction!(jamming_density, module)?)?;
    module.add_function(wrap_pyfunction!(renyi_constant, module)?)?;
    module.add_function(wrap_pyfunction!(integer_to_text, module)?)?;
    module.add_function(wrap_pyfunction!(fraction_from_text, module)?)
}

fn sites(word: &str) -> Vec<bool> {
    word.bytes().map(|symbol| symbol == b'1').collect()
}

fn query(quantity: &str, argument: &Object<'_>) -> PyResult<Query> {
    Ok(match quantity {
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
    })
}

/// A finite system. `initial` is `None`, a word or a probability.
#[pyclass(name = "System", module = "riviera_rs._core", frozen)]
struct PyProblem(Problem);

#[pymethods]
impl PyProblem {
    #[new]
    fn new(rule: &PyRule, boundary: &str, initial: Option<Object<'_>>) -> PyResult<Self> {
        let start = match initial {
            None => Start::Empty,
            Some(initial) => match initial.extract() {
                Ok(word) => Start::Word(sites(word)),
                Err(_) => Start::Random(rational_from_python(&initial)?),
            },
        };
        Ok(Self(Problem {
            rule: rule.chain_rule()?.clone(),
            boundary: boundary.parse().map_err(to_python_error)?,
            start,
        }))
    }

    /// The answers at all lengths, one after another.
    fn solve(
        &self,
        quantity: &str,
        argument: Object<'_>,
        lengths: Vec<usize>,
        report: Report,
    ) -> PyResult<Fractions> {
        let query = query(quantity, &argument)?;
        let answers = supervise(argument.py(), report, |control| {
            self.0.solve(&query, &lengths, control)
        })?;
        Ok(Fractions(answers.into_iter().flatten().collect()))
    }

    fn void_profile(
        &self,
        py: Python<'_>,
        length: usize,
        report: Report,
    ) -> PyResult<Option<Fractions>> {
        let profile = supervise(py, report, |control| self.0.void_profile(length, control))?;
        Ok(profile.map(Fractions))
    }

    fn seconds(&self, quantity: &str, argument: Object<'_>, length: usize) -> PyResult<f64> {
        let seconds = (self.0).estimated_seconds(&query(quantity, &argument)?, &[length]);
        seconds.map_err(to_python_error)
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

/// Results, which stay native until Python asks for them as integers or as text.
#[pyclass(module = "riviera_rs._core", frozen)]
struct Fractions(Vec<Fraction>);

#[pymethods]
impl Fractions {
    fn __len__(&self) -> usize {
        self.0.len()
    }

    /// The numerator and denominator, in lowest terms.
    fn parts<'py>(&self, py: Python<'py>, index: usize) -> PyResult<(Object<'py>, Object<'py>)> {
        let fraction = self
            .0
            .get(index)
            .ok_or_else(|| PyIndexError::new_err(index))?;
        Ok((
            integer_to_python(py, fraction.numerator())?,
            integer_to_python(py, &fraction.denominator().clone().into())?,
        ))
    }

    /// Some of the rows `(value, exact, log10)`, from `start` on.
    fn rows(&self, py: Python<'_>, start: usize) -> Vec<(f64, String, f64)> {
        let row = |bytes: &mut usize, fraction: &Fraction| {
            (*bytes < CHUNK_BYTES).then(|| {
                let text = fraction.to_string();
                *bytes += text.len() + 16;
                (fraction.to_f64(), text, fraction.log10())
            })
        };
        py.detach(|| self.0.iter().skip(start).scan(0, row).collect())
    }

    /// These cumulants divided by the first.
    fn fano_factors(&self, py: Python<'_>, report: Report) -> PyResult<Self> {
        supervise(py, report, |control| exact::fano_factors(&self.0, control)).map(Self)
    }
}

#[pyfunction]
fn cumulants_per_site(
    py: Python<'_>,
    rule: &PyRule,
    order: usize,
    report: Report,
) -> PyResult<Fractions> {
    let rule = rule.chain_rule()?;
    supervise(py, report, |control| {
        exact::cumulants_per_site(rule, order, control).map(Fractions)
    })
}

#[pyfunction]
fn pattern_probability(
    rule: &PyRule,
    word: &str,
    tau: Object<'_>,
    report: Report,
) -> PyResult<Fractions> {
    let (py, tau) = (tau.py(), rational_from_python(&tau)?);
    let rule = rule.chain_rule()?;
    supervise(py, report, |control| {
        exact::pattern(rule, word, &tau, control).map(|value| Fractions(vec![value]))
    })
}

#[pyfunction]
fn jamming_density(
    py: Python<'_>,
    rule: &PyRule,
    digits: usize,
    seconds: f64,
    report: Report,
) -> PyResult<String> {
    let rule = rule.chain_rule()?;
    supervise(py, report, |control| {
        exact::jamming_density(rule, digits, seconds, control).map(|value| value.to_string())
    })
}

#[pyfunction]
fn renyi_constant(py: Python<'_>, digits: usize, report: Report) -> PyResult<String> {
    supervise(py, report, |control| {
        exact::renyi_constant(digits, control).map(|value| value.to_string())
    })
}

#[pyfunction]
fn integer_to_text(value: Object<'_>) -> PyResult<String> {
    Ok(integer_from_python(&value)?.to_string())
}

#[pyfunction]
fn fraction_from_text(py: Python<'_>, numerator: &str, denominator: &str) -> PyResult<Fractions> {
    supervise(py, None, |control| {
        let invalid = |error: ParseError| Error::Invalid(error.to_string());
        let top = IBig::from_str_radix(numerator, 10).map_err(invalid)?;
        control.check()?;
        let bottom = UBig::from_str_radix(denominator, 10).map_err(invalid)?;
        Fraction::reduced(top, bottom, control).map(|value| Fractions(vec![value]))
    })
}
