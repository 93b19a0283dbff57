//! The jammed density of any rule, from ever longer rings. Convergence is judged from the
//! last few rings, and is not proved.

use dashu::base::{BitTest, UnsignedAbs};
use dashu::integer::{IBig, UBig};

use crate::chain::Fronts;
use crate::exact::floats::{Decimal, Precision};
use crate::exact::{FiniteSystem, Fraction, Space, Start};
use crate::rules::{BitMoves, Boundary, Lattice, LatticeModel, Rate, Rule, WindowRule, rate_range};
use crate::{Control, Error, Result, require};

/// Rounding spoils no more than this many of the last bits of a ring's density.
const NOISE_BITS: usize = 24;
/// The differences must shrink fourfold over this many rings.
const LAG: usize = 3;

/// Tries no longer ring once the estimated time would pass `budget` seconds.
pub fn density(
    model: &LatticeModel,
    digits: usize,
    budget: f64,
    control: &Control,
) -> Result<Decimal> {
    let moves = model.moves(Lattice::Chain)?;
    let rule = BitMoves::new(&moves)?;
    let system = FiniteSystem {
        model: model.clone(),
        space: Space::Chain(Boundary::Ring),
        start: Start::Empty,
    };
    let bits = digits * 10 / 3 + NOISE_BITS + 16;
    let agreeing = 4.max(rule.reach() + 2);
    let (lag, growth, width, fronts) = match model.chain_rule().and_then(Rule::to_window) {
        Some(window) => (
            LAG,
            growth_length(&window),
            window.width(),
            Fronts::of(&window, 0.0, control)?,
        ),
        None => {
            let (slowest, fastest) = rate_range(&rule.rates);
            let growth = if moves.houses_only_hinder() {
                0.0
            } else {
                3.0 * (fastest / slowest).sqrt()
            };
            // Rings gain a digit only every few rods.
            (
                agreeing,
                growth,
                rule.span(),
                Fronts::of_moves(moves, 0.0, control)?,
            )
        }
    };
    let mut length = (growth.min(1e15) as usize)
        .saturating_sub(agreeing + lag)
        .max(width);
    let mut densities: Vec<IBig> = Vec::new();
    let mut error = None;
    let mut seconds_left = budget;
    let front = fronts.length_at(f64::INFINITY);
    while let Some((empty, seconds)) =
        system.approximate_mean(length, bits, seconds_left, control)?
    {
        seconds_left -= seconds;
        // Fronts can change nothing if every site fills anyway.
        let is_full = empty.bit_len() <= NOISE_BITS;
        require!(
            is_full || front.is_finite(),
            "the density did not converge: under this rule a rare event starts a front that \
             outruns every ring that can be solved; simulate long systems instead"
        );
        densities.push((IBig::ONE << bits) - empty / length);
        let front_to_go = if is_full {
            0
        } else {
            (front as usize).saturating_sub(length)
        };
        error = error_estimate(&densities, agreeing, lag, front_to_go);
        if let Some(error) = &error
            && let Some(density) = rounded(&densities, error, bits, digits)
        {
            return Ok(density);
        }
        length += 1;
    }
    let converged = |error: UBig| {
        let most = digits.min(bits.saturating_sub(error.bit_len()) / 3 + 1);
        let round = |digits| Some((digits, rounded(&densities, &error, bits, digits)?));
        (1..=most).rev().find_map(round)
    };
    let outcome = match error.and_then(converged) {
        Some((fewer, density)) => format!("digits={fewer} did, and gives {density}"),
        None => "none did, so simulate instead".to_owned(),
    };
    Err(Error::Invalid(format!(
        "digits={digits} did not converge on the rings that can be solved within seconds={budget} \
         and the memory limit; {outcome}"
    )))
}

/// A bound on the error of the last density, if the sequence is visibly settling.
///
/// The errors oscillate, so two rings can agree by chance; `agreeing` in a row do not. A rare
/// front adds a steady drift, which may hide in their spread and go on for `front_to_go` sites.
fn error_estimate(
    densities: &[IBig],
    agreeing: usize,
    lag: usize,
    front_to_go: usize,
) -> Option<UBig> {
    let last = densities.last()?;
    let spread = |count: usize| {
        let recent = &densities[densities.len().checked_sub(count)?..];
        recent
            .iter()
            .map(|density| (density - last).unsigned_abs())
            .max()
    };
    let (recent, earlier) = (spread(agreeing)?, spread(agreeing + lag)?);
    let noise = UBig::ONE << NOISE_BITS;
    let spreads = 2 + front_to_go / (agreeing - 1);
    (earlier <= noise || &recent * 4u8 <= earlier).then(|| recent * spreads + noise)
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
        Rate::Finite(value) if !value.is_zero() => Fraction::from(value.clone()).log10(),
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
