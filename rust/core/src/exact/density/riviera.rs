//! The jammed density of the original Riviera model, from a closed set of equations.
//!
//! Two adjacent empty sites shield what lies left of them from what lies right. With rates `a`
//! alone and `b` beside a house, and `x = exp(-a t)`, that gives `P(00) = h^2`, `P(0100) = g h`
//! and `P(00100) = k h^2`, where
//!
//! ```text
//! h' = -a x h - b g,    g' = a x^2 h - b k h - b g,    k' = a x^3 - 2 b k,
//! ```
//!
//! and houses appear at the rate `a x h^2 + 2 b g h`. Integrating the derivative of a monomial
//! `h^(2-i) g^i k^j x^m` over all time expresses its integral by those of others, none of which
//! involves fewer sites. Following that from the two that are wanted gives a series in the number
//! of sites, `2i + 3j + m`, whose terms fall faster than any exponential.
//!
//! What is left at any point is a sum of integrals times `a` or `b`, each between 0 and 1.

use super::ball::{Ball, Enclosure};
use crate::exact::circuit::chances;
use crate::exact::cost::{Cost, multiplication_seconds};
use crate::rules::Rate;
use crate::{Control, Result};

/// The weights of the integrals of one size, by `[i][j]`: the part to be multiplied by `a`, and
/// the part to be multiplied by `b`.
type Layer = [Vec<[Ball; 2]>; 3];

fn sizes(bits: usize) -> f64 {
    3.0 * bits as f64 / ((bits as f64).log2() - 3.0)
}

pub fn cost(bits: usize) -> Cost {
    let each = 3e-6 + 25.0 * multiplication_seconds(bits as f64, 64.0);
    Cost::seconds(sizes(bits).powi(2) / 2.0 * each)
}

pub fn density(alone: &Rate, beside: &Rate, bits: usize, control: &Control) -> Result<Enclosure> {
    control.begin(sizes(bits) as u64);
    // Rounding errors can grow by 4/3 with each power of k.
    let bits = bits + sizes(bits) as usize / 6;
    let layer =
        |size: usize| -> Layer { std::array::from_fn(|_| vec![Default::default(); size / 3 + 1]) };
    let mut layers = [layer(1), layer(2), layer(3)];
    layers[0][0][0][0] = Ball::one(bits);
    layers[1][1][0][1] = Ball::one(bits).times(2);
    let mut density = Ball::default();
    for size in 1.. {
        for i in (0..=2.min(size / 2)).rev() {
            for j in (0..=(size - 2 * i) / 3).rev() {
                control.check()?;
                let m = size - 2 * i - 3 * j;
                // Dividing by the monomial's own rate of decay, which "+0" may or may not decide.
                let shares = chances(&[(alone, m), (beside, i + 2 * j)]);
                let [by_alone, by_beside] = &layers[0][i][j];
                let mut weight = by_alone.scaled(&shares[0]);
                weight += &by_beside.scaled(&shares[1]);
                if i == 0 && j == 0 {
                    density += &weight;
                }
                if i < 2 {
                    let term = weight.times(2 - i);
                    layers[1][i][j][0] -= &term;
                    layers[2][i + 1][j][1] -= &term;
                }
                if i > 0 {
                    let term = weight.times(i);
                    layers[0][i - 1][j][0] += &term;
                    layers[1][i - 1][j + 1][1] -= &term;
                }
                if j > 0 {
                    layers[0][i][j - 1][0] += &weight.times(j);
                }
            }
        }
        layers[0] = layer(size + 3);
        layers.rotate_left(1);
        let left = || layers.iter().flatten().flatten().flatten();
        if left().all(Ball::holds_zero) {
            left().for_each(|weight| density.widen(weight));
            break;
        }
        control.advance(1)?;
    }
    Ok(density.enclosure(bits))
}
