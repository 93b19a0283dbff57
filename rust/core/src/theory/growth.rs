//! How fast the weighted paths of a graph multiply, when each empty site counts `exp(lambda)`.

use crate::{Control, Result};

/// A step of one site along the chain.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The states before and after.
    pub ends: [u32; 2],
    /// Whether the site is empty.
    pub is_empty: bool,
    /// Above zero.
    pub weight: f64,
}

/// Part of the old vector is kept, or a cycle would turn it round for ever.
const DAMPING: f64 = 0.75;
const MAX_ROUNDS: usize = 4000;

/// The power method in logarithms, which no tilt can overflow. Each call starts from the last.
pub struct Growth {
    /// For each state, the next and the log of the weight, after a house and after an empty site.
    next: Vec<[(u32, f64); 2]>,
    logs: Vec<f64>,
    /// The estimated time spent so far.
    pub seconds: f64,
}

impl Growth {
    /// The states must be numbered without gaps, and each must lead to every other.
    pub fn new(edges: &[Edge]) -> Self {
        let states = edges
            .iter()
            .flat_map(|edge| edge.ends)
            .max()
            .map_or(0, |last| last + 1);
        let mut next = vec![[(0, f64::NEG_INFINITY); 2]; states as usize];
        for edge in edges {
            next[edge.ends[0] as usize][usize::from(edge.is_empty)] =
                (edge.ends[1], edge.weight.ln());
        }
        Self {
            logs: vec![0.0; next.len()],
            next,
            seconds: 0.0,
        }
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.logs.len()
    }

    /// Bounds on the log of the largest eigenvalue, by the Collatz-Wielandt formula.
    pub fn bounds(&mut self, lambda: f64, tolerance: f64, control: &Control) -> Result<[f64; 2]> {
        let mut gains = vec![0.0; self.logs.len()];
        let mut bounds = [f64::NEG_INFINITY, f64::INFINITY];
        for _ in 0..MAX_ROUNDS {
            control.check()?;
            self.seconds += 2e-8 * gains.len() as f64;
            let (mut low, mut high, mut largest) = (f64::INFINITY, f64::NEG_INFINITY, 1.0f64);
            for ((gain, next), old) in gains.iter_mut().zip(&self.next).zip(&self.logs) {
                let [house, empty] = next.map(|(state, weight)| self.logs[state as usize] + weight);
                let gap = (house - empty - lambda).abs();
                let smaller = if gap < 40.0 {
                    (1.0 + (-gap).exp()).ln()
                } else {
                    0.0
                };
                *gain = house.max(empty + lambda) + smaller - old;
                (low, high, largest) = (low.min(*gain), high.max(*gain), largest.max(old.abs()));
            }
            let rounding = 4.0 * f64::EPSILON * (largest + lambda.abs());
            bounds = [
                bounds[0].max(low - rounding),
                bounds[1].min(high + rounding),
            ];
            if bounds[1] - bounds[0] <= tolerance + 8.0 * rounding {
                break;
            }
            for (log, gain) in self.logs.iter_mut().zip(&gains) {
                *log += DAMPING * (gain - gains[0]);
            }
        }
        Ok(bounds)
    }
}
