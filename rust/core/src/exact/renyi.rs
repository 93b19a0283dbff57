//! Rényi's parking constant, from a power series on each unit interval.
//!
//! Let g(x) be one more than the mean number of cars in a gap x. Then x g(x + 1) is twice the
//! integral of g up to x, and g(x) tends to C (x + 1) faster than any exponential. On the interval
//! that ends at m, g(m − y) has a series in y whose terms at least halve. From one interval to the
//! next, all but the first two shrink, until they are lost in the fixed point.

use dashu::base::BitTest;
use dashu::integer::IBig;

use super::floats::{Decimal, Precision};
use crate::{Control, Result};

/// The covered fraction of a line that is jammed with cars of one width, to `digits` digits.
pub fn renyi_constant(digits: usize, control: &Control) -> Result<Decimal> {
    let precision = Precision::for_digits(digits)?;
    let one = IBig::ONE << precision.0;
    // g is 1 up to 1, and 2 up to 2.
    let (mut series, mut integral, mut end) = (vec![&one * 2u8], &one * 3u8, 2u64);
    control.begin(precision.0 as u64);
    let mut settled_bits = 0;
    loop {
        series = next_series(series, &integral, end, control)?;
        end += 1;
        let [value, _, curvature, ..] = &series[..] else {
            let constant =
                precision.integer(series.swap_remove(0)) / precision.integer(one * (end + 1));
            return Ok(Decimal::rounded(&constant, digits));
        };
        let bits = value
            .bit_len()
            .saturating_sub(curvature.bit_len())
            .max(settled_bits);
        control.advance((bits - settled_bits) as u64)?;
        settled_bits = bits;
        // Small terms first, so that most of the sums are short.
        let terms = series.iter().enumerate().rev();
        integral += terms.fold(IBig::ZERO, |sum, (power, term)| sum + term / (power + 1));
    }
}

/// The series on the next interval, from that on the one that ends at `end` and the integral to there.
fn next_series(
    series: Vec<IBig>,
    integral: &IBig,
    end: u64,
    control: &Control,
) -> Result<Vec<IBig>> {
    let mut next = vec![integral * 2u8 / end];
    let mut earlier = series.into_iter();
    for power in 1usize.. {
        control.check()?;
        let lost = earlier
            .next()
            .map_or(IBig::ZERO, |term| (term << 1) / power);
        let term = (&next[power - 1] - lost) / end;
        if term.is_zero() && earlier.len() == 0 {
            break;
        }
        next.push(term);
    }
    while next.last().is_some_and(IBig::is_zero) {
        next.pop();
    }
    Ok(next)
}
