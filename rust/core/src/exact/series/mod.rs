//! The derivatives of the density at time 0, for any rule on any lattice.
//!
//! A rate is a polynomial in the indicators of the sites around it, so the derivative of a product
//! of indicators is a sum of such products. Those that are equal up to a symmetry are merged.

mod expander;
mod levels;
mod operator;
mod shapes;
mod symmetry;
#[cfg(test)]
mod tests;
mod whole;

use self::levels::{Effort, Expansion};
use self::operator::Basis;
use super::Fraction;
use super::cost::{Cost, MAX_BYTES};
use crate::rules::{Lattice, MoveRule};
use crate::{Control, Error, Result, require};

/// The highest order of a series.
pub const MAX_SERIES_ORDER: usize = 300;
/// The work on one product grows as the fourth power of this, and cannot be broken off.
const MOST_FILLED: usize = 128;
/// Orders are tried, to see how fast the work grows, until one takes this long.
const PROBE_SECONDS: f64 = 0.04;
/// Counting more of the last orders than this takes longer, and less memory.
const COUNTED: usize = 2;

/// The series of one rule, with what each order is expected to cost.
pub struct Series {
    methods: Vec<Method>,
    highest: usize,
}

/// An expansion, and the costs of its first orders.
struct Method {
    expansion: Expansion,
    measured: Vec<(usize, Cost)>,
    branching: f64,
}

impl Series {
    /// Prepares for orders up to `highest`, which takes a fraction of a second.
    pub fn new(
        rule: &MoveRule,
        lattice: Lattice,
        highest: usize,
        control: &Control,
    ) -> Result<Self> {
        require!(
            (1..=MAX_SERIES_ORDER).contains(&highest),
            "order must be from 1 to {MAX_SERIES_ORDER}, got {highest}"
        );
        let filled: usize = rule.moves().iter().map(|each| each.fills.len()).sum();
        require!(
            filled <= MOST_FILLED,
            "a series takes moves that fill up to {MOST_FILLED} sites, over all their shapes and directions, got {filled}"
        );
        let mut methods = Vec::new();
        for basis in [Basis::Empty, Basis::Occupied] {
            // Products of many houses matter only at orders that may be out of reach anyway.
            let orders = std::iter::successors(Some(highest), |order| Some(order * 2 / 3));
            let prepare = |order| Some((order, Expansion::new(rule, lattice, basis, order)?));
            let tries = if basis == Basis::Empty { 1 } else { usize::MAX };
            let mut found = orders.take_while(|&order| order > 0).take(tries);
            if let Some((order, expansion)) = found.find_map(prepare) {
                methods.extend(Method::probe(expansion, order, control)?);
            }
        }
        Ok(Self { methods, highest })
    }

    /// The highest order that takes at most about `seconds` on one thread; perhaps 0.
    pub fn order_within(&self, seconds: f64) -> usize {
        let fits = |&order: &usize| {
            self.plan(order)
                .is_some_and(|plan| plan.2.seconds <= seconds)
        };
        (1..=self.highest).take_while(fits).last().unwrap_or(0)
    }

    /// The derivatives of orders 1 to `order`, unless they would take over `seconds` on one thread.
    pub fn derivatives(
        &self,
        order: usize,
        threads: usize,
        seconds: f64,
        control: &Control,
    ) -> Result<Vec<Fraction>> {
        let advice = match self.order_within(seconds) {
            0 => "no order of this rule is within it".into(),
            within => format!("order {within} is within it, and seconds= raises it"),
        };
        let (method, counted, cost) = self.plan(order).ok_or_else(|| {
            Error::Invalid(format!(
                "order {order} of this rule has too many terms for the limit on memory; {advice}"
            ))
        })?;
        cost.check_within(seconds, &advice)?;
        let effort = Effort {
            counted,
            threads,
            seconds: 4.0 * seconds.max(1.0),
        };
        let outcome = method.expansion.run(order, effort, control)?;
        Ok(outcome.derivatives.into_iter().map(Into::into).collect())
    }

    /// The cheapest method that fits in memory, the number of orders that it counts, and its cost.
    fn plan(&self, order: usize) -> Option<(&Method, usize, Cost)> {
        let plans = self.methods.iter().filter_map(|method| {
            let (counted, cost) = method.plan(order)?;
            Some((method, counted, cost))
        });
        plans.min_by(|a, b| a.2.seconds.total_cmp(&b.2.seconds))
    }
}

impl Method {
    fn probe(expansion: Expansion, highest: usize, control: &Control) -> Result<Option<Self>> {
        let effort = Effort {
            counted: COUNTED,
            threads: 1,
            seconds: 6.0 * PROBE_SECONDS,
        };
        let (mut measured, mut branching, mut order) = (Vec::new(), 1.0, 1);
        loop {
            let outcome = match expansion.run(order, effort, control) {
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(_) => break,
                Ok(outcome) => outcome,
            };
            measured.push((order, outcome.cost));
            branching = outcome.branching.max(1.0);
            if order == highest || outcome.cost.seconds > PROBE_SECONDS {
                break;
            }
            order = highest.min(order + 1 + order / 16);
        }
        Ok((!measured.is_empty()).then_some(Self {
            expansion,
            measured,
            branching,
        }))
    }

    fn plan(&self, order: usize) -> Option<(usize, Cost)> {
        let with_extra = |extra: usize| {
            let cost = self.cost(order - extra);
            let seconds = cost.seconds * (0.5 * self.branching).max(1.0).powi(extra as i32);
            (COUNTED + extra, Cost { seconds, ..cost })
        };
        let mut plans = (0..if self.expansion.only_grows() {
            order
        } else {
            1
        })
            .map(with_extra);
        (plans.find(|plan| plan.1.bytes <= MAX_BYTES)).filter(|_| self.expansion.reaches(order))
    }

    /// Extrapolates by a power times an exponential, through three of the measured orders.
    fn cost(&self, order: usize) -> Cost {
        if let Some(known) = self.measured.iter().find(|known| known.0 >= order) {
            return known.1;
        }
        let last = self.measured[self.measured.len() - 1];
        let near = |wanted: usize| {
            let distance = |known: &&(usize, Cost)| known.0.abs_diff(wanted);
            *self.measured.iter().min_by_key(distance).unwrap_or(&last)
        };
        // The occupied basis grows in steps, every few orders, so short series are not fitted.
        let stride = (last.0 / 4).max(2);
        let points = [
            near(last.0.saturating_sub(2 * stride)),
            near(last.0.saturating_sub(stride)),
            last,
        ];
        let extrapolate = |part: fn(Cost) -> f64, least_growth: f64| {
            let [x, y] = [
                points.map(|point| point.0 as f64),
                points.map(|point| part(point.1).max(1e-9).ln()),
            ];
            let (run, ratio) = (order as f64 - x[2], (order as f64 / x[2]).ln());
            let slope = |i: usize| (y[i + 1] - y[i]) / (x[i + 1] - x[i]);
            let bend = |i: usize| (x[i + 1] / x[i]).ln() / (x[i + 1] - x[i]);
            let logarithm = if last.0 < 5 {
                run * least_growth
                    .ln()
                    .max(if last.0 > 1 { slope(1) } else { 0.0 })
            } else if last.0 < 16 {
                // Early orders still speed up, so no credit is given for slowing down.
                run * (slope(1) + 0.5 * (slope(1) - slope(0)).max(0.0))
            } else {
                let power = ((slope(0) - slope(1)) / (bend(0) - bend(1)))
                    .clamp(0.0, slope(1).max(0.0) / bend(1));
                power * ratio + (slope(1) - power * bend(1)) * run
            };
            part(last.1).max(1e-9) * logarithm.max(0.0).exp()
        };
        Cost {
            seconds: extrapolate(|cost| cost.seconds, self.branching),
            bytes: extrapolate(|cost| cost.bytes, self.branching),
        }
    }
}
