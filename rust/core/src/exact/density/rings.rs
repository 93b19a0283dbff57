//! The jammed density of any window rule, from ever longer rings. Convergence is judged from the
//! last few rings, and is not proved.

use dashu::base::UnsignedAbs;
use dashu::integer::{IBig, UBig};

use crate::exact::circuit::approximate_mean;
use crate::exact::floats::{Decimal, Precision};
use crate::exact::{Start, System};
use crate::rules::{Boundary, Rate, Rule, WindowRule};
use crate::{Control, Error, Result};

/// The estimated time after which no longer ring is tried.
const BUDGET_SECONDS: f64 = 30.0;
/// Rounding spoils no more than this many of the last bits of a ring's density.
const NOISE_BITS: usize = 24;
/// The differences must shrink fourfold over this many rings.
const LAG: usize = 3;

pub fn density(rule: &Rule, digits: usize, control: &Control) -> Result<Decimal> {
    let Rule::Window(window) = rule else {
        unreachable!("k-mers and coverings have their own methods")
    };
    let system = System {
        rule: rule.clone(),
        boundary: Boundary::Ring,
        start: Start::Empty,
    };
    let bits = digits * 10 / 3 + NOISE_BITS + 16;
    let agreeing = 4.max(window.left().max(window.right()) + 2);
    let shortest = growth_length(window);
    let mut densities: Vec<IBig> = Vec::new();
    let mut best = None;
    let mut seconds_left = BUDGET_SECONDS;
    let mut length = window.width();
    while let Some((empty, seconds)) =
        approximate_mean(&system, length, bits, seconds_left, control)?
    {
        seconds_left -= seconds;
        densities.push((IBig::ONE << bits) - empty / length);
        if length as f64 >= shortest {
            best = error_estimate(&densities, agreeing);
        }
        if let Some(error) = &best
            && let Some(density) = rounded(&densities, error, bits, digits)
        {
            return Ok(density);
        }
        length += 1;
    }
    let converged = |error: UBig| {
        let round = |digits| rounded(&densities, &error, bits, digits).map(|_| digits);
        (1..digits.min(bits - NOISE_BITS)).rev().find_map(round)
    };
    let advice = match best.and_then(converged) {
        Some(fewer) => format!("ask for digits={fewer}"),
        None => "none did, so simulate instead".to_owned(),
    };
    Err(Error::Invalid(format!(
        "{digits} digits did not converge on rings of up to {} sites, the longest that can be \
         solved in about {BUDGET_SECONDS} s; {advice}",
        length - 1
    )))
}

/// A bound on the error of the last density, if the sequence is visibly settling.
///
/// The errors oscillate, so two rings can agree by chance; `agreeing` in a row do not.
fn error_estimate(densities: &[IBig], agreeing: usize) -> Option<UBig> {
    let last = densities.last()?;
    let spread = |count: usize| {
        let recent = &densities[densities.len().checked_sub(count)?..];
        recent
            .iter()
            .map(|density| (density - last).unsigned_abs())
            .max()
    };
    let (recent, earlier) = (spread(agreeing)?, spread(agreeing + LAG)?);
    let noise = UBig::ONE << NOISE_BITS;
    (earlier <= noise || &recent * 4u8 <= earlier).then(|| recent * 2u8 + noise)
}

/// The last density, if both ends of its error bar round to the same digits.
fn rounded(densities: &[IBig], error: &UBig, bits: usize, digits: usize) -> Option<Decimal> {
    let last = densities.last()?;
    let round = |scaled: IBig| {
        let value = Precision(bits + 64).integer(scaled.max(IBig::ZERO)) >> bits as isize;
        Decimal::rounded(&value, digits)
    };
    Some(round(last - error)).filter(|low| *low == round(last + error))
}

/// Where a house can speed up its neighbours by a factor `r`, clusters grow for about `sqrt(r)`
/// steps before they meet. Shorter rings hold one cluster, and can look converged when they are not.
fn growth_length(rule: &WindowRule) -> f64 {
    let logarithm = |rate: &Rate| match rate {
        Rate::Finite(value) if !value.is_zero() => {
            crate::exact::Fraction::from(value.clone()).log10()
        }
        _ => f64::NEG_INFINITY,
    };
    let by_class = Vec::from_iter(rule.rates().iter().map(logarithm));
    let rates = Vec::from_iter(rule.classes().iter().map(|&class| by_class[class as usize]));
    let mut fastest = rates.clone();
    for bit in 0..rule.width() {
        for window in 0..fastest.len() {
            fastest[window] = fastest[window].max(fastest[window | 1 << bit]);
        }
    }
    let gains = rates
        .iter()
        .zip(fastest)
        .filter(|(rate, _)| rate.is_finite());
    let gain = gains
        .map(|(rate, fastest)| fastest - rate)
        .fold(0.0, f64::max);
    3.0 * 10f64.powf(gain / 2.0)
}
