//! Rational results.

use std::fmt;

use dashu::base::{BitTest, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::{RBig, Relaxed};

use super::integers::gcd;
use crate::{Control, Result, require};

/// A rational in lowest terms. Unlike [`RBig`], it can be made without a full gcd.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction {
    numerator: IBig,
    denominator: UBig,
}

impl Fraction {
    /// Reduces by a general gcd, in time quadratic in the size.
    pub fn new(numerator: impl Into<IBig>, denominator: impl Into<UBig>) -> Self {
        RBig::from_parts(numerator.into(), denominator.into()).into()
    }

    /// [`Self::new`], for numbers so long that it has to be cancellable.
    pub fn reduced(numerator: IBig, denominator: UBig, control: &Control) -> Result<Self> {
        require!(!denominator.is_zero(), "a denominator must not be 0");
        let common = gcd((&numerator).unsigned_abs(), denominator.clone(), control)?;
        Ok(Self {
            numerator: numerator / &common,
            denominator: denominator / common,
        })
    }

    /// A whole number.
    pub fn whole(value: impl Into<IBig>) -> Self {
        Self {
            numerator: value.into(),
            denominator: UBig::ONE,
        }
    }

    /// Reduces quickly, given a small `radical` that every odd prime of the denominator divides.
    pub(super) fn with_radical(
        numerator: IBig,
        denominator: UBig,
        radical: &UBig,
        control: &Control,
    ) -> Result<Self> {
        let (mut numerator, mut denominator) =
            Relaxed::from_parts(numerator, denominator).into_parts();
        if numerator.is_zero() {
            return Ok(Self::whole(0));
        }
        let mut suspects = radical.clone();
        loop {
            control.check()?;
            let common = gcd((&numerator % &suspects).unsigned_abs(), suspects, control)?;
            let common = gcd(&denominator % &common, common, control)?;
            if common.is_one() {
                return Ok(Self {
                    numerator,
                    denominator,
                });
            }
            numerator /= &common;
            denominator /= &common;
            // Squaring clears high powers in few rounds, but each round has to stay short.
            suspects = match common.bit_len() {
                ..20_000 => common.sqr(),
                _ => common,
            };
        }
    }

    /// The numerator, which carries the sign.
    pub fn numerator(&self) -> &IBig {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &UBig {
        &self.denominator
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub(super) fn negated(self) -> Self {
        Self {
            numerator: -self.numerator,
            ..self
        }
    }

    /// The quotient by a positive fraction.
    pub(super) fn divided_by(&self, other: &Self, control: &Control) -> Result<Self> {
        let divisor = (&other.numerator).unsigned_abs();
        let tops = gcd((&self.numerator).unsigned_abs(), divisor.clone(), control)?;
        let bottoms = gcd(self.denominator.clone(), other.denominator.clone(), control)?;
        Ok(Self {
            numerator: &self.numerator / &tops * (&other.denominator / &bottoms),
            denominator: &self.denominator / bottoms * (divisor / tops),
        })
    }

    /// The nearest float, which may be 0 or infinite.
    pub fn to_f64(&self) -> f64 {
        nearest_float(self.numerator.clone(), self.denominator.clone())
    }

    /// The common logarithm of the absolute value.
    pub fn log10(&self) -> f64 {
        let top = (&self.numerator).unsigned_abs();
        let bottom = self.denominator.clone();
        match top.bit_len() as isize - bottom.bit_len() as isize {
            // Near 1, the rounded value has lost the digits that matter.
            -1..=1 if !top.is_zero() => {
                libm::log1p(nearest_float(IBig::from(top) - &bottom, bottom))
                    * std::f64::consts::LOG10_E
            }
            -1000..=1000 => libm::log10(self.to_f64().abs()),
            shift => {
                let top = top << (-shift).max(0) as usize;
                let scaled = nearest_float(top.into(), bottom << shift.max(0) as usize);
                libm::log10(scaled) + shift as f64 * std::f64::consts::LOG10_2
            }
        }
    }
}

fn nearest_float(numerator: IBig, denominator: UBig) -> f64 {
    Relaxed::from_parts(numerator, denominator).to_f64().value()
}

impl From<RBig> for Fraction {
    fn from(value: RBig) -> Self {
        let (numerator, denominator) = value.into_parts();
        Self {
            numerator,
            denominator,
        }
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.numerator)?;
        if !self.denominator.is_one() {
            write!(f, "/{}", self.denominator)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_radical_reduces_as_a_gcd_does(powers: [[u8; 3]; 2], cofactor: i64) {
            let [top, bottom] = powers.map(|powers| -> UBig {
                let factors = [2u8, 3, 7].into_iter().zip(powers);
                factors.map(|(prime, power)| UBig::from(prime).pow(power.into())).product()
            });
            let top = top * IBig::from(cofactor);
            let (radical, control) = (21u8.into(), Control::default());
            let quick = Fraction::with_radical(top.clone(), bottom.clone(), &radical, &control);
            prop_assert_eq!(quick, Ok(Fraction::new(top, bottom)));
        }
    }
}
