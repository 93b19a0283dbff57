//! The jammed density of the infinite lattice, from an empty start.

mod rings;
mod riviera;
mod series;

use dashu::rational::RBig;

use super::floats::{Decimal, Precision};
use crate::rules::{Rule, Structure};
use crate::{Control, Result};

/// The occupied fraction, rounded to `digits` significant digits.
///
/// A rule of no named family is solved on ever longer rings for about `seconds`. If too few digits
/// converge, the error says how many did.
pub fn jamming_density(
    rule: &Rule,
    digits: usize,
    seconds: f64,
    control: &Control,
) -> Result<Decimal> {
    let precision = Precision::for_digits(digits)?;
    let nothing_starts = matches!(rule, Rule::Window(window) if window.rate(0).is_zero());
    let density = match rule.structure() {
        _ if nothing_starts => precision.integer(0),
        Structure::Cooperative(rates) => series::cooperative(&rates, precision, control)?,
        Structure::Riviera { alone, beside } => {
            riviera::density(&alone, &beside, precision, control)?
        }
        Structure::Kmer(k) => series::kmer(k, precision, control)?,
        Structure::Covering(k, _) => precision.rational(&(RBig::from(2u8) / RBig::from(k + 1))),
        Structure::General => return rings::density(rule, digits, seconds, control),
    };
    Ok(Decimal::rounded(&density, digits))
}
