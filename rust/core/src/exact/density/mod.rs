//! The jammed density of the infinite lattice, from an empty start.

mod ball;
mod rings;
mod riviera;
mod series;
mod window;

use dashu::integer::UBig;
use dashu::rational::RBig;

use self::ball::Enclosure;
use super::cost::Cost;
use super::floats::{Decimal, Precision};
use crate::rules::{BitMoves, Lattice, LatticeModel, Rate, Rule, Structure};
use crate::{Control, Result};

/// A density that can be enclosed to any width.
enum Formula {
    Known(RBig),
    Cooperative(series::Cooperative),
    Riviera([Rate; 2]),
    Kmer(usize),
}

impl Formula {
    fn of(rule: &Rule) -> Option<Self> {
        let nothing_starts = matches!(rule, Rule::Window(window) if window.rate(0).is_zero());
        Some(match rule.structure() {
            _ if nothing_starts => Self::Known(RBig::ZERO),
            Structure::Cooperative(rates) => Self::Cooperative(series::Cooperative::new(&rates)),
            Structure::Riviera { alone, beside } => Self::Riviera([alone, beside]),
            Structure::Kmer(k) => Self::Kmer(k),
            Structure::Covering(k, _) => Self::Known(RBig::from(2u8) / RBig::from(k + 1)),
            Structure::General => return None,
        })
    }

    fn cost(&self, bits: usize) -> (Cost, &'static str) {
        match self {
            Self::Known(_) => (Cost::default(), ""),
            Self::Cooperative(model) => (
                series::cost(model.terms(bits), bits),
                "use fewer digits or a smaller epsilon",
            ),
            Self::Riviera(_) => (riviera::cost(bits), "use fewer digits"),
            Self::Kmer(k) => (
                series::cost(series::kmer_terms(*k, bits), bits),
                "use fewer digits or a smaller k",
            ),
        }
    }

    /// Raises the precision until `answer` can make something of the enclosure.
    fn refine<T>(
        &self,
        digits: usize,
        control: &Control,
        answer: impl Fn(Enclosure, Precision) -> Option<T>,
    ) -> Result<T> {
        let mut bits = Precision::for_digits(digits)?.0;
        loop {
            let (cost, advice) = self.cost(bits);
            cost.check(advice)?;
            let enclosure = match self {
                Self::Known(value) => [value.clone(), value.clone()],
                Self::Cooperative(model) => model.density(bits, control)?,
                Self::Riviera([alone, beside]) => riviera::density(alone, beside, bits, control)?,
                Self::Kmer(k) => series::kmer(*k, bits, control)?,
            };
            if let Some(answer) = answer(enclosure, Precision(bits)) {
                return Ok(answer);
            }
            bits += bits / 2;
        }
    }
}

/// The occupied fraction, rounded to `digits` significant digits.
///
/// For a named family they are proved. Any other rule is solved on ever longer rings for about
/// `seconds`. If too few digits converge, the error says how many did.
pub fn jamming_density(
    rule: &Rule,
    digits: usize,
    seconds: f64,
    control: &Control,
) -> Result<Decimal> {
    jamming_density_of(&rule.clone().into(), digits, seconds, control)
}

/// As [`jamming_density`], for any model on the chain.
pub fn jamming_density_of(
    model: &LatticeModel,
    digits: usize,
    seconds: f64,
    control: &Control,
) -> Result<Decimal> {
    Precision::for_digits(digits)?;
    let Some(formula) = model.chain_rule().and_then(Formula::of) else {
        return rings::density(model, digits, seconds, control);
    };
    formula.refine(digits, control, |[low, high], precision| {
        // The margin covers the floats through which the ends are rounded.
        let margin = (&high - &low) * RBig::from(256u16);
        let [low, high] = [low - &margin, high + &margin]
            .map(|end| Decimal::rounded(&Precision(precision.0 * 2).rational(&end), digits));
        (low == high).then_some(low)
    })
}

/// Two numbers that are proved to enclose the occupied fraction. They are at most `10^-digits`
/// apart if an estimated `seconds` allow.
pub fn jamming_bounds(
    model: &LatticeModel,
    digits: usize,
    seconds: f64,
    control: &Control,
) -> Result<[RBig; 2]> {
    Precision::for_digits(digits)?;
    let Some(formula) = model.chain_rule().and_then(Formula::of) else {
        let rule = BitMoves::new(&model.moves(Lattice::Chain)?)?;
        let digits = digits.min(window::MAX_DIGITS);
        let is_enough = |enclosure| to_decimals(enclosure, digits).1;
        return Ok(to_decimals(window::bounds(&rule, seconds, is_enough, control)?, digits).0);
    };
    let is_quick = |&digits: &usize| {
        let limit = seconds.clamp(0.1, super::cost::MAX_SECONDS);
        Precision::for_digits(digits).is_ok_and(|bits| formula.cost(bits.0).0.seconds <= limit)
    };
    let digits = (1..=digits).rev().find(is_quick).unwrap_or(digits.min(15));
    formula.refine(digits, control, |enclosure, _| {
        let (enclosure, is_enough) = to_decimals(enclosure, digits);
        is_enough.then_some(enclosure)
    })
}

/// Rounds outward to two more decimals, and tells whether the ends are within `10^-digits`.
fn to_decimals([low, high]: Enclosure, digits: usize) -> (Enclosure, bool) {
    if low == high {
        return ([low, high], true);
    }
    let unit = UBig::from(10u8).pow(digits + 2);
    let ends = [(low * &unit).floor(), (high * &unit).ceil()];
    let is_enough = &ends[1] - &ends[0] <= 100.into();
    (
        ends.map(|end| RBig::from_parts(end, unit.clone())),
        is_enough,
    )
}
