//! The probability of the sparsest state, from a tangent number.
//!
//! A tangent number is a Bernoulli number times known factors, and the Bernoulli number is
//! `2 s! zeta(s) / (2 pi)^s`. Its denominator is known, so enough digits of that fix it exactly.

use dashu::base::{BitTest, UnsignedAbs};
use dashu::integer::UBig;

use crate::exact::Fraction;
use crate::exact::elementary::pi_squared;
use crate::exact::floats::{Float, Precision, long_power};
use crate::exact::integers::{factorial, primes, product};
use crate::{Control, Result};

/// Below this length the Euler product converges slowly.
pub const SHORTEST: usize = 40;

/// Rounding errors add up to less than `s` last places for the powers, and one for each prime.
const GUARD_BITS: usize = 64;

pub fn sparsest_probability(sites: usize, control: &Control) -> Result<Fraction> {
    // An even length has as many sparsest permutations as the odd length after it.
    let s = (sites | 1) + 1;
    let primes = primes(s + 1);
    let staudt_clausen = primes.iter().filter(|&&p| s.is_multiple_of(p - 1));
    let denominator = product(&staudt_clausen.copied().collect::<Vec<_>>());
    let orders = factorial(sites);
    let scale = &orders * (product(&Vec::from_iter(sites + 1..=s)) * &denominator * 2u8);

    let size = scale.bit_len() as f64 - s as f64 * std::f64::consts::TAU.log2();
    let precision = Precision(size.max(0.0) as usize + GUARD_BITS);
    let inverse_zeta = euler_product(s, precision, control)?;
    let pi_power = long_power(&pi_squared(precision, control)?, s as u64 / 2, control)?;
    let divisor = (pi_power << s as isize) * inverse_zeta;
    control.check()?;
    let numerator = (precision.integer(scale) / divisor).to_int().value();
    control.check()?;

    let tangent = (((&numerator << s) - numerator) << s) / (denominator * s);
    Fraction::with_radical(tangent, orders, &product(&primes), control)
}

/// `1 / zeta(s)`. The factor of a prime `p` needs only the bits below `p^-s`.
fn euler_product(s: usize, precision: Precision, control: &Control) -> Result<Float> {
    let bits = precision.0;
    let primes = primes((bits as f64 / (s - 1) as f64).exp2() as usize + 2);
    control.begin(primes.len() as u64);
    let mut scaled = UBig::ONE << bits;
    for &prime in primes[1..].iter().rev() {
        let needed = bits.saturating_sub((s as f64 * (prime as f64).log2()) as usize) + 32;
        let divisor = long_power(&Precision(needed).integer(prime), s as u64, control)?;
        let (significand, exponent) = divisor.into_repr().into_parts();
        scaled -= (&scaled >> exponent as usize) / significand.unsigned_abs();
        control.advance(1)?;
    }
    scaled -= &scaled >> s;
    Ok(precision.integer(scaled) >> bits as isize)
}
