//! What a geometry must do to be simulated.

use super::{LATEST_STREAM, Observables, Simulation, Times, check_stream};
use crate::random::Key;
use crate::{Control, Result};

/// What a run is asked for.
#[derive(Clone, Debug)]
pub struct Request {
    /// The number of independent samples.
    pub samples: u64,
    /// When each is looked at.
    pub times: Times,
    /// What is counted.
    pub observables: Observables,
    /// Whether to count the objects of each of [`Geometry::species`].
    pub species: bool,
    /// Whether to count how often each site is occupied.
    pub profile: bool,
    /// Decides every random number.
    pub key: Key,
}

impl Request {
    /// The jammed density alone.
    pub fn jammed(samples: u64, key: Key) -> Self {
        Self {
            samples,
            times: Times::jammed(),
            observables: Observables::default(),
            species: false,
            profile: false,
            key,
        }
    }
}

/// One sample at one time.
#[derive(Clone, Debug, PartialEq)]
pub enum Configuration {
    /// A 0 or a 1 for each site.
    Sites(Vec<u8>),
    /// The left edges of the houses, in increasing order.
    LeftEdges(Vec<f64>),
    /// The left edge and the width of each car of a mixture, from left to right.
    Cars(Vec<[f64; 2]>),
}

/// The events of one sample, in order of time. Initial houses have time 0.
#[derive(Clone, Debug, PartialEq)]
pub enum History {
    /// The time and the number of every site that fills.
    Sites(Vec<(f64, u64)>),
    /// The time and the left edge of every house.
    LeftEdges(Vec<(f64, f64)>),
    /// The time of every car of a mixture, with its left edge and its width.
    Cars(Vec<(f64, [f64; 2])>),
}

/// A rule on a finite system, with its boundary and its starting state.
pub trait Geometry: Send + Sync {
    /// The sites in a sample, or the cells that stand for them in dividing up work.
    fn sites(&self) -> u64;

    /// A generous estimate of the distance over which sites are correlated; may be infinite.
    fn correlation_length(&self) -> f64;

    /// The names of the kinds of object that arrive: their shapes, or on the line their widths.
    fn species(&self) -> Vec<String>;

    /// Its generation of samplers. A new system is in the oldest that can sample it.
    fn stream(&self) -> u32 {
        LATEST_STREAM
    }

    /// The same system in this stream; `None` may stand for itself.
    fn in_stream(&self, stream: u32) -> Result<Option<Box<dyn Geometry>>> {
        check_stream(stream, self.stream()).map(|()| None)
    }

    /// Whether a long run at these times would gain several times from the latest stream.
    fn is_much_faster_in_latest_stream(&self, _times: &Times) -> bool {
        false
    }

    /// Plans a run.
    fn simulation(&self, request: Request) -> Result<Simulation>;

    /// The memory that [`Self::sample`] and [`Self::history`] need beside their result.
    fn working_bytes(&self) -> Result<f64>;

    /// Sample number `index` of a run with this key and this one time.
    fn sample(&self, time: f64, key: Key, index: u64, control: &Control) -> Result<Configuration>;

    /// Every event of sample number `index`, up to jamming.
    fn history(&self, key: Key, index: u64, control: &Control) -> Result<History>;
}
