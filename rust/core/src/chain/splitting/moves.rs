//! Where and how soon the next move in a void happens.

use crate::random::{Generator, scale_to};
use crate::rules::{Rate, VoidRule, rate_range};

/// A rate in units of the rule's fastest, and its weight once only "+0" moves are left.
#[derive(Clone, Copy, Debug, Default)]
struct Weight {
    finite: f64,
    deferred: f64,
}

/// A [`VoidRule`] in floats.
#[derive(Clone, Debug)]
pub struct VoidWeights {
    /// Indexed by whether there is a house to the left, and to the right.
    weights: [[Weight; 2]; 2],
    fastest: f64,
    footprint: u64,
    /// Shorter voids between two houses are dead.
    shortest: u64,
}

/// The moves of one void, whose positions are `0..=last`.
#[derive(Clone, Copy, Debug)]
pub struct Moves {
    /// Relative weights of position 0, of each position between, and of `last`.
    weights: [f64; 3],
    pub last: u64,
    /// Infinite for "+0" moves.
    pub mean_wait: f64,
}

/// [`Moves`] made ready for drawing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dice {
    /// A word below the first picks position 0; below the second, `last`.
    cuts: [u64; 2],
    inner_first: u64,
    inner_count: u64,
    last: u64,
    pub mean_wait: f64,
}

impl VoidWeights {
    /// Rounds the rates of a rule.
    pub fn new(rule: &VoidRule) -> Self {
        let fastest = rate_range(rule.rates.as_flattened()).1;
        let weights = |rates: &[Rate; 2]| rates.each_ref().map(|rate| Weight::new(rate, fastest));
        Self {
            weights: rule.rates.each_ref().map(weights),
            fastest,
            footprint: rule.footprint as u64,
            shortest: rule.smallest as u64,
        }
    }

    /// The sites that one move fills.
    pub fn footprint(&self) -> u64 {
        self.footprint
    }

    /// The moves of a void of `length` sites; `houses` tells which ends have one. `None` if dead.
    pub fn moves(&self, length: u64, houses: [bool; 2]) -> Option<Moves> {
        let last = length.checked_sub(self.footprint)?;
        if length < self.shortest && houses == [true; 2] {
            return None;
        }
        let [left, right] = houses.map(usize::from);
        let (weights, none) = (&self.weights, Weight::default());
        let weights = match last {
            0 => [weights[left][right], none, none],
            1 => [weights[left][0], none, weights[0][right]],
            _ => [weights[left][0], weights[0][0], weights[0][right]],
        };
        self.resolve(weights, last)
    }

    /// The moves of an empty ring.
    pub fn ring_moves(&self, length: u64) -> Option<Moves> {
        let (weight, none) = (self.weights[0][0], Weight::default());
        self.resolve(
            [weight, weight, if length > 1 { weight } else { none }],
            length - 1,
        )
    }

    fn resolve(&self, weights: [Weight; 3], last: u64) -> Option<Moves> {
        let mut moves = Moves {
            weights: weights.map(|w| w.finite),
            last,
            mean_wait: f64::INFINITY,
        };
        if moves.total() > 0.0 {
            moves.mean_wait = 1.0 / moves.total() / self.fastest;
        } else {
            moves.weights = weights.map(|weight| weight.deferred);
        }
        (moves.total() > 0.0).then_some(moves)
    }
}

impl Weight {
    fn new(rate: &Rate, unit: f64) -> Self {
        match rate {
            Rate::Infinitesimal => Self {
                finite: 0.0,
                deferred: 1.0,
            },
            Rate::Finite(_) => Self {
                finite: rate.to_f64() / unit,
                deferred: 0.0,
            },
        }
    }
}

impl Moves {
    fn total(&self) -> f64 {
        self.weights[0] + self.weights[2] + self.weights[1] * self.last.saturating_sub(1) as f64
    }

    /// The chance that the next move is at `position`.
    pub fn probability(&self, position: u64) -> f64 {
        let kind = if position == 0 {
            0
        } else {
            1 + usize::from(position == self.last)
        };
        self.weights[kind] / self.total()
    }

    /// Readies the moves for drawing.
    pub fn dice(&self) -> Dice {
        let [left, inner, right] = self.weights;
        let cut = |weight: f64| (weight / self.total() * 2f64.powi(64)) as u64;
        // Cuts stop one short of 2^64, so the largest word needs a possible move to fall on.
        let (inner_first, inner_count) = match () {
            () if inner > 0.0 && self.last > 1 => (1, self.last - 1),
            () if right > 0.0 => (self.last, 0),
            () => (0, 0),
        };
        let (cuts, last, mean_wait) = ([cut(left), cut(left + right)], self.last, self.mean_wait);
        Dice {
            cuts,
            inner_first,
            inner_count,
            last,
            mean_wait,
        }
    }
}

impl Dice {
    /// The position of the next move, without a branch.
    #[inline(always)]
    pub fn roll(&self, generator: &mut Generator) -> u64 {
        let (kind, inner) = (
            generator.word(),
            self.inner_first + scale_to(generator.word(), self.inner_count),
        );
        let position = std::hint::select_unpredictable(kind < self.cuts[1], self.last, inner);
        std::hint::select_unpredictable(kind < self.cuts[0], 0, position)
    }
}
