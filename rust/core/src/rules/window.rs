//! Rules that fill one site at a rate set by the sites around it.

use rustc_hash::FxHashMap;

use super::{MoveRule, Offset, Rate, RateDiagram, bounds};
use crate::{Result, require};

/// The most sites a rule may look at on each side.
pub const MAX_REACH: usize = 8;

/// A table of rates, one for each *window*: the bits of `left + 1 + right` consecutive sites,
/// leftmost site lowest. A window whose centre is occupied has rate zero.
///
/// The form is canonical: sites that never matter are trimmed, so equal dynamics compare equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WindowRule {
    left: usize,
    right: usize,
    rates: Vec<Rate>,
    classes: Vec<u32>,
}

impl WindowRule {
    /// Reads patterns such as `"?0_10"`, where `_` is the site that fills and `?` is anything.
    /// Surroundings that match no pattern have rate zero.
    pub fn from_patterns<S: AsRef<str>>(patterns: &[(S, Rate)]) -> Result<Self> {
        for pattern in patterns.iter().map(|entry| entry.0.as_ref()) {
            require!(
                pattern.matches('_').count() == 1 && !pattern.contains('/'),
                "a pattern must be made of 0, 1, ? and exactly one _, like '0_1', got {pattern:?}"
            );
        }
        let rule = MoveRule::from_patterns(patterns)?;
        let never = RateDiagram::constant(Rate::ZERO);
        Ok(Self::of(
            rule.moves().first().map_or(&never, |only| &only.rate),
        ))
    }

    /// Tabulates the rate of a site that looks only along its row.
    pub(super) fn of(diagram: &RateDiagram<Offset>) -> Self {
        let [low, high] = bounds(diagram.sites().iter().copied()).map(|corner| corner[2]);
        let rate = |window: usize| diagram.rate(|offset| window >> (offset[2] - low) & 1 == 1);
        let rates = Vec::from_iter((0..2 << (high - low)).map(rate));
        Self::from_fn(-low as usize, high as usize, |window| rates[window])
    }

    /// The same rates as a diagram.
    pub(super) fn diagram(&self) -> Result<RateDiagram<Offset>> {
        let case = |window: usize| {
            let named = |bit: usize| {
                (
                    [0, 0, bit as i32 - self.left as i32],
                    window >> bit & 1 == 1,
                )
            };
            let bits = (0..self.width()).filter(|&bit| bit != self.left);
            (bits.map(named).collect(), self.rate(window))
        };
        let windows = (0..self.classes.len()).filter(|&window| self.classes[window] != 0);
        RateDiagram::first_of(&Vec::from_iter(windows.map(case)), Rate::zero())
    }

    /// Tabulates `rate`, which is asked only about windows with an empty centre.
    pub(super) fn from_fn<'a>(left: usize, right: usize, rate: impl Fn(usize) -> &'a Rate) -> Self {
        let vacant = || (0..1usize << (left + 1 + right)).filter(|window| window >> left & 1 == 0);
        let matters = |bit: usize| vacant().any(|window| rate(window) != rate(window ^ 1 << bit));
        let kept_left = (1..=left).rfind(|d| matters(left - d)).unwrap_or(0);
        let kept_right = (1..=right).rfind(|d| matters(left + d)).unwrap_or(0);

        let mut rates = vec![Rate::ZERO];
        let mut known = FxHashMap::from_iter([(Rate::zero(), 0)]);
        let classes = (0..1usize << (kept_left + 1 + kept_right))
            .map(|window| {
                if window >> kept_left & 1 == 1 {
                    return 0;
                }
                let rate = rate(window << (left - kept_left));
                *known.entry(rate).or_insert_with(|| {
                    rates.push(rate.clone());
                    rates.len() as u32 - 1
                })
            })
            .collect();
        Self {
            left: kept_left,
            right: kept_right,
            rates,
            classes,
        }
    }

    /// How many sites to the left matter.
    pub fn left(&self) -> usize {
        self.left
    }

    /// How many sites to the right matter.
    pub fn right(&self) -> usize {
        self.right
    }

    /// The number of sites in a window.
    pub fn width(&self) -> usize {
        self.left + 1 + self.right
    }

    /// The distinct rates. The first is always zero.
    pub fn rates(&self) -> &[Rate] {
        &self.rates
    }

    /// For each window, its index into [`Self::rates`].
    pub fn classes(&self) -> &[u32] {
        &self.classes
    }

    /// The rate at which the centre of `window` fills.
    pub fn rate(&self, window: usize) -> &Rate {
        &self.rates[self.classes[window] as usize]
    }

    /// The rate of a site, given which offsets from it are occupied.
    pub fn rate_given(&self, is_occupied: impl Fn(isize) -> bool) -> &Rate {
        let bit = |i: usize| usize::from(is_occupied(i as isize - self.left as isize)) << i;
        self.rate((0..self.width()).map(bit).sum())
    }

    /// Whether a new house never raises the rate of another site.
    pub fn houses_only_hinder(&self) -> bool {
        (0..self.classes.len()).all(|window| {
            (0..self.width()).all(|bit| {
                let fuller = window | 1 << bit;
                self.classes[fuller] == self.classes[window]
                    || self.rate(fuller) < self.rate(window)
            })
        })
    }

    /// For each window, whether its centre could fill now or after more neighbours have.
    pub fn may_ever_fill(&self) -> Vec<bool> {
        let mut alive: Vec<bool> = self.classes.iter().map(|&class| class != 0).collect();
        for bit in 0..self.width() {
            for window in 0..alive.len() {
                alive[window] |= alive[window | 1 << bit];
            }
        }
        alive
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_dynamics_compare_equal() {
        let padded = [("?0_??", Rate::ONE), ("01_0", Rate::ZERO)];
        let rule = WindowRule::from_patterns(&padded).unwrap();
        assert_eq!(
            rule,
            WindowRule::from_patterns(&[("0_", Rate::ONE)]).unwrap()
        );
        assert_eq!((rule.left(), rule.right()), (1, 0));
    }

    #[test]
    fn bad_patterns_are_refused() {
        for pattern in ["", "00", "0__0", "0_2", "000000000_", "é_"] {
            assert!(WindowRule::from_patterns(&[(pattern, Rate::ONE)]).is_err());
        }
        let clash = [("0_?", Rate::ONE), ("?_0", Rate::ZERO)];
        assert!(WindowRule::from_patterns(&clash).is_err());
    }

    #[test]
    fn a_blocked_site_that_can_unblock_stays_alive() {
        let rule = WindowRule::from_patterns(&[("1_0", Rate::ONE)]).unwrap();
        let alive = rule.may_ever_fill();
        assert!(alive[0b000] && alive[0b001]);
        assert!(!alive[0b100] && !alive[0b101] && !alive[0b010]);
    }
}
