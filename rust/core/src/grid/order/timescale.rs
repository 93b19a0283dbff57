//! How the time of an attempt becomes a number whose leading digits seldom tie.

use super::numbers::{DIGIT_PLANES, FULL_SCALE};

/// An exponential number is below this.
const LONGEST_WAIT: f64 = 64.0;
/// A logarithmic scale has digits for times from this, over the fastest rate, on.
const SHORTEST_TIME: f64 = 1.0 / 4096.0;
/// With more octaves than this, too few digits are left for each.
const MAX_OCTAVES: u64 = 64;

#[derive(Clone, Debug)]
pub enum Timescale {
    /// With one rate, the number is the fraction of all attempts that come before. It is uniform,
    /// so its digits are plain random bits.
    Uniform { rate: f64 },
    /// With several, its last digits are the time as a float, and its leading ones round that.
    Logarithmic(LogarithmicScale),
}

/// Times are in units of the fastest rate.
#[derive(Clone, Debug)]
pub struct LogarithmicScale {
    fastest: f64,
    /// For each kind of attempt, its time is the first plus an exponential number times the second.
    pub waits: Vec<[f64; 2]>,
    /// "+0" attempts come after this, and all others before.
    horizon: f64,
    longest: f64,
    dropped_bits: u32,
}

impl Timescale {
    /// For kinds of attempt at these rates, with `None` for "+0", unless they are too far apart.
    pub fn new(rates: &[Option<f64>]) -> Option<Self> {
        if let Some(rate) = *rates.first()?
            && rates.iter().all(|other| *other == Some(rate))
        {
            return Some(Self::Uniform { rate });
        }
        let fastest = rates
            .iter()
            .flatten()
            .copied()
            .reduce(f64::max)
            .unwrap_or(1.0);
        let horizon = LONGEST_WAIT
            * rates
                .iter()
                .flatten()
                .fold(1.0, |most, rate| (fastest / rate).max(most));
        let longest = horizon * if rates.contains(&None) { 16.0 } else { 0.25 };
        let span = longest.to_bits() - SHORTEST_TIME.to_bits();
        (span >> 52 < MAX_OCTAVES).then(|| {
            Self::Logarithmic(LogarithmicScale {
                fastest,
                waits: rates
                    .iter()
                    .map(|rate| rate.map_or([horizon; 2], |rate| [0.0, fastest / rate]))
                    .collect(),
                horizon,
                longest,
                dropped_bits: span.ilog2() + 1 - DIGIT_PLANES as u32,
            })
        })
    }

    /// The attempts before a time have the numbers below this.
    pub fn number_at(&self, time: f64) -> u128 {
        match self {
            Self::Uniform { rate } => {
                let scale = |fraction: f64| (fraction * FULL_SCALE as f64) as u128;
                let (tried, untried) = (-libm::expm1(-rate * time), libm::exp(-rate * time));
                // Whichever is smaller has more correct digits.
                if tried < 0.5 {
                    scale(tried)
                } else {
                    FULL_SCALE - scale(untried)
                }
            }
            Self::Logarithmic(_) if time == f64::INFINITY => FULL_SCALE,
            Self::Logarithmic(scale) => {
                let time = (time * scale.fastest).min(scale.horizon);
                u128::from(scale.leading_digits(time)) << 64 | u128::from(time.to_bits())
            }
        }
    }

    /// A float that orders attempts as their numbers do, "+0" ones too.
    pub fn moment_of(&self, number: u128) -> f64 {
        match self {
            Self::Uniform { rate } => {
                let [tried, untried] =
                    [number, FULL_SCALE - number].map(|part| part as f64 / FULL_SCALE as f64);
                -(if tried < 0.5 {
                    libm::log1p(-tried)
                } else {
                    libm::log(untried)
                }) / rate
            }
            Self::Logarithmic(_) => f64::from_bits(number as u64),
        }
    }

    /// The time of a moment.
    pub fn time_of(&self, moment: f64) -> f64 {
        match self {
            Self::Uniform { .. } => moment,
            Self::Logarithmic(scale) if moment < scale.horizon => moment / scale.fastest,
            Self::Logarithmic(_) => f64::INFINITY,
        }
    }
}

impl LogarithmicScale {
    /// They never fall as the time rises.
    #[inline(always)]
    pub fn leading_digits(&self, time: f64) -> u64 {
        let time = if time > SHORTEST_TIME {
            time
        } else {
            SHORTEST_TIME
        };
        let time = if time < self.longest {
            time
        } else {
            self.longest
        };
        (time.to_bits() - SHORTEST_TIME.to_bits()) >> self.dropped_bits
    }
}
