//! A model on a finite system, and single samples of it.

use numpy::{IntoPyArray, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;
use riviera_core::chain::ChainSystem;
use riviera_core::graph::GraphSystem;
use riviera_core::grid::GridSystem;
use riviera_core::line::Line;
use riviera_core::random::Key;
use riviera_core::run::{Configuration, Geometry, History, Initial, Times};
use riviera_core::{Control, Result, bits};

use crate::geometry;
use crate::rule::PyRule;
use crate::supervise::{supervise, to_python_error};

/// See [`Geometry`].
#[pyclass(name = "SampledSystem", module = "riviera_rs._core", frozen)]
pub struct PySystem(pub Box<dyn Geometry>);

impl PySystem {
    fn of(geometry: Result<impl Geometry + 'static>) -> PyResult<Self> {
        Ok(Self(Box::new(geometry.map_err(to_python_error)?)))
    }
}

fn initial(probability: f64, word: Option<&str>) -> Initial {
    word.map_or(Initial::Random(probability), |word| {
        Initial::Word(bits::pack(word.bytes().map(|site| site == b'1')).into())
    })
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
        let initial = initial(probability, word);
        let system = boundary
            .parse()
            .and_then(|b| ChainSystem::of_model(rule.0.clone(), length, b, initial));
        Self::of(system)
    }

    #[staticmethod]
    fn grid(
        rule: &PyRule,
        lattice: &str,
        shape: Vec<u64>,
        boundaries: Vec<String>,
        probability: f64,
        word: Option<&str>,
    ) -> PyResult<Self> {
        let grid = geometry::grid(lattice, &shape, &boundaries);
        Self::of(grid.and_then(|grid| GridSystem::new(&rule.0, grid, initial(probability, word))))
    }

    #[staticmethod]
    fn graph(
        rule: &PyRule,
        vertices: usize,
        edges: PyReadonlyArray2<'_, u32>,
        probability: f64,
        word: Option<&str>,
    ) -> PyResult<Self> {
        let graph = geometry::graph(vertices, &edges);
        Self::of(
            graph.and_then(|graph| GraphSystem::new(&rule.0, graph, initial(probability, word))),
        )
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
        Self::of(line)
    }

    /// `cars` are pairs of a width and a rate.
    #[staticmethod]
    fn parking(length: f64, cars: Vec<(f64, f64)>, boundary: &str) -> PyResult<Self> {
        Self::of(
            boundary
                .parse()
                .and_then(|b| Line::parking(length, &cars, b)),
        )
    }

    #[staticmethod]
    fn ballistic(length: f64, width: f64, boundary: &str) -> PyResult<Self> {
        Self::of(
            boundary
                .parse()
                .and_then(|b| Line::ballistic(length, width, b)),
        )
    }

    #[getter]
    fn sites(&self) -> u64 {
        self.0.sites()
    }

    #[getter]
    fn correlation_length(&self) -> f64 {
        self.0.correlation_length()
    }

    #[getter]
    fn species(&self) -> Vec<String> {
        self.0.species()
    }

    #[getter]
    fn stream(&self) -> u32 {
        self.0.stream()
    }

    fn in_stream(this: Bound<'_, Self>, stream: u32) -> PyResult<Bound<'_, Self>> {
        match this.get().0.in_stream(stream).map_err(to_python_error)? {
            Some(geometry) => Bound::new(this.py(), Self(geometry)),
            None => Ok(this),
        }
    }

    fn is_much_faster_in_latest_stream(&self, times: Vec<f64>) -> PyResult<bool> {
        let times = Times::new(times).map_err(to_python_error)?;
        Ok(self.0.is_much_faster_in_latest_stream(&times))
    }

    fn working_bytes(&self) -> PyResult<f64> {
        self.0.working_bytes().map_err(to_python_error)
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        time: f64,
        key: [u64; 2],
        index: u64,
        report: Py<PyAny>,
    ) -> PyResult<Array<'py>> {
        let work = |control: &_| self.0.sample(time, Key(key), index, control);
        Ok(match supervise(py, Some(report), work)? {
            Configuration::Sites(sites) => sites.into_pyarray(py).into_any(),
            Configuration::LeftEdges(edges) => edges.into_pyarray(py).into_any(),
            Configuration::Cars(cars) => two_columns(py, cars)?,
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
        match supervise(py, Some(report), |control| {
            self.0.history(Key(key), index, control)
        })? {
            History::Sites(events) => columns(py, events, |site| site as i64, one_column),
            History::LeftEdges(events) => columns(py, events, |edge| edge, one_column),
            History::Cars(events) => columns(py, events, |car| car, two_columns),
        }
    }
}

fn one_column<T: numpy::Element>(py: Python<'_>, values: Vec<T>) -> PyResult<Array<'_>> {
    Ok(values.into_pyarray(py).into_any())
}

fn two_columns(py: Python<'_>, rows: Vec<[f64; 2]>) -> PyResult<Array<'_>> {
    let shape = [rows.len(), 2];
    Ok(rows
        .into_flattened()
        .into_pyarray(py)
        .reshape(shape)?
        .into_any())
}

fn columns<'py, T: Copy + Send, U: Send>(
    py: Python<'py>,
    events: Vec<(f64, T)>,
    convert: fn(T) -> U,
    to_array: fn(Python<'py>, Vec<U>) -> PyResult<Array<'py>>,
) -> PyResult<(Array<'py>, Array<'py>)> {
    let (times, positions) = supervise(py, None, move |control: &Control| {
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
    Ok((one_column(py, times)?, to_array(py, positions)?))
}
