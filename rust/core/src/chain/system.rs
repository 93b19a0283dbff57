//! A rule on a finite chain.

use crate::rules::{Boundary, Rate, Rule, Structure, check_simulated_rates, rate_range};
use crate::run::{Initial, MAX_TOTAL_SITES};
use crate::{Result, require};

/// What the samplers of the chain are asked for.
#[derive(Clone, Debug)]
pub struct ChainSystem {
    pub(crate) rule: Rule,
    pub(crate) length: u64,
    pub(crate) boundary: Boundary,
    pub(crate) initial: Initial,
}

impl ChainSystem {
    /// Checks that the parts fit together and that floats can hold the rates.
    pub fn new(rule: Rule, length: u64, boundary: Boundary, initial: Initial) -> Result<Self> {
        require!(
            (1..=MAX_TOTAL_SITES).contains(&length),
            "length must be from 1 to {MAX_TOTAL_SITES:e}, got {length}"
        );
        rule.check_length(length, boundary)?;
        if let Rule::Window(window) = &rule {
            check_simulated_rates(window.rates())?;
        }
        let initial = initial.checked(length)?;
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
            let (slowest, fastest) = rate_range(window.rates());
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
