//! Jammed densities of the rules with independent voids, as series with bounded tails.

use std::collections::VecDeque;

use dashu::base::Abs;
use dashu::rational::RBig;

use super::ball::{Ball, Enclosure};
use crate::exact::cost::{Cost, multiplication_seconds};
use crate::rules::Rate;
use crate::{Control, Result};

pub fn cost(terms: f64, bits: usize) -> Cost {
    Cost::seconds(terms * (1e-6 + 4.0 * multiplication_seconds(bits as f64, bits as f64)))
}

/// The empty fraction of a cooperative model is `constant + factor * nuclei(epsilon)`.
pub struct Cooperative {
    constant: u8,
    factor: i8,
    epsilon: RBig,
}

impl Cooperative {
    /// For rates whose first is not zero.
    pub fn new([alone, beside, between]: &[Rate; 3]) -> Self {
        // Unfriendly seating leaves nuclei(0) = (1 - e^-2)/2 voids a site, e^-2 of them pairs.
        let (constant, factor, epsilon) = match (alone, beside) {
            _ if beside.is_zero() && between.is_zero() => (1, -1, RBig::ZERO),
            _ if beside.is_zero() => (2, -4, RBig::ZERO),
            _ if !between.is_zero() => (0, 0, RBig::ZERO),
            (Rate::Finite(_), Rate::Infinitesimal) => (0, 1, RBig::ZERO),
            (Rate::Infinitesimal, Rate::Finite(_)) => (0, 0, RBig::ZERO),
            (Rate::Infinitesimal, Rate::Infinitesimal) => (0, 1, RBig::ONE),
            (Rate::Finite(alone), Rate::Finite(beside)) => (0, 1, beside / alone),
        };
        Self {
            constant,
            factor,
            epsilon,
        }
    }

    pub fn terms(&self, bits: usize) -> f64 {
        bits as f64 / 4.0 + (3.0 * bits as f64 * self.epsilon.to_f64().value()).sqrt()
    }

    pub fn density(&self, bits: usize, control: &Control) -> Result<Enclosure> {
        control.begin(self.terms(bits) as u64);
        let mut ends = nuclei(&self.epsilon, bits, control)?
            .map(|nuclei| RBig::ONE - RBig::from(self.constant) - nuclei * RBig::from(self.factor));
        ends.sort();
        Ok(ends)
    }
}

/// The houses per site that egoistic settlers build between two empty sites. Each of them adds a
/// void, and each void ends as one empty site.
///
/// This is the sum over `n >= 1` of `(2 epsilon - 2)^(n-1) / ((2 epsilon + 1) ... (2 epsilon + n))`.
fn nuclei(epsilon: &RBig, bits: usize, control: &Control) -> Result<Enclosure> {
    if epsilon.is_one() {
        return Ok([(); 2].map(|()| RBig::ONE / RBig::from(3u8)));
    }
    let ends = epsilon * RBig::from(2u8);
    let excess = &ends - RBig::from(2u8);
    let mut term = Ball::one(bits).scaled(&(RBig::ONE / (&ends + RBig::ONE)));
    let mut sum = Ball::default();
    for n in 2u64.. {
        control.advance(1)?;
        sum += &term;
        let ratio = &excess / (&ends + RBig::from(n));
        if n > 2 && term.holds_zero() {
            // The ratios shrink in size, so a geometric series bounds the rest.
            let ratio = ratio.abs();
            sum.widen(&term.scaled(&(&ratio / (RBig::ONE - &ratio))));
            break;
        }
        term = term.scaled(&ratio);
    }
    Ok(sum.enclosure(bits))
}

pub fn kmer_terms(k: usize, bits: usize) -> f64 {
    k as f64 * (8.0 + bits as f64 / ((bits as f64).log2() - 4.0))
}

/// `k` times the integral from 0 to 1 of `f(x) / f(1)`, where `f = exp(2 (x + ... + x^(k-1)/(k-1)))`.
///
/// `n` times the coefficient of `x^n` in `f` is twice the sum of the `k - 1` before it.
pub fn kmer(k: usize, bits: usize, control: &Control) -> Result<Enclosure> {
    let one = Ball::one(bits);
    let mut recent = VecDeque::from([one.clone()]);
    let (mut window, mut at_one, mut integral) = (one.clone(), one.clone(), one);
    control.begin(kmer_terms(k, bits) as u64);
    for n in 1usize.. {
        control.advance(1)?;
        let coefficient = window.scaled(&RBig::from_parts(2.into(), n.into()));
        integral += &coefficient.scaled(&RBig::from_parts(1.into(), (n + 1).into()));
        at_one += &coefficient;
        window += &coefficient;
        recent.push_back(coefficient);
        if recent.len() == k {
            window.remove(&recent.pop_front().unwrap_or_default());
        }
        // From here on, the later coefficients together are no more than the window.
        if n >= 4 * k && window.holds_zero() {
            break;
        }
    }
    let [[low, high], [least, most]] = [integral, at_one].map(|mut sum| {
        sum.widen(&window);
        sum.enclosure(bits)
    });
    Ok([low / most, high / least].map(|end| end * RBig::from(k)))
}
