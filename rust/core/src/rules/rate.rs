//! The rate of one move.

use std::cmp::Ordering;

use dashu::rational::RBig;

use crate::{Result, require};

const MAX_SIMULATED_RATE: f64 = 1e300;

/// How often a move is tried.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rate {
    /// An ordinary rate, zero or positive.
    Finite(RBig),
    /// The limit "+0". Such moves wait until no finite-rate move is left, and are equally likely.
    Infinitesimal,
}

impl Rate {
    /// A move that never happens.
    pub const ZERO: Self = Self::Finite(RBig::ZERO);
    /// The unit of time.
    pub const ONE: Self = Self::Finite(RBig::ONE);

    /// [`Self::ZERO`], borrowed for ever.
    pub fn zero() -> &'static Self {
        static ZERO: Rate = Rate::ZERO;
        &ZERO
    }

    /// [`Self::ONE`], borrowed for ever.
    pub fn one() -> &'static Self {
        static ONE: Rate = Rate::ONE;
        &ONE
    }

    /// `numerator / denominator`. Panics if the denominator is zero.
    pub fn ratio(numerator: u64, denominator: u64) -> Self {
        Self::Finite(RBig::from_parts(numerator.into(), denominator.into()))
    }

    /// Whether the move never happens, even at infinite time.
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Finite(rate) if rate.is_zero())
    }

    /// The nearest float; 0 for "+0".
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Finite(rate) => rate.to_f64().value(),
            Self::Infinitesimal => 0.0,
        }
    }
}

/// "+0" lies between zero and every positive rate.
impl Ord for Rate {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => a.cmp(b),
            (Self::Infinitesimal, Self::Infinitesimal) => Ordering::Equal,
            (Self::Infinitesimal, _) if other.is_zero() => Ordering::Greater,
            (Self::Infinitesimal, _) => Ordering::Less,
            (_, Self::Infinitesimal) => other.cmp(self).reverse(),
        }
    }
}

impl PartialOrd for Rate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The slowest and the fastest positive finite rate; both 1 if there is none.
pub fn rate_range(rates: &[Rate]) -> (f64, f64) {
    let positive = || rates.iter().filter(|&rate| *rate > Rate::Infinitesimal);
    let to_f64 = |rate: Option<&Rate>| rate.map_or(1.0, Rate::to_f64);
    (to_f64(positive().min()), to_f64(positive().max()))
}

/// Refuses rates that floats cannot hold side by side.
pub fn check_simulated_rates(rates: &[Rate]) -> Result<()> {
    let (slowest, fastest) = rate_range(rates);
    require!(
        slowest >= 1.0 / MAX_SIMULATED_RATE / 1.01
            && fastest <= MAX_SIMULATED_RATE
            && fastest / slowest <= 1.01 * MAX_SIMULATED_RATE,
        "to be simulated, epsilon and every other rate must be 0, '+0' or from 1e-300 to \
         1e300, and within a factor 1e300 of each other; got {slowest:e} and {fastest:e}"
    );
    Ok(())
}
