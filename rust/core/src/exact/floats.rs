//! Floating-point numbers of any precision, and their rounding to decimal results.

use std::fmt;

use dashu::base::{BitTest, UnsignedAbs};
use dashu::float::{FBig, round::mode::HalfEven};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use crate::{Control, Result, require};

/// The most decimal digits of a result.
pub const MAX_DIGITS: usize = 10_000;

pub type Float = FBig<HalfEven, 2>;

/// A working precision in bits.
#[derive(Clone, Copy, Debug)]
pub struct Precision(pub usize);

impl Precision {
    /// Enough for `digits`, after rounding errors have grown by a factor of `2^128`.
    ///
    /// No method here subtracts nearly equal numbers, so errors grow only with the number of
    /// steps and the size of exponents, and the limits keep each of those below `2^60`.
    pub fn for_digits(digits: usize) -> Result<Self> {
        require!(
            (1..=MAX_DIGITS).contains(&digits),
            "digits must be from 1 to {MAX_DIGITS}, got {digits}"
        );
        Ok(Self(digits * 10 / 3 + 150))
    }

    pub fn integer(self, value: impl Into<IBig>) -> Float {
        self.round(Float::from(value.into()))
    }

    pub fn rational(self, value: &RBig) -> Float {
        self.integer(value.numerator().clone()) / self.integer(value.denominator().clone())
    }

    pub fn round(self, value: Float) -> Float {
        value.with_precision(self.0).value()
    }

    /// Whether adding `term` to `sum` would change nothing.
    pub fn is_negligible(self, term: &Float, sum: &Float) -> bool {
        term.repr().significand().is_zero() || magnitude(term) < magnitude(sum) - self.0 as isize
    }
}

/// The `m` with `2^(m-1) <= |value| < 2^m`.
pub fn magnitude(value: &Float) -> isize {
    value.repr().significand().unsigned_abs().bit_len() as isize + value.repr().exponent()
}

/// `base^exponent` by repeated squaring, with a relative error of about `exponent` last places.
pub fn power(base: &Float, exponent: u64) -> Float {
    long_power(base, exponent, &Control::default()).expect("nobody can cancel this")
}

/// [`power`], for numbers so long that it has to be cancellable.
pub fn long_power(base: &Float, exponent: u64, control: &Control) -> Result<Float> {
    let mut so_far = Precision(base.precision()).integer(1);
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        control.check()?;
        so_far = so_far.sqr();
        if exponent >> bit & 1 == 1 {
            so_far *= base;
        }
    }
    Ok(so_far)
}

/// `significand * 10^exponent`, where the significand has exactly the digits that were asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    significand: UBig,
    exponent: i64,
}

impl Decimal {
    /// Rounds a value of at least 0 to the nearest number of `digits` significant digits.
    pub(super) fn rounded(value: &Float, digits: usize) -> Self {
        if value.repr().significand().is_zero() {
            return Self {
                significand: UBig::ZERO,
                exponent: 0,
            };
        }
        let ten = Precision(value.precision().max(4 * digits) + 64).integer(10);
        // The guess is too low by a few places, so the loop only ever has to divide.
        let places = magnitude(value) as f64 * std::f64::consts::LOG10_2;
        let mut exponent = places as i64 - digits as i64 - 8;
        let scale = power(&ten, exponent.unsigned_abs());
        let mut scaled = match exponent {
            0.. => value / scale,
            _ => value * scale,
        };
        let too_long = UBig::from(10u8).pow(digits);
        loop {
            let significand = scaled.to_int().value().unsigned_abs();
            if significand < too_long {
                return Self {
                    significand,
                    exponent,
                };
            }
            scaled /= &ten;
            exponent += 1;
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.significand.to_string();
        let (first, rest) = digits.split_at(1);
        let point = if rest.is_empty() { "" } else { "." };
        let exponent = self.exponent + rest.len() as i64;
        write!(f, "{first}{point}{rest}e{exponent}")
    }
}
