//! A model on a finite system, and single samples of it.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use riviera_core::line::{Line, LineSource};
use riviera_core::random::Key;
use riviera_core::sample::{Initial, Source, System, Times};
use riviera_core::{Control, Result, bits};

use crate::rule::PyRule;
use crate::supervise::{supervise, to_python_error};

/// A lattice or a line.
#[pyclass(name = "SampledSystem", module = "riviera_rs._core", frozen)]
pub struct PySystem(pub AnySystem);

pub enum AnySystem {
    Lattice(System),
    Line(Line),
}

type Array<'py> = Bound<'py, PyAny>;

#[pymethods]
impl PySystem {
    /// `word`, if given, holds the characters `0` and `1`, and overrides `probability`.
    #[staticmethod]
    fn lattice(
        rule: &PyRule,
        length: u64,
        boundary: &str,
        probability: f64,
        word: Option<&str>,
    ) -> PyResult<Self> {
        let initial = word.map_or(Initial::Random(probability), |word| {
            Initial::Word(bits::pack(word.bytes().map(|site| site == b'1')).into())
        });
        let system = boundary
            .parse()
            .and_then(|b| System::new(rule.0.clone(), length, b, initial));
        system
            .map(|system| Self(AnySystem::Lattice(system)))
            .map_err(to_python_error)
    }

    #[staticmethod]
    fn line(
        length: f64,
        clearance: f64,
        width: f64,
        egoistic: bool,
        boundary: &str,
    ) -> PyResult<Self> {
        let line = boundary
            .parse()
            .and_then(|b| Line::new(length, clearance, width, egoistic, b));
        line.map(|line| Self(AnySystem::Line(line)))
            .map_err(to_python_error)
    }

    /// The sites of a lattice, or the house widths that cover a line.
    #[getter]
    fn sites(&self) -> u64 {
        match &self.0 {
            AnySystem::Lattice(system) => system.length(),
            AnySystem::Line(line) => line.cells(),
        }
    }

    /// In sites or house widths.
    #[getter]
    fn correlation_length(&self) -> f64 {
        match &self.0 {
            AnySystem::Lattice(system) => system.correlation_length(),
            AnySystem::Line(line) => line.correlation_length(),
        }
    }

    /// The memory that the sampler needs for one sample at one time, beside the result.
    fn working_bytes(&self) -> PyResult<f64> {
        let (times, key) = (Times::whole_trajectory(), Key([0; 2]));
        Ok(match &self.0 {
            AnySystem::Lattice(system) => Source::new(system.clone(), &times, key)
                .map_err(to_python_error)?
                .bytes_needed(),
            AnySystem::Line(line) => LineSource::new(*line, &times, false, key).bytes_needed(),
        })
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        time: f64,
        key: [u64; 2],
        index: u64,
        report: Py<PyAny>,
    ) -> PyResult<Array<'py>> {
        let (times, key) = (Times::new(vec![time]).map_err(to_python_error)?, Key(key));
        Ok(match &self.0 {
            AnySystem::Lattice(system) => {
                let work =
                    |control: &_| Source::new(system.clone(), &times, key)?.unpack(index, control);
                supervise(py, Some(report), work)?
                    .into_pyarray(py)
                    .into_any()
            }
            AnySystem::Line(line) => {
                let work = |control: &_| {
                    LineSource::new(*line, &times, false, key).left_edges(index, time, control)
                };
                supervise(py, Some(report), work)?
                    .into_pyarray(py)
                    .into_any()
            }
        })
    }

    /// The times and the positions of the events.
    fn history<'py>(
        &self,
        py: Python<'py>,
        key: [u64; 2],
        index: u64,
        report: Py<PyAny>,
    ) -> PyResult<(Array<'py>, Array<'py>)> {
        let (times, key) = (Times::whole_trajectory(), Key(key));
        match &self.0 {
            AnySystem::Lattice(system) => columns(
                py,
                report,
                |site: u64| site as i64,
                |control| Source::new(system.clone(), &times, key)?.history(index, control),
            ),
            AnySystem::Line(line) => columns(
                py,
                report,
                |edge: f64| edge,
                |control| LineSource::new(*line, &times, false, key).history(index, control),
            ),
        }
    }
}

fn columns<'py, T: Copy, U: numpy::Element>(
    py: Python<'py>,
    report: Py<PyAny>,
    convert: fn(T) -> U,
    events: impl FnOnce(&Control) -> Result<Vec<(f64, T)>> + Send,
) -> PyResult<(Array<'py>, Array<'py>)> {
    let (times, positions) = supervise(py, Some(report), |control| {
        let events = events(control)?;
        let mut columns = (
            Vec::with_capacity(events.len()),
            Vec::with_capacity(events.len()),
        );
        for part in events.chunks(1 << 20) {
            control.check()?;
            columns.extend(
                part.iter()
                    .map(|&(time, position)| (time, convert(position))),
            );
        }
        Ok(columns)
    })?;
    Ok((
        times.into_pyarray(py).into_any(),
        positions.into_pyarray(py).into_any(),
    ))
}
