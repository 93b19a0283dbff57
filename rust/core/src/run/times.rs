//! When a trajectory is looked at.

use crate::{Result, require};

/// The most times in a run.
pub const MAX_TIMES: usize = 10_000;

/// The times at which a trajectory is looked at.
#[derive(Clone, Debug, PartialEq)]
pub struct Times(Vec<f64>);

impl Times {
    /// Takes increasing times from 0 to infinity.
    pub fn new(times: Vec<f64>) -> Result<Self> {
        require!(
            (1..=MAX_TIMES).contains(&times.len()),
            "times must hold 1 to {MAX_TIMES} values, got {}",
            times.len()
        );
        require!(
            times[0] >= 0.0 && times.is_sorted_by(|a, b| a < b),
            "times must increase and be at least 0"
        );
        Ok(Self(times))
    }

    /// Infinity alone.
    pub fn jammed() -> Self {
        Self(vec![f64::INFINITY])
    }

    /// For callers that follow every event: any finite time makes a sampler run its clock.
    pub fn whole_trajectory() -> Self {
        Self(vec![0.0])
    }

    /// Whether only the final state is wanted, so that no clock need run.
    pub fn only_jammed(&self) -> bool {
        self.0 == [f64::INFINITY]
    }

    /// The times.
    pub fn values(&self) -> &[f64] {
        &self.0
    }

    /// How many times there are.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The index of the first time that shows an event. Infinity shows all, "+0" moves too.
    #[inline(always)]
    pub fn first_showing(&self, event: f64) -> usize {
        let event = if event < f64::MAX { event } else { f64::MAX };
        self.0.partition_point(|&time| time <= event)
    }
}
