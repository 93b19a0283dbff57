//! `F(lambda, L)` at any length, as a sum over the poles of its generating function in `L`.
//!
//! Each sum is arranged so that it cannot cancel, whatever the sign and size of lambda.

use dashu::integer::UBig;

use super::Segment;
use super::triangle::{self, Triangle};
use crate::exact::cost::{Cost, multiplication_seconds};
use crate::exact::elementary::{atan, ln_1p};
use crate::exact::floats::{Float, Precision, magnitude, power};
use crate::rules::Boundary;
use crate::{Control, Result};

/// From here on, the sums need at most a few thousand terms.
fn shortest(precision: Precision) -> usize {
    200 + precision.0 / 8
}

pub fn mgf(
    lambda: &Float,
    boundary: Boundary,
    lengths: &[usize],
    control: &Control,
) -> Result<Vec<Float>> {
    let precision = Precision(lambda.precision());
    if lambda.repr().significand().is_zero() {
        return Ok(vec![precision.integer(1); lengths.len()]);
    }
    let z = lambda.exp();
    let mut triangle = Triangle::default();
    let value = |&length: &usize| {
        let segment = Segment::new(length, boundary);
        if segment.sites < shortest(precision) {
            let table = triangle.distribution(segment, control)?;
            let horner = |sum: Float, count| {
                control.check()?;
                Ok(sum * &z + precision.integer(count))
            };
            let mut counts = table.numerators.into_iter().rev();
            let sum: Result<Float> = counts.try_fold(precision.integer(0), horner);
            return Ok(sum? / precision.integer(table.denominator));
        }
        let sums = Sums {
            precision,
            n: segment.sites as u64 + 1,
            control,
        };
        let excess = match magnitude(lambda) {
            1.. => &z - precision.integer(1),
            _ => sums.exp_m1(lambda),
        };
        let closed = match *lambda > Float::ZERO {
            true => sums.real_poles(&excess.sqrt())?,
            false => sums.imaginary_poles(&(-excess).sqrt(), lambda)?,
        };
        Ok(closed / power(&z, segment.fewer as u64))
    };
    lengths.iter().map(value).collect()
}

struct Sums<'a> {
    precision: Precision,
    /// The length plus one.
    n: u64,
    control: &'a Control,
}

impl Sums<'_> {
    /// `exp(x) - 1`, without troubling dashu with astronomical exponents.
    fn exp_m1(&self, x: &Float) -> Float {
        match self.precision.is_negligible(x, &Float::ONE) {
            true => x.clone(),
            false => x.exp_m1(),
        }
    }

    /// Adds terms that decrease at least geometrically, until they no longer count.
    fn sum(
        &self,
        mut sum: Float,
        indices: impl Iterator<Item = u64>,
        term: impl Fn(u64) -> Result<Float>,
    ) -> Result<Float> {
        for term in indices.map(term) {
            self.control.check()?;
            let term = term?;
            if self.precision.is_negligible(&term, &sum) {
                break;
            }
            sum += term;
        }
        Ok(sum)
    }

    /// The sum of `(s / (atan s + k pi))^n` over all integers `k`.
    ///
    /// For large `s` and odd `n`, the poles `k` and `-1 - k` almost cancel, so they are paired.
    fn real_poles(&self, s: &Float) -> Result<Float> {
        let one = self.precision.integer(1);
        let pi = Float::pi(self.precision.0);
        let (angle, gap) = if *s < one {
            let angle = atan(s, self.control)?;
            (angle.clone(), &pi - (angle << 1))
        } else {
            let gap = atan(&(&one / s), self.control)? << 1;
            ((&pi - &gap) >> 1, gap)
        };
        let pair = |k: u64| {
            let near = &angle + &pi * k;
            let decay = ln_1p(&(&gap / &near), self.control)? * self.n;
            let partner_less_one = match decay > self.precision.integer(self.precision.0) {
                true => -&one,
                false => self.exp_m1(&-decay),
            };
            let both = match self.n % 2 {
                0 => partner_less_one + 2u8,
                _ => -partner_less_one,
            };
            Ok(self.power_unless_tiny(&(&angle / near)) * both)
        };
        Ok(self.sum(pair(0)?, 1.., pair)? * power(&(s / &angle), self.n))
    }

    /// `ratio^n` for a ratio up to 1, or 0 where its exponent might overflow.
    fn power_unless_tiny(&self, ratio: &Float) -> Float {
        let bits = -ratio.to_f64().value().log2() * self.n as f64;
        match bits > 2.0 * self.precision.0 as f64 {
            true => self.precision.integer(0),
            false => power(ratio, self.n),
        }
    }

    /// The sum of `(sigma / (a + i k pi))^n` over all integers `k`, where `a = artanh sigma`.
    fn imaginary_poles(&self, sigma: &Float, lambda: &Float) -> Result<Float> {
        let a = ln_1p(sigma, self.control)? - (lambda.clone() >> 1);
        if a.sqr() > self.precision.integer(self.n) {
            return self.dual_sum(sigma, &a);
        }
        // With n >= a^2, the term k = 0 outweighs all others together.
        let one = self.precision.integer(1);
        let spacing = Float::pi(self.precision.0) / &a;
        let mut sum = one.clone();
        for k in 1u64.. {
            self.control.check()?;
            let slope = &spacing * k;
            let modulus = self.power_unless_tiny(&(&one / (slope.sqr() + &one).sqrt()));
            if self.precision.is_negligible(&modulus, &sum) {
                break;
            }
            sum += (self.real_power(&slope) * modulus.sqr()) << 1;
        }
        Ok(sum * power(&(sigma / a), self.n))
    }

    /// The real part of `(1 + i slope)^n`.
    fn real_power(&self, slope: &Float) -> Float {
        let (mut real, mut imaginary) = (self.precision.integer(1), slope.clone());
        for bit in (0..self.n.ilog2()).rev() {
            (real, imaginary) = (real.sqr() - imaginary.sqr(), (real * imaginary) << 1);
            if self.n >> bit & 1 == 1 {
                (real, imaginary) = (&real - &imaginary * slope, imaginary + real * slope);
            }
        }
        real
    }

    /// The same sum after Poisson summation: `(2 sigma)^n / L!` times that of `m^L exp(-2 a m)`.
    fn dual_sum(&self, sigma: &Float, a: &Float) -> Result<Float> {
        let length = self.n - 1;
        let decay = (-(a.clone() << 1)).exp();
        let term = |m: u64| Ok(power(&self.precision.integer(m), length) * power(&decay, m));
        let peak = ((length as f64 / 2.0 / a.to_f64().value()) as u64).max(1);
        let upper = self.sum(term(peak)?, peak + 1.., term)?;
        let sum = self.sum(upper, (1..peak).rev(), term)?;

        let mut factorial = self.precision.integer(1);
        for first in (1..=length).step_by(16) {
            self.control.check()?;
            let factors = (first..=length).take(16).map(UBig::from);
            factorial *= self.precision.integer(factors.product::<UBig>());
        }
        Ok(sum * power(&(sigma.clone() << 1), self.n) / factorial)
    }
}

pub fn mgf_cost(lambda: f64, precision: Precision, lengths: &[usize]) -> Cost {
    let bits = precision.0 as f64;
    let step = 2e-7 + multiplication_seconds(bits, bits);
    let each = |&length: &usize| {
        let sites = length as f64;
        let seconds = if length <= shortest(precision) {
            2.0 * sites * step
        } else if lambda < 0.0 && (1.0 - lambda / 2.0).powi(2) > sites {
            3e-8 * sites + bits * step
        } else {
            let spacing = 2.0 + (-lambda).max(0.0) / 2.0;
            let poles = 2.0 + spacing / 3.0 * ((2.0 * bits / sites).exp2() - 1.0).sqrt();
            let logarithms = if lambda < 0.0 { 2.0 } else { poles };
            (100.0 * poles + 3.0 * bits.sqrt() * logarithms) * step
        };
        Cost::seconds(seconds) + Cost::of_results(1.0, bits)
    };
    let longest = lengths[lengths.len() - 1];
    triangle::cost(longest.min(shortest(precision))) + lengths.iter().map(each).sum()
}
