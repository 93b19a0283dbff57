//! A rule on a finite chain.

use std::sync::{Arc, OnceLock};

use super::clocks::Clockwork;
use super::moves::Placements;
use crate::rules::{
    Boundary, Lattice, LatticeModel, Rate, Rule, Structure, check_simulated_rates, rate_range,
};
use crate::run::{Initial, LATEST_STREAM, MAX_TOTAL_SITES, STREAM_VERSION};
use crate::{Result, require};

/// What the samplers of the chain are asked for.
#[derive(Clone, Debug)]
pub struct ChainSystem {
    pub(super) model: LatticeModel,
    pub(crate) length: u64,
    pub(crate) boundary: Boundary,
    pub(crate) initial: Initial,
    pub(super) stream: u32,
    /// What stream 2 would use. It takes a measurement, so clones share it.
    clockwork: Arc<OnceLock<Option<Clockwork>>>,
}

impl ChainSystem {
    /// Checks that the parts fit together and that floats can hold the rates.
    pub fn new(rule: Rule, length: u64, boundary: Boundary, initial: Initial) -> Result<Self> {
        Self::of_model(rule.into(), length, boundary, initial)
    }

    /// As [`Self::new`], for any model with a meaning on the chain. It is in the oldest stream that
    /// can sample it.
    pub fn of_model(
        model: LatticeModel,
        length: u64,
        boundary: Boundary,
        initial: Initial,
    ) -> Result<Self> {
        require!(
            (1..=MAX_TOTAL_SITES).contains(&length),
            "length must be from 1 to {MAX_TOTAL_SITES:e}, got {length}"
        );
        if let Some(rule) = model.chain_rule() {
            rule.check_length(length, boundary)?;
            if let Rule::Window(window) = rule {
                check_simulated_rates(window.rates())?;
            }
        } else {
            let rule = model.moves(Lattice::Chain)?;
            // A ring must hold the widest move, as it must hold a k-mer.
            Rule::Kmer(rule.extent()[2]).check_length(length, boundary)?;
            check_simulated_rates(&rule.rates())?;
        }
        let mut system = Self {
            initial: initial.checked(length)?,
            model,
            length,
            boundary,
            stream: STREAM_VERSION,
            clockwork: Arc::default(),
        };
        system.stream = system.oldest_stream();
        Ok(system)
    }

    pub(super) fn oldest_stream(&self) -> u32 {
        if self.was_released() {
            STREAM_VERSION
        } else {
            LATEST_STREAM
        }
    }

    /// The rule, unless it has moves of several sites and is no plain k-mer.
    pub(super) fn rule(&self) -> Option<&Rule> {
        self.model.chain_rule()
    }

    pub(super) fn placements(&self) -> Result<Arc<Placements>> {
        Ok(Arc::new(Placements::new(self.model.moves(Lattice::Chain)?)))
    }

    /// Its clocks, if its stream samples it by them.
    pub(super) fn clockwork(&self) -> Option<&Clockwork> {
        (self.stream != STREAM_VERSION).then(|| self.latest_clockwork())?
    }

    pub(super) fn latest_clockwork(&self) -> Option<&Clockwork> {
        let measure = || self.wants_clocks().then(|| Clockwork::of(self))?;
        self.clockwork.get_or_init(measure).as_ref()
    }

    /// The number of sites.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// A generous estimate of the distance over which sites are correlated; may be infinite.
    ///
    /// Clocks measure it. Otherwise it comes from the rates: long correlations are fronts that grow
    /// faster than new ones are born, and these meet after about sqrt(growth / birth) sites.
    pub fn correlation_length(&self) -> f64 {
        if let Some(clockwork) = self.clockwork() {
            return clockwork.correlation_length();
        }
        let Some(rule) = self.rule() else {
            return f64::INFINITY;
        };
        let seed_spacing = 1.0 / self.initial.probability();
        let window = match (rule, rule.structure()) {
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
