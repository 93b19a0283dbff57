//! The exact solvers as Python sees them.

mod finite;
mod series;

use dashu::base::ParseError;
use dashu::integer::{IBig, UBig};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use riviera_core::Error;
use riviera_core::exact::{self, Fraction};

use crate::numbers::{integer_from_python, integer_to_python, rational_from_python};
use crate::rule::PyRule;
use crate::supervise::supervise;

type Object<'py> = Bound<'py, PyAny>;
type Report = Option<Py<PyAny>>;

/// Tables are handed over in chunks of about this much text, so that none is held three times
/// and Ctrl-C is seen between them.
const CHUNK_BYTES: usize = 1 << 18;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<finite::PySystem>()?;
    series::register(module)?;
    module.add_class::<Fractions>()?;
    module.add_function(wrap_pyfunction!(cumulants_per_site, module)?)?;
    module.add_function(wrap_pyfunction!(pattern_probability, module)?)?;
    module.add_function(wrap_pyfunction!(jamming_density, module)?)?;
    module.add_function(wrap_pyfunction!(renyi_constant, module)?)?;
    module.add_function(wrap_pyfunction!(integer_to_text, module)?)?;
    module.add_function(wrap_pyfunction!(fraction_from_text, module)?)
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
    supervise(py, report, |control| {
        exact::jamming_density_of(&rule.0, digits, seconds, control).map(|value| value.to_string())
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
