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

use crate::exact::circuit::chances;
use crate::exact::cost::{Cost, multiplication_seconds};
use crate::exact::floats::{Float, Precision};
use crate::rules::Rate;
use crate::{Control, Result};

/// The weights of the integrals of one size, by `[i][j]`: the part to be multiplied by `a`, and
/// the part to be multiplied by `b`.
type Layer = [Vec<[Float; 2]>; 3];

pub fn density(
    alone: &Rate,
    beside: &Rate,
    precision: Precision,
    control: &Control,
) -> Result<Float> {
    let bits = precision.0 as f64;
    let sizes = 3.0 * bits / (bits.log2() - 3.0);
    let seconds = sizes * sizes / 2.0 * (3e-6 + 6.0 * multiplication_seconds(bits, bits));
    Cost::seconds(seconds).check("use fewer digits")?;
    control.begin(sizes as u64);

    let zero = precision.integer(0);
    let layer = |size: usize| -> Layer {
        std::array::from_fn(|_| vec![[zero.clone(), zero.clone()]; size / 3 + 1])
    };
    let mut layers = [layer(1), layer(2), layer(3)];
    layers[0][0][0][0] = precision.integer(1);
    layers[1][1][0][1] = precision.integer(2);
    let mut density = zero.clone();
    let mut quiet_layers = 0;
    for size in 1.. {
        let mut is_quiet = true;
        for i in (0..=2.min(size / 2)).rev() {
            for j in (0..=(size - 2 * i) / 3).rev() {
                control.check()?;
                let m = size - 2 * i - 3 * j;
                // Dividing by the monomial's own rate of decay, which "+0" may or may not decide.
                let shares = chances(&[(alone, m), (beside, i + 2 * j)]);
                let [by_alone, by_beside] = &layers[0][i][j];
                let weight = by_alone * precision.rational(&shares[0])
                    + by_beside * precision.rational(&shares[1]);
                is_quiet &= precision.is_negligible(&weight, &Float::ONE);
                if i == 0 && j == 0 {
                    density += &weight;
                }
                if i < 2 {
                    layers[1][i][j][0] -= &weight * (2 - i);
                    layers[2][i + 1][j][1] -= &weight * (2 - i);
                }
                if i > 0 {
                    layers[0][i - 1][j][0] += &weight * i;
                    layers[1][i - 1][j + 1][1] -= &weight * i;
                }
                if j > 0 {
                    layers[0][i][j - 1][0] += &weight * j;
                }
            }
        }
        // A layer feeds only the next two, so after two negligible ones nothing is left.
        quiet_layers = if is_quiet { quiet_layers + 1 } else { 0 };
        if quiet_layers == 2 {
            break;
        }
        layers[0] = layer(size + 3);
        layers.rotate_left(1);
        control.advance(1)?;
    }
    Ok(density)
}
