//! Primes, products and common divisors.

use dashu::base::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu::integer::{IBig, UBig};

use crate::{Control, Result};

/// dashu finds a gcd of this size in a few milliseconds.
const QUICK_GCD_BITS: usize = 1 << 16;
const LEADING_BITS: usize = 1 << 13;

/// The primes up to and including `limit`.
pub fn primes(limit: usize) -> Vec<usize> {
    let mut composite = vec![false; limit + 1];
    let mut primes = Vec::new();
    for candidate in 2..=limit {
        if !composite[candidate] {
            primes.push(candidate);
            for multiple in (candidate.saturating_mul(candidate)..=limit).step_by(candidate) {
                composite[multiple] = true;
            }
        }
    }
    primes
}

/// Multiplies in a balanced tree, which lets fast multiplication work.
pub fn product<T: Clone + Into<UBig>>(factors: &[T]) -> UBig {
    if factors.len() <= 8 {
        return factors.iter().cloned().map(Into::into).product();
    }
    let (first, second) = factors.split_at(factors.len() / 2);
    product(first) * product(second)
}

/// The product of the primes up to `limit`.
pub fn primorial(limit: usize) -> UBig {
    product(&primes(limit))
}

/// `n!`, from its prime factors: one squaring for each bit of their exponents.
pub fn factorial(n: usize) -> UBig {
    let exponent = |prime: usize| -> usize {
        std::iter::successors(Some(n / prime), |&rest| (rest > 0).then(|| rest / prime)).sum()
    };
    let odd_primes = primes(n).into_iter().skip(1);
    let powers: Vec<_> = odd_primes.map(|prime| (prime, exponent(prime))).collect();
    let odd_part = (0..=n.max(1).ilog2()).rfold(UBig::ONE, |so_far, bit| {
        let chosen = powers.iter().filter(|power| power.1 >> bit & 1 == 1);
        so_far.sqr() * product(&chosen.map(|power| power.0).collect::<Vec<_>>())
    });
    odd_part << exponent(2)
}

/// The greatest common divisor of two numbers, not both 0, in steps that can be cancelled.
///
/// Euclid's steps are found on the leading bits and applied together. They are invertible, so they
/// keep the gcd even where the leading bits have misled.
pub fn gcd(mut a: UBig, mut b: UBig, control: &Control) -> Result<UBig> {
    while a.bit_len().min(b.bit_len()) > QUICK_GCD_BITS {
        control.check()?;
        // A full step first, which makes progress whatever the sizes.
        (a, b) = if a < b { (b % &a, a) } else { (a % &b, b) };
        let shift = b.bit_len() - LEADING_BITS;
        let (mut x, mut y) = (&b >> shift, &a >> shift);
        let (mut upper, mut lower) = ([IBig::ONE, IBig::ZERO], [IBig::ZERO, IBig::ONE]);
        while y.bit_len() > LEADING_BITS / 2 + 1 {
            let (quotient, remainder) = x.div_rem(&y);
            (x, y) = (y, remainder);
            for (upper, lower) in upper.iter_mut().zip(&lower) {
                *upper -= lower * &quotient;
            }
            std::mem::swap(&mut upper, &mut lower);
        }
        let combined = |[of_b, of_a]: [IBig; 2]| (of_b * &b + of_a * &a).unsigned_abs();
        (a, b) = (combined(upper), combined(lower));
    }
    Ok(a.gcd(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_gcds_agree_with_dashu() {
        let power = |base: u8, exponent| UBig::from(base).pow(exponent);
        let numbers = [
            power(3, 60_000) + 5u8,
            power(3, 60_000) + 6u8,
            power(7, 33_000),
            power(2, 200_000),
            UBig::ONE,
        ];
        for common in [UBig::from(6u8), power(11, 25_000)] {
            for (a, b) in numbers
                .iter()
                .flat_map(|a| numbers.iter().map(move |b| (a, b)))
            {
                let found = gcd(a * &common, b * &common, &Control::default());
                assert_eq!(found, Ok(a.gcd(b) * &common));
            }
        }
    }
}
