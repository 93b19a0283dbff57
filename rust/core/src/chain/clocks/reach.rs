//! How far the unknown gets into a strip. No influence can go further, whatever the rates suggest.

use std::sync::Arc;

use super::event_solver::EventSolver;
use super::rule::ClockRule;
use super::{Source, Strip};
use crate::Control;
use crate::chain::ChainSystem;
use crate::random::Key;
use crate::rules::Boundary;
use crate::run::Initial;

const TRIALS: u64 = 48;
/// Strips for fronts longer than this would not stay in cache.
const FURTHEST: u64 = 8192;
/// A shorter chain would be mostly margin.
const FEWEST_REACHES: u64 = 4;

/// Measured on trial strips with a key of their own, so that it depends on no seed.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// The root of the mean square, in sites.
    pub typical: f64,
    /// The most that was seen.
    pub furthest: usize,
}

impl Reach {
    /// `None` if the unknown runs too far for strips to be of use.
    pub fn measure(rule: &Arc<ClockRule>, system: &ChainSystem) -> Option<Self> {
        let limit = (system.length / FEWEST_REACHES).min(FURTHEST) as usize;
        let mut endless = system.clone();
        (endless.length, endless.boundary) = (1 << 32, Boundary::Ring);
        endless.initial = Initial::Random(system.initial.probability());
        let (source, mut solver) = (
            Source::new(&endless, rule, Key([0; 2])),
            EventSolver::new(rule),
        );
        let (mut count, mut furthest, mut squares, mut sample) = (16 * rule.span(), 0, 0, 0);
        while sample < TRIALS {
            let strip = Strip::new(sample, 0, count);
            solver.solve(&source, strip, &Control::default()).ok()?;
            let (left, right) = solver.times[..count].split_at(count / 2);
            let reaches = [
                left.iter().rposition(|time| time.is_nan()),
                right.iter().rev().rposition(|time| time.is_nan()),
            ]
            .map(|last| last.map_or(0, |last| last + 1));
            let further = reaches[0].max(reaches[1]);
            if further > limit {
                return None;
            } else if further + 2 * rule.span() > count / 2 {
                count *= 2;
            } else {
                furthest = furthest.max(further);
                squares += reaches[0].pow(2) + reaches[1].pow(2);
                sample += 1;
            }
        }
        let typical = (squares as f64 / (2 * TRIALS) as f64).sqrt();
        Some(Self { typical, furthest })
    }
}
