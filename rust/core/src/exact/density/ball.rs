//! Numbers with a proved error, in fixed point.

use std::ops::{AddAssign, SubAssign};

use dashu::base::UnsignedAbs;
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

/// A lower and an upper bound.
pub type Enclosure = [RBig; 2];

/// Lies within `radius` of `middle`. Both count units of `2^-bits`, for the caller's `bits`.
#[derive(Clone, Debug, Default)]
pub struct Ball {
    middle: IBig,
    radius: UBig,
}

impl Ball {
    pub fn one(bits: usize) -> Self {
        Self {
            middle: IBig::ONE << bits,
            radius: UBig::ZERO,
        }
    }

    pub fn times(&self, factor: usize) -> Self {
        Self {
            middle: &self.middle * factor,
            radius: &self.radius * factor,
        }
    }

    pub fn scaled(&self, factor: &RBig) -> Self {
        if factor.is_zero() {
            return Self::default();
        }
        let (top, bottom) = (factor.numerator(), factor.denominator());
        Self {
            middle: &self.middle * top / bottom,
            // Each of the two divisions loses less than a unit.
            radius: &self.radius * top.unsigned_abs() / bottom + 2u8,
        }
    }

    /// Takes a term out of a sum that it was added to, and its error with it.
    pub fn remove(&mut self, term: &Self) {
        self.middle -= &term.middle;
        self.radius -= &term.radius;
    }

    /// Whether only rounding error may be left of it.
    pub fn holds_zero(&self) -> bool {
        (&self.middle).unsigned_abs() <= self.radius
    }

    /// Allows for an unknown term that is no larger in size than `other`.
    pub fn widen(&mut self, other: &Self) {
        self.radius += (&other.middle).unsigned_abs() + &other.radius;
    }

    pub fn enclosure(&self, bits: usize) -> Enclosure {
        [&self.middle - &self.radius, &self.middle + &self.radius]
            .map(|end| RBig::from_parts(end, UBig::ONE << bits))
    }
}

impl AddAssign<&Self> for Ball {
    fn add_assign(&mut self, other: &Self) {
        self.middle += &other.middle;
        self.radius += &other.radius;
    }
}

impl SubAssign<&Self> for Ball {
    fn sub_assign(&mut self, other: &Self) {
        self.middle -= &other.middle;
        self.radius += &other.radius;
    }
}
