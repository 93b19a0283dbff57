//! Rates as sums of layers.
//!
//! With rates r0 > r1 > ..., a move at rate r1 is the same as independent tries at r1 − r2, at
//! r2 − r3, and so on: one for each *level* that its rate reaches.

use crate::random::Generator;
use crate::rules::{Rate, rate_range};
use crate::{Error, Result};

/// The levels are the bits of a `u16`, and one may be that of "+0".
const MAX_LEVELS: usize = 15;
/// Rates within the first factor share a level, since a few wasted tries cost less than another
/// list. If there are then too many levels, it grows up to the second.
const SPREADS: [f64; 2] = [3.0, 1024.0];

/// What one rate means for a move.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// A bit for each level that it reaches, fully or in part.
    pub levels: u16,
    /// The bit of the level that it reaches in part, if any. A try there succeeds if a random word
    /// is below `cut`, which is otherwise the largest word, or for a zero rate 0.
    partial: u16,
    pub cut: u64,
}

impl Reach {
    /// Whether a try at the level with this bit succeeds.
    #[inline(always)]
    pub fn passes(&self, bit: u16, generator: &mut Generator) -> bool {
        self.levels & bit != 0 && (self.partial != bit || generator.word() < self.cut)
    }
}

#[derive(Clone, Debug)]
pub struct Levels {
    /// Whether no rate reaches a level in part.
    pub is_exact: bool,
    /// The unit of `weights`.
    pub fastest: f64,
    /// The rate of tries at each level, from the top. It is 0 for a last level of "+0" moves.
    pub weights: Vec<f64>,
    /// One for each of the rates.
    pub reaches: Vec<Reach>,
}

impl Levels {
    pub fn new(rates: &[Rate]) -> Result<Self> {
        let fastest = rate_range(rates).1;
        let mut all = Vec::from_iter(
            rates
                .iter()
                .map(|rate| rate.to_f64() / fastest)
                .filter(|&rate| rate > 0.0),
        );
        all.sort_by(|a, b| b.total_cmp(a));
        all.dedup();
        let spreads = std::iter::successors(Some(SPREADS[0]), |spread| Some(2.0 * spread));
        let grouped = spreads
            .take_while(|&spread| spread < SPREADS[1])
            .chain([SPREADS[1]])
            .map(|spread| {
                let mut tops = all.clone();
                tops.dedup_by(|rate, kept| *rate * spread >= *kept);
                tops
            });
        let tops = { grouped }.find(|tops| tops.len() <= MAX_LEVELS).ok_or_else(|| {
            Error::Invalid(format!(
                "to be simulated here, the rates must fall into at most {MAX_LEVELS} groups, each within a factor {}",
                SPREADS[1]
            ))
        })?;
        let bottom = |level: usize| tops.get(level + 1).copied().unwrap_or(0.0);
        let mut weights = Vec::from_iter((0..tops.len()).map(|level| tops[level] - bottom(level)));
        weights.extend(rates.contains(&Rate::Infinitesimal).then_some(0.0));
        let reach = |rate: &Rate| {
            let relative = rate.to_f64() / fastest;
            let level = (0..tops.len())
                .take_while(|&level| bottom(level) >= relative)
                .count();
            let is_partial = tops.get(level).is_some_and(|&top| relative < top);
            Reach {
                levels: if rate.is_zero() {
                    0
                } else {
                    ((1u32 << weights.len()) - (1 << level)) as u16
                },
                partial: u16::from(is_partial) << (level % 16),
                cut: if is_partial {
                    ((relative - bottom(level)) / weights[level] * 2f64.powi(64)) as u64
                } else {
                    u64::from(!rate.is_zero()).wrapping_neg()
                },
            }
        };
        Ok(Self {
            is_exact: tops.len() == all.len(),
            fastest,
            reaches: rates.iter().map(reach).collect(),
            weights,
        })
    }

    /// The most memory that a placement takes in the lists.
    pub fn bytes_per_placement(&self) -> f64 {
        3.0 + 5.0 * self.weights.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_levels_add_up_to_each_rate() {
        for count in [1, 4, 5, 30, 60] {
            let mut rates =
                Vec::from_iter((0..count).map(|step| Rate::ratio((3 << step) / 2 + step, 7)));
            rates.extend([Rate::ZERO, Rate::Infinitesimal]);
            let levels = Levels::new(&rates).unwrap();
            for (rate, reach) in rates.iter().zip(&levels.reaches) {
                let share = |level: usize| match reach.partial >> level & 1 {
                    1 => reach.cut as f64 / 2f64.powi(64),
                    _ => f64::from(reach.levels >> level & 1),
                };
                let sum: f64 = (0..)
                    .zip(&levels.weights)
                    .map(|(level, weight)| weight * share(level))
                    .sum();
                assert!((sum * levels.fastest - rate.to_f64()).abs() <= 1e-14 * rate.to_f64());
                assert_eq!(share(levels.weights.len() - 1) > 0.0, !rate.is_zero());
            }
        }
    }
}
