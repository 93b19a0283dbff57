//! One implicit step in time.
//!
//! Moves only add houses, so for given rates the words can be solved one after another, however
//! stiff they are. The rates of overhanging moves depend on the result, so such sweeps are repeated
//! until they agree.

use std::hint::black_box;

use super::equations::Equations;
use super::radau::{Decays, RADAU, STAGES, Stages};
use crate::simd::vectorised;
use crate::{Control, Result};

const MAX_SWEEPS: usize = 200;
/// Sweeps that move a front can change more than the one before, but not for this long.
const PATIENCE: usize = 10;
/// A probability below this becomes 0, as subnormal numbers are slow.
const NEGLIGIBLE: f64 = 1e-120;

/// How a step went.
pub struct Attempt {
    /// Infinite if the sweeps did not agree.
    pub error: f64,
    pub sweeps: usize,
    /// The moves per word during the step.
    pub flow: f64,
}

/// The state, and the room to advance it.
pub struct Stepper {
    equations: Equations,
    /// The probability of each word at the start of the step.
    pub start: Vec<f64>,
    /// The same during the last attempt.
    pub stages: Vec<Stages>,
    /// In units of the step.
    rates: Vec<Stages>,
    decays: Decays,
}

impl Stepper {
    pub fn new(equations: Equations, start: Vec<f64>) -> Self {
        Self {
            stages: vec![Stages::default(); equations.probabilities],
            equations,
            start,
            rates: Vec::new(),
            decays: Decays::default(),
        }
    }

    /// The estimated time of a sweep.
    pub fn sweep_seconds(&self) -> f64 {
        let Equations { gains, means, .. } = &self.equations;
        let words = self.start.len() + self.equations.shortened.len();
        1e-9 * (400 + 40 * words + 8 * gains.total() + 18 * means.len()) as f64
    }

    /// Tries a step in which each class of move is attempted so many times.
    pub fn attempt(
        &mut self,
        attempts: &[f64],
        tolerance: f64,
        control: &Control,
    ) -> Result<Attempt> {
        self.rates.resize(
            attempts.len() + self.equations.means.len(),
            Stages::default(),
        );
        for (rate, &attempts) in self.rates.iter_mut().zip(attempts) {
            *rate = Stages::constant(attempts);
        }
        self.hold();
        // Sweeps that barely shrink may go on changing for as many sites as a front can run.
        let longest_front = attempts.iter().fold(30.0, |most, &each| each.max(most));
        let mut changes = Vec::new();
        loop {
            control.check()?;
            let [change, flow] = sweep(self);
            let shrinks_by = changes.last().map_or(1.0, |before| change / before);
            changes.push(change);
            let sweeps = changes.len();
            let left =
                change * (shrinks_by / (1.0 - shrinks_by).max(0.0)).clamp(0.2, longest_front);
            let is_rounding = change < 3e-14 * flow && shrinks_by > 0.5;
            let has_agreed = left < tolerance || change == 0.0 || is_rounding;
            let is_hopeless = sweeps > PATIENCE && {
                let pace =
                    (change / changes[sweeps - 1 - PATIENCE / 2]).powf(2.0 / PATIENCE as f64);
                change * pace.powi((MAX_SWEEPS - sweeps) as i32) > tolerance
            };
            // A step that is far too long shows before the sweeps agree.
            if has_agreed || sweeps == 4 {
                let error = end_error(&self.start, &self.stages);
                if has_agreed || error > 30.0 * tolerance + 0.01 * change {
                    return Ok(Attempt {
                        error,
                        sweeps,
                        flow,
                    });
                }
            }
            if is_hopeless || sweeps == MAX_SWEEPS || !change.is_finite() {
                let error = f64::INFINITY;
                return Ok(Attempt {
                    error,
                    sweeps,
                    flow,
                });
            }
        }
    }

    /// Sets every stage to the start.
    pub fn hold(&mut self) {
        for (stages, &start) in self.stages.iter_mut().zip(&self.start) {
            *stages = Stages::constant(start);
        }
    }

    /// Moves on to the end of the last attempt.
    pub fn accept(&mut self) {
        for (start, stages) in self.start.iter_mut().zip(&self.stages) {
            *start = if stages.last().abs() < NEGLIGIBLE {
                0.0
            } else {
                stages.last()
            };
        }
    }
}

vectorised! {
    fn end_error(start: &[f64], stages: &[Stages]) -> f64 {
        let (radau, mut error) = (&*RADAU, 0.0);
        for (&start, &stages) in start.iter().zip(stages) {
            error += radau.end_error(start, stages);
        }
        error
    }
}

vectorised! {
    /// Returns how much the probabilities and their flows changed, and the total flow.
    ///
    /// Where single lanes are read, `black_box` keeps the compiler from splitting whole loops.
    fn sweep(stepper: &mut Stepper) -> [f64; 2] {
        let Stepper { equations, start, stages, rates, decays } = stepper;
        stages[start.len()..].fill(Stages::default());
        for (word, ends) in equations.shortened.iter().enumerate() {
            for &end in ends {
                stages[end as usize] = stages[end as usize] + stages[word];
            }
        }
        let classes = rates.len() - equations.means.len();
        for (index, mean) in equations.means.iter().enumerate() {
            // A word that has died out is noise of either sign, and the mean must stay a mean.
            let first = stages[mean.weights[0] as usize].abs();
            let second = stages[mean.weights[1] as usize].abs();
            let sum = first * rates[mean.rates[0] as usize] + second * rates[mean.rates[1] as usize];
            rates[classes + index] = sum / (first + second + Stages::constant(1e-200));
        }
        let (mut change, mut flow) = (Stages::default(), Stages::default());
        for (word, &start) in start.iter().enumerate() {
            let (mut gain, mut loss) = (Stages::default(), Stages::default());
            for &rate in equations.losses.of(word) {
                loss = loss + rates[rate as usize];
            }
            for &[source, rate] in equations.gains.of(word) {
                gain = gain + stages[source as usize] * rates[rate as usize];
            }
            // The solver takes a constant rate, so the rest of the loss lags by a sweep.
            let decay = decays.nearest(black_box(loss).0[STAGES / 2]);
            let before = stages[word];
            let source = black_box(gain - (loss - Stages::constant(decay.rate)) * before);
            let after = decay.solve(start, source);
            change = change + (after - before).abs() * (loss + Stages::constant(1.0));
            flow = flow + after.abs() * loss;
            stages[word] = after;
        }
        [(black_box(change) * RADAU.weights).sum(), (black_box(flow) * RADAU.weights).sum()]
    }
}
