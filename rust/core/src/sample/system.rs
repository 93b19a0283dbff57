//! What is to be sampled.

use std::sync::Arc;

use crate::rules::{Boundary, Rate, Rule, Structure, WindowRule};
use crate::{Result, require};

/// The most sites in a run, over all its samples. Counts of sites then fit in 64 bits.
pub const MAX_TOTAL_SITES: u64 = 4_000_000_000_000_000_000;
/// The most times in a run.
pub const MAX_TIMES: usize = 10_000;
const MAX_RATE: f64 = 1e300;

/// The state at time zero.
#[derive(Clone, Debug, PartialEq)]
pub enum Initial {
    /// Each site is occupied with this probability; 0 is the empty lattice.
    Random(f64),
    /// These sites, as [`crate::bits::pack`] packs them.
    Word(Arc<[u64]>),
}

impl Initial {
    /// The empty lattice.
    pub const EMPTY: Self = Self::Random(0.0);

    /// The chance that a site starts occupied; 0 for a word.
    pub fn probability(&self) -> f64 {
        match *self {
            Self::Random(probability) => probability,
            Self::Word(_) => 0.0,
        }
    }
}

/// The times at which a trajectory is looked at.
#[derive(Clone, Debug, PartialEq)]
pub struct Times(Vec<f64>);

impl Times {
    /// Takes increasing times from 0 to infinity.
    pub fn new(times: Vec<f64>) -> Result<Self> {
        require!(
            (1..=MAX_TIMES).contains(&times.len()),
            "times must hold 1 to {MAX_TIMES} values, got {}",
            times.len()
        );
        require!(
            times[0] >= 0.0 && times.is_sorted_by(|a, b| a < b),
            "times must increase and be at least 0"
        );
        Ok(Self(times))
    }

    /// Infinity alone.
    pub fn jammed() -> Self {
        Self(vec![f64::INFINITY])
    }

    /// A list that selects the timed stream, for callers that follow every event.
    pub fn whole_trajectory() -> Self {
        Self(vec![0.0])
    }

    /// Whether only the final state is wanted, so that no clock need run.
    pub fn only_jammed(&self) -> bool {
        self.0 == [f64::INFINITY]
    }

    /// The times.
    pub fn values(&self) -> &[f64] {
        &self.0
    }

    /// How many times there are.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The index of the first time that shows an event. Infinity shows all, "+0" moves too.
    #[inline(always)]
    pub fn first_showing(&self, event: f64) -> usize {
        let event = if event < f64::MAX { event } else { f64::MAX };
        self.0.partition_point(|&time| time <= event)
    }
}

/// A rule on a finite lattice.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) rule: Rule,
    pub(crate) length: u64,
    pub(crate) boundary: Boundary,
    pub(crate) initial: Initial,
}

impl System {
    /// Checks that the parts fit together and that floats can hold the rates.
    pub fn new(rule: Rule, length: u64, boundary: Boundary, initial: Initial) -> Result<Self> {
        require!(
            (1..=MAX_TOTAL_SITES).contains(&length),
            "length must be from 1 to {MAX_TOTAL_SITES:e}, got {length}"
        );
        rule.check_length(length, boundary)?;
        if let Rule::Window(window) = &rule {
            let (slowest, fastest) = rate_range(window);
            require!(
                slowest >= 1.0 / MAX_RATE / 1.01
                    && fastest <= MAX_RATE
                    && fastest / slowest <= 1.01 * MAX_RATE,
                "to be simulated, epsilon and every other rate must be 0, '+0' or from 1e-300 to \
                 1e300, and within a factor 1e300 of each other; got {slowest:e} and {fastest:e}"
            );
        }
        let initial = match initial {
            Initial::Random(probability) => {
                require!(
                    (0.0..=1.0).contains(&probability),
                    "initial must be a probability from 0 to 1, got {probability}"
                );
                initial
            }
            Initial::Word(ref row) => {
                require!(
                    row.len() as u64 == length.div_ceil(64) + 1,
                    "initial must have as many sites as length ({length})"
                );
                let houses = crate::bits::count(row, 0..length as usize);
                if houses == 0 { Initial::EMPTY } else { initial }
            }
        };
        Ok(Self {
            rule,
            length,
            boundary,
            initial,
        })
    }

    /// The number of sites.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// A generous estimate of the distance over which sites are correlated; may be infinite.
    ///
    /// Long correlations come from fronts that grow faster than new ones are born. In one
    /// dimension these meet after about sqrt(growth rate / birth rate) sites.
    pub fn correlation_length(&self) -> f64 {
        let seed_spacing = 1.0 / self.initial.probability();
        let window = match (&self.rule, self.rule.structure()) {
            (_, Structure::Riviera { .. }) => return 4.0,
            (&Rule::Kmer(k) | &Rule::Covering(k), _) | (_, Structure::Covering(k, _)) => {
                return 2.0 * k as f64;
            }
            (Rule::Window(window), _) => window,
        };
        let reach = window.left().max(window.right()).max(1) as f64;
        let birth = window.rate(0);
        if reach == 1.0 {
            let growth = [-1, 1].map(|side| window.rate_given(|offset| offset == side));
            let spacing = speedup(birth, growth[0])
                .max(speedup(birth, growth[1]))
                .sqrt();
            return 1.0 + spacing.min(seed_spacing);
        }
        let mut spacing: f64 = 1.0;
        if !window.houses_only_hinder() {
            let (slowest, fastest) = rate_range(window);
            spacing = (fastest / slowest).sqrt();
            if window.rates().contains(&Rate::Infinitesimal) {
                spacing = f64::INFINITY;
            } else if birth.is_zero() {
                spacing *= libm::pow(seed_spacing, window.width() as f64 - 1.0);
            }
        }
        2.0 * reach * spacing
    }
}

/// How many times faster `fast` is than `slow`; 1 if it is not faster.
fn speedup(slow: &Rate, fast: &Rate) -> f64 {
    if fast <= slow {
        1.0
    } else if slow.to_f64() == 0.0 {
        f64::INFINITY
    } else {
        fast.to_f64() / slow.to_f64()
    }
}

/// The slowest and the fastest positive finite rate; both 1 if there is none.
pub(super) fn rate_range(rule: &WindowRule) -> (f64, f64) {
    let positive = || {
        rule.rates()
            .iter()
            .filter(|&rate| *rate > Rate::Infinitesimal)
    };
    let to_f64 = |rate: Option<&Rate>| rate.map_or(1.0, Rate::to_f64);
    (to_f64(positive().min()), to_f64(positive().max()))
}
