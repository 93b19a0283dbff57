//! Jammed densities of the rules with independent voids, as series with bounded tails.

use std::collections::VecDeque;

use dashu::rational::RBig;

use crate::exact::cost::{Cost, multiplication_seconds};
use crate::exact::floats::{Float, Precision};
use crate::rules::Rate;
use crate::{Control, Result};

fn check_terms(terms: f64, precision: Precision, advice: &str) -> Result<()> {
    let bits = precision.0 as f64;
    Cost::seconds(terms * (1e-6 + 4.0 * multiplication_seconds(bits, bits))).check(advice)
}

/// For rates whose first is not zero.
pub fn cooperative(rates: &[Rate; 3], precision: Precision, control: &Control) -> Result<Float> {
    let [alone, beside, between] = rates;
    let one = precision.integer(1);
    // Unfriendly seating leaves, per site, (1 - e^-2)/2 voids, of which e^-2 have two sites.
    let pairs = precision.integer(-2).exp();
    let voids = (&one - &pairs) >> 1;
    let empty = match (alone, beside) {
        _ if beside.is_zero() && between.is_zero() => voids + pairs,
        _ if beside.is_zero() => pairs << 1,
        _ if !between.is_zero() => precision.integer(0),
        (Rate::Finite(_), Rate::Infinitesimal) => voids,
        (Rate::Infinitesimal, Rate::Finite(_)) => precision.integer(0),
        (Rate::Infinitesimal, Rate::Infinitesimal) => nuclei(&RBig::ONE, precision, control)?,
        (Rate::Finite(alone), Rate::Finite(beside)) => {
            nuclei(&(beside / alone), precision, control)?
        }
    };
    Ok(one - empty)
}

/// The houses per site that egoistic settlers build between two empty sites. Each of them adds a
/// void, and each void ends as one empty site.
///
/// This is the sum over `n >= 1` of `(2 epsilon - 2)^(n-1) / ((2 epsilon + 1) ... (2 epsilon + n))`.
fn nuclei(epsilon: &RBig, precision: Precision, control: &Control) -> Result<Float> {
    let (bits, rate) = (precision.0 as f64, epsilon.to_f64().value());
    let terms = bits / 4.0 + (3.0 * bits * rate).sqrt();
    check_terms(terms, precision, "use fewer digits or a smaller epsilon")?;
    let ends = precision.rational(epsilon) << 1;
    let excess = precision.rational(&(epsilon - RBig::ONE)) << 1;
    let mut term = precision.integer(1) / (&ends + 1u8);
    let mut sum = term.clone();
    control.begin(terms as u64);
    for n in 2u64.. {
        control.advance(1)?;
        term = term * &excess / (&ends + n);
        if precision.is_negligible(&term, &sum) {
            break;
        }
        sum += &term;
    }
    Ok(sum)
}

/// `k` times the integral from 0 to 1 of `f(x) / f(1)`, where `f = exp(2 (x + ... + x^(k-1)/(k-1)))`.
///
/// `n` times the coefficient of `x^n` in `f` is twice the sum of the `k - 1` before it.
pub fn kmer(k: usize, precision: Precision, control: &Control) -> Result<Float> {
    let bits = precision.0 as f64;
    let terms = k as f64 * (8.0 + bits / (bits.log2() - 4.0));
    check_terms(terms, precision, "use fewer digits or a smaller k")?;
    let one = precision.integer(1);
    let mut recent = VecDeque::from([one.clone()]);
    let (mut window, mut at_one, mut integral) = (one.clone(), one.clone(), one);
    control.begin(terms as u64);
    for n in 1usize.. {
        control.advance(1)?;
        let coefficient = (window.clone() << 1) / n;
        integral += &coefficient / (n + 1);
        at_one += &coefficient;
        window += &coefficient;
        recent.push_back(coefficient);
        if recent.len() == k {
            window -= recent.pop_front().unwrap_or_default();
        }
        if n.is_multiple_of(k) {
            // Summing afresh keeps old rounding errors from outliving the shrinking terms.
            window = recent
                .iter()
                .fold(precision.integer(0), |sum, term| sum + term);
            if precision.is_negligible(&window, &integral) {
                break;
            }
        }
    }
    Ok(integral * k / at_one)
}
