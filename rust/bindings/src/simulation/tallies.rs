//! Tallies, and their form as plain sorted rows for tables, files and other processes.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use riviera_core::run::{Moments, Tallies, from_saved_name, saved_name};

/// See [`Tallies`].
#[pyclass(name = "Tallies", module = "riviera_rs._core", frozen)]
pub struct PyTallies(pub Tallies);

type MomentRows<Name> = Vec<(Name, u32, u64, Moments)>;
type SampleRows = Vec<(u32, u64, u64)>;
type UnfinishedRows = Vec<(u64, u64, Vec<u64>)>;

fn sorted<T: Ord>(rows: impl Iterator<Item = T>) -> Vec<T> {
    let mut rows: Vec<T> = rows.collect();
    rows.sort_unstable();
    rows
}

#[pymethods]
impl PyTallies {
    #[new]
    #[pyo3(signature = (units = [0; 3], moments = vec![], samples = vec![], unfinished = vec![]))]
    fn new(
        units: [u128; 3],
        moments: Vec<[Bound<'_, PyAny>; 4]>,
        samples: Vec<[u64; 3]>,
        unfinished: Vec<[Bound<'_, PyAny>; 3]>,
    ) -> PyResult<Self> {
        // Rows are read as sequences, since JSON turns tuples into lists.
        let mut tallies = Tallies {
            units,
            ..Tallies::default()
        };
        for [name, time, key, sums] in moments {
            let (quantity, key) = from_saved_name(name.extract()?, key.extract()?)
                .ok_or_else(|| PyValueError::new_err(format!("unknown tally {name:?}")))?;
            tallies
                .moments
                .insert((time.extract()?, quantity, key), sums.extract()?);
        }
        for [time, houses, count] in samples {
            tallies.add_samples(time as usize, houses, count);
        }
        for [sample, sites, houses] in unfinished {
            tallies
                .unfinished
                .insert(sample.extract()?, (sites.extract()?, houses.extract()?));
        }
        Ok(Self(tallies))
    }

    #[getter]
    fn units(&self) -> [u128; 3] {
        self.0.units
    }

    /// Rows of quantity, time index, key and sums; of one quantity if it is named.
    #[pyo3(signature = (only = None))]
    fn moments(&self, only: Option<&str>) -> MomentRows<&'static str> {
        let rows = self
            .0
            .moments
            .iter()
            .map(|(&(time, quantity, key), &sums)| {
                let (name, key) = saved_name(quantity, key);
                (name, time, key, sums)
            });
        sorted(rows.filter(|row| only.is_none_or(|only| only == row.0)))
    }

    /// Rows of time index, houses and samples.
    fn samples(&self) -> SampleRows {
        sorted(
            self.0
                .samples
                .iter()
                .map(|(&(time, houses), &count)| (time, houses, count)),
        )
    }

    /// Rows of sample, sites seen and houses at each time.
    fn unfinished(&self) -> UnfinishedRows {
        sorted(
            self.0
                .unfinished
                .iter()
                .map(|(&sample, (sites, houses))| (sample, *sites, houses.clone())),
        )
    }

    fn plus(&self, other: &Self, sites_per_sample: u64) -> Self {
        let mut sum = self.0.clone();
        sum.absorb(&other.0, sites_per_sample);
        Self(sum)
    }

    fn __getnewargs__(
        &self,
    ) -> (
        [u128; 3],
        MomentRows<&'static str>,
        SampleRows,
        UnfinishedRows,
    ) {
        (
            self.units(),
            self.moments(None),
            self.samples(),
            self.unfinished(),
        )
    }
}
