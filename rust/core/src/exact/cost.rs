//! What a computation would take, and the limit past which it is refused.

use crate::{Result, require};

/// The usual advice for a problem that costs too much.
pub const SMALLER: &str = "use a smaller length, or simulate";

/// The longest computation that is started, on one core of a 2020s server.
pub const MAX_SECONDS: f64 = 300.0;
/// The most memory that a computation may plan to use.
pub const MAX_BYTES: f64 = 4e9;

/// An estimate, good to a small factor. It is the same on every machine, and so are the limits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub seconds: f64,
    pub bytes: f64,
}

impl Cost {
    /// Work that needs little memory.
    pub fn seconds(seconds: f64) -> Self {
        Self {
            seconds,
            bytes: 0.0,
        }
    }

    /// Reducing `count` fractions of `bits` above and below, and writing them in a table.
    pub fn of_results(count: f64, bits: f64) -> Self {
        Self {
            seconds: count * (1e-6 + 6.0 * multiplication_seconds(bits, bits)),
            bytes: count * (200.0 + bits),
        }
    }

    /// Refuses work past the limits. `advice` says what to do instead.
    pub fn check(self, advice: &str) -> Result<()> {
        self.check_within(MAX_SECONDS, advice)
    }

    /// As [`Self::check`], with another limit on the time.
    pub fn check_within(self, seconds: f64, advice: &str) -> Result<()> {
        require!(
            self.seconds <= seconds,
            "this would take about {} s, and the limit is {seconds} s; {advice}",
            roughly(self.seconds)
        );
        require!(
            self.bytes <= MAX_BYTES,
            "this would take about {} GB of memory, and the limit is {} GB; {advice}",
            roughly(self.bytes / 1e9),
            MAX_BYTES / 1e9
        );
        Ok(())
    }
}

impl std::ops::Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            seconds: self.seconds + other.seconds,
            bytes: self.bytes + other.bytes,
        }
    }
}

impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |sum, cost| sum + cost)
    }
}

/// One product of big integers of these sizes in bits.
pub fn multiplication_seconds(first: f64, second: f64) -> f64 {
    let (short, long) = (first.min(second) / 64.0, first.max(second) / 64.0);
    3e-8 + 1e-9 * long * short.min(5.0 * short.powf(0.55)).max(1.0)
}

/// One general gcd.
pub fn gcd_seconds(bits: f64) -> f64 {
    3e-9 * (bits / 64.0 + 20.0).powi(2)
}

/// A little more than the size of `n!`.
pub fn factorial_bits(n: f64) -> f64 {
    n * ((n + 4.0).log2() - 1.0)
}

fn roughly(amount: f64) -> String {
    match amount {
        ..10.0 => format!("{amount:.1}"),
        ..1e5 => format!("{amount:.0}"),
        _ => format!("{:.0e}", amount.min(1e300)),
    }
}
