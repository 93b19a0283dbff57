//! The rate of one move.

use dashu::rational::RBig;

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
