//! The arctangent, the logarithm and pi. Unlike dashu's, they can be cancelled, which matters at
//! thousands of digits. Errors are small relative to the result.

use dashu::integer::IBig;

use super::floats::{Float, Precision, magnitude};
use crate::{Control, Result};

/// `atan x` for `x >= 0`.
pub fn atan(x: &Float, control: &Control) -> Result<Float> {
    let (small, halvings) = halve(x, Float::sqr, control)?;
    Ok(odd_series(&small, &-small.sqr(), control)? << halvings)
}

/// `ln(1 + x)` for `x >= 0`, which is `2 artanh(x / (2 + x))`.
pub fn ln_1p(x: &Float, control: &Control) -> Result<Float> {
    let (small, halvings) = halve(x, Float::clone, control)?;
    let ratio = &small / (&small + 2u8);
    Ok(odd_series(&ratio, &ratio.sqr(), control)? << (halvings + 1))
}

/// Replaces `x` by `x / (1 + sqrt(1 + inner(x)))`, which halves either function, until the series
/// is short. Returns it with the number of steps.
fn halve(x: &Float, inner: fn(&Float) -> Float, control: &Control) -> Result<(Float, isize)> {
    let small_enough = -1 - x.precision().isqrt() as isize / 4;
    let (mut x, mut halvings) = (x.clone(), 0);
    while x > Float::ZERO && magnitude(&x) > small_enough {
        control.check()?;
        x = &x / ((inner(&x) + 1u8).sqrt() + 1u8);
        halvings += 1;
    }
    Ok((x, halvings))
}

/// The sum of `x ratio^k / (2k + 1)`.
fn odd_series(x: &Float, ratio: &Float, control: &Control) -> Result<Float> {
    let precision = Precision(x.precision());
    let (mut sum, mut power) = (x.clone(), x * ratio);
    for odd in (3u64..).step_by(2) {
        control.check()?;
        if precision.is_negligible(&power, &sum) {
            break;
        }
        sum += &power / odd;
        power *= ratio;
    }
    Ok(sum)
}

/// From the Chudnovsky series, whose square root this spares. Each term gives 47 bits.
pub fn pi_squared(precision: Precision, control: &Control) -> Result<Float> {
    let [_, denominator, sum] = chudnovsky(0, precision.0 as u64 / 47 + 2, control)?;
    let ratio = precision.integer(denominator * 426_880) / precision.integer(sum);
    control.check()?;
    Ok(ratio.sqr() * 10_005)
}

/// Binary splitting of the terms `first..end`: the product of their ratios, as a numerator and a
/// denominator, and their sum over that denominator.
fn chudnovsky(first: u64, end: u64, control: &Control) -> Result<[IBig; 3]> {
    if end == 1 {
        return Ok([1, 1, 13_591_409].map(IBig::from));
    }
    if end == first + 1 {
        let k = i128::from(first);
        let top = IBig::from((5 - 6 * k) * (2 * k - 1) * (6 * k - 1));
        let sum = &top * (13_591_409 + 545_140_134 * k);
        return Ok([top, IBig::from(k.pow(3)) * (640_320u64.pow(3) / 24), sum]);
    }
    let middle = first.midpoint(end);
    let [top, bottom, sum] = chudnovsky(first, middle, control)?;
    let [next_top, next_bottom, next_sum] = chudnovsky(middle, end, control)?;
    control.check()?;
    let sum = sum * &next_bottom + &top * next_sum;
    Ok([top * next_top, bottom * next_bottom, sum])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pi_agrees_with_dashu() {
        for bits in (64..200).chain([10_000]) {
            let found = pi_squared(Precision(bits), &Control::default()).unwrap();
            let error = found - Float::pi(bits + 20).sqr();
            assert!(Precision(bits - 9).is_negligible(&error, &Float::ONE));
        }
    }

    #[test]
    fn functions_agree_with_dashu() {
        let control = &Control::default();
        for bits in [150, 2000] {
            for shift in [-5000, -70, -1, 0, 1, 9, 5000] {
                let x = (Precision(bits).integer(5) / 7u8) << shift;
                let pairs = [
                    (atan(&x, control), x.atan()),
                    (ln_1p(&x, control), x.ln_1p()),
                ];
                for (found, expected) in pairs {
                    let error = found.unwrap() - &expected;
                    assert!(Precision(bits - 10).is_negligible(&error, &expected));
                }
            }
        }
    }
}
