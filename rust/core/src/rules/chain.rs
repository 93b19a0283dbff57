//! The forms of a rule on the chain, and the families that fast methods recognise.

use super::neighbours::settler_rate;
use super::{Boundary, Lattice, MAX_REACH, Rate, WindowRule};
use crate::{Result, require};

/// The longest k-mer.
pub const MAX_KMER: usize = 10_000;

/// A rule on the chain. The constructors give equal dynamics the same variant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    /// One site fills at a rate set by its surroundings.
    Window(WindowRule),
    /// `k >= 2` adjacent empty sites fill at once, at rate 1. None may overhang an end.
    Kmer(usize),
    /// A site fills at rate 1 if its void has at least `k >= 3` sites or reaches an open end.
    Covering(usize),
}

/// The named family that a rule belongs to, however it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Structure {
    /// The rates with 0, 1 and 2 occupied neighbours. Egoistic settlers are `[1, epsilon, 0]`.
    Cooperative([Rate; 3]),
    /// `111` may never form.
    Riviera {
        /// The rate with two empty neighbours.
        alone: Rate,
        /// The rate beside one house.
        beside: Rate,
    },
    /// As [`Rule::Kmer`].
    Kmer(usize),
    /// As [`Rule::Covering`], at any rate.
    Covering(usize, Rate),
    /// None of these.
    General,
}

impl Rule {
    /// Egoistic settlers: rates 1, `epsilon` and 0 with 0, 1 and 2 occupied neighbours.
    pub fn egoistic(epsilon: Rate) -> Self {
        Self::cooperative(&[Rate::ONE, epsilon, Rate::ZERO])
    }

    /// Any rates for 0, 1 and 2 occupied neighbours.
    pub fn cooperative(rates: &[Rate; 3]) -> Self {
        Self::Window(WindowRule::from_fn(1, 1, |window| {
            &rates[window.count_ones() as usize]
        }))
    }

    /// The original Riviera model.
    pub fn riviera(epsilon: Rate) -> Self {
        Self::Window(riviera_table(&Rate::ONE, &epsilon))
    }

    /// Adsorption of k-mers.
    pub fn kmer(k: usize) -> Result<Self> {
        check_k(k)?;
        Ok(match k {
            1 => Self::Window(covering_table(1, &Rate::ONE)),
            _ => Self::Kmer(k),
        })
    }

    /// Random covering by k-mers; a site stands for the position of a k-mer.
    pub fn covering(k: usize) -> Result<Self> {
        check_k(k)?;
        Ok(match k {
            1 | 2 => Self::Window(covering_table(k, &Rate::ONE)),
            _ => Self::Covering(k),
        })
    }

    /// See [`WindowRule::from_patterns`].
    pub fn from_patterns<S: AsRef<str>>(patterns: &[(S, Rate)]) -> Result<Self> {
        WindowRule::from_patterns(patterns).map(Self::Window)
    }

    /// The rule as a table of windows, where it fits in one.
    pub fn to_window(&self) -> Option<WindowRule> {
        match *self {
            Self::Window(ref rule) => Some(rule.clone()),
            Self::Covering(k) if k <= MAX_REACH + 1 => Some(covering_table(k, &Rate::ONE)),
            _ => None,
        }
    }

    /// Recognises the named families.
    pub fn structure(&self) -> Structure {
        let rule = match *self {
            Self::Kmer(k) => return Structure::Kmer(k),
            Self::Covering(k) => return Structure::Covering(k, Rate::ONE),
            Self::Window(ref rule) => rule,
        };
        let rate = |houses: &[isize]| rule.rate_given(|offset| houses.contains(&offset)).clone();
        let (alone, beside) = (rate(&[]), rate(&[1]));
        let rates = [alone.clone(), beside.clone(), rate(&[-1, 1])];
        if *self == Self::cooperative(&rates) {
            Structure::Cooperative(rates)
        } else if *rule == riviera_table(&alone, &beside) {
            Structure::Riviera { alone, beside }
        } else if *rule == covering_table(rule.left() + 1, &alone) {
            Structure::Covering(rule.left() + 1, alone)
        } else {
            Structure::General
        }
    }

    /// The number of sites that one move fills.
    pub fn footprint(&self) -> usize {
        match *self {
            Self::Kmer(k) => k,
            _ => 1,
        }
    }

    /// The number of sites that decide one move.
    pub fn width(&self) -> usize {
        match *self {
            Self::Window(ref rule) => rule.width(),
            Self::Kmer(k) => k,
            Self::Covering(k) => 2 * k - 1,
        }
    }

    /// Refuses a ring so short that a move would see the same site twice.
    pub fn check_length(&self, length: u64, boundary: Boundary) -> Result<()> {
        let width = self.width();
        require!(
            boundary != Boundary::Ring || length >= width as u64,
            "length must be at least {width} on a ring (the sites this rule looks at), got \
             {length}; boundary 'closed' or 'open' takes shorter systems"
        );
        Ok(())
    }

    /// The rate of the move that fills [`Self::footprint`] sites from `position` on.
    /// This is the definition that every fast method is tested against.
    pub fn rate_at(&self, sites: &[bool], position: usize, boundary: Boundary) -> &Rate {
        let occupied = |offset: isize| boundary.is_occupied(sites, position as isize + offset);
        let allowed = match *self {
            Self::Window(ref rule) => return rule.rate_given(occupied),
            Self::Kmer(k) => {
                (boundary == Boundary::Ring || position + k <= sites.len())
                    && !(0..k as isize).any(occupied)
            }
            Self::Covering(k) => covers_something_new(k, occupied),
        };
        if allowed { Rate::one() } else { Rate::zero() }
    }
}

pub(super) fn check_k(k: usize) -> Result<()> {
    require!(
        (1..=MAX_KMER).contains(&k),
        "k must be from 1 to {MAX_KMER}, got {k}"
    );
    Ok(())
}

fn riviera_table(alone: &Rate, beside: &Rate) -> WindowRule {
    let neighbours = |site| Lattice::Chain.neighbours(site);
    let rate = settler_rate([alone, beside], true, [0; 3], neighbours);
    WindowRule::of(&rate.expect("four sites make a small diagram"))
}

fn covering_table(k: usize, rate: &Rate) -> WindowRule {
    WindowRule::from_fn(k - 1, k - 1, |window| {
        let occupied = |offset: isize| window >> (offset + k as isize - 1) & 1 == 1;
        if covers_something_new(k, occupied) {
            rate
        } else {
            Rate::zero()
        }
    })
}

fn covers_something_new(k: usize, occupied: impl Fn(isize) -> bool) -> bool {
    let empty_run = |step: isize| (1..k as isize).take_while(|d| !occupied(d * step)).count();
    !occupied(0) && empty_run(-1) + 1 + empty_run(1) >= k
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_are_recognised_as_named_models() {
        let half = Rate::ratio(1, 2);
        let rule = |beside: [&str; 2]| {
            let [left, right] = beside.map(|pattern| (pattern, half.clone()));
            Rule::from_patterns(&[("0_0", Rate::ONE), left, right]).unwrap()
        };
        assert_eq!(rule(["1_0", "0_1"]), Rule::egoistic(half.clone()));
        let (alone, beside) = (Rate::ONE, half.clone());
        assert_eq!(
            rule(["01_0", "0_10"]).structure(),
            Structure::Riviera { alone, beside }
        );
        assert_eq!(rule(["01_0", "0_1"]).structure(), Structure::General);

        let trimers = ["00_", "0_0", "_00"].map(|pattern| (pattern, Rate::ONE));
        let covering = Rule::from_patterns(&trimers).unwrap();
        assert_eq!(covering.structure(), Structure::Covering(3, Rate::ONE));
    }

    #[test]
    fn degenerate_models_coincide() {
        assert_eq!(Rule::covering(2).unwrap(), Rule::egoistic(Rate::ONE));
        assert_eq!(Rule::riviera(Rate::ZERO), Rule::egoistic(Rate::ZERO));
        assert_eq!(Rule::kmer(1), Rule::covering(1));
    }
}
