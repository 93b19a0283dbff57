//! Checks a question, and chooses the method that answers it.

use dashu::base::Abs;
use dashu::rational::RBig;

use super::cost::{Cost, SMALLER};
use super::counts::{self, Intruders};
use super::floats::{Decimal, Precision};
use super::{Fraction, Problem, Query, Start, circuit, moments, peaks};
use crate::{Control, Result, require};

impl Problem {
    /// The answers at each of `lengths`, which must increase. Work is shared between them.
    pub fn solve(
        &self,
        query: &Query,
        lengths: &[usize],
        control: &Control,
    ) -> Result<Vec<Vec<Fraction>>> {
        self.estimated_seconds(query, lengths)?;
        if let Some(intruders) = Intruders::of(query) {
            let count = |&length| counts::count(self, length, intruders, control);
            lengths.iter().map(count).collect()
        } else if self.has_peaks() {
            peaks::solve(query, self.boundary, lengths, control)
        } else {
            circuit::solve(self, query, lengths, control)
        }
    }

    /// Roughly how long [`Self::solve`] takes, or the error with which it refuses.
    pub fn estimated_seconds(&self, query: &Query, lengths: &[usize]) -> Result<f64> {
        self.check_lengths(lengths)?;
        check_query(query, lengths)?;
        let cost = if let Some(intruders) = Intruders::of(query) {
            let cost = |&length| counts::cost(self, length, intruders);
            lengths.iter().map(cost).sum::<Result<Cost>>()?
        } else if self.has_peaks() {
            peaks::cost(query, self.boundary, lengths)?
        } else {
            circuit::cost(self, query, lengths)?
        };
        cost.check(SMALLER)?;
        Ok(cost.seconds)
    }

    /// `E[exp(lambda N)]` at each of `lengths`, rounded to `digits` significant digits.
    pub fn mgf(
        &self,
        lambda: &RBig,
        digits: usize,
        lengths: &[usize],
        control: &Control,
    ) -> Result<Vec<Decimal>> {
        self.estimated_mgf_seconds(lambda, digits, lengths)?;
        let precision = Precision::for_digits(digits)?;
        let lambda = precision.rational(lambda);
        let values = if self.has_peaks() {
            peaks::mgf(&lambda, self.boundary, lengths, control)?
        } else {
            circuit::mgf(self, &lambda, lengths, control)?
        };
        let round = |value| control.check().map(|()| Decimal::rounded(value, digits));
        values.iter().map(round).collect()
    }

    /// Roughly how long [`Self::mgf`] takes, or the error with which it refuses.
    pub fn estimated_mgf_seconds(
        &self,
        lambda: &RBig,
        digits: usize,
        lengths: &[usize],
    ) -> Result<f64> {
        let longest = self.check_lengths(lengths)?;
        let precision = mgf_precision(lambda, digits, longest)?;
        let cost = if self.has_peaks() {
            peaks::mgf_cost(lambda.to_f64().value(), precision, lengths)
        } else {
            circuit::mgf_cost(self, precision, lengths)?
        };
        cost.check("use a smaller length or fewer digits")?;
        Ok(cost.seconds)
    }

    fn has_peaks(&self) -> bool {
        self.start == Start::Empty && peaks::applies_to(&self.rule)
    }

    /// Returns the longest.
    pub(super) fn check_lengths(&self, lengths: &[usize]) -> Result<usize> {
        let longest = check_start(&self.start, lengths)?;
        self.rule.check_length(lengths[0] as u64, self.boundary)?;
        Ok(longest)
    }
}

pub(super) fn check_query(query: &Query, lengths: &[usize]) -> Result<()> {
    match query {
        Query::Cumulants(order) => moments::check_order(*order)?,
        Query::Configuration(configuration) => {
            require!(
                lengths == [configuration.len()],
                "length must be that of the word"
            );
        }
        _ => {}
    }
    Ok(())
}

/// Returns the longest of the lengths.
pub(super) fn check_start(start: &Start, lengths: &[usize]) -> Result<usize> {
    require!(
        !lengths.is_empty() && lengths.is_sorted_by(|a, b| a < b),
        "lengths must be one or more increasing numbers"
    );
    match start {
        Start::Empty => {}
        Start::Word(configuration) => {
            require!(
                lengths == [configuration.len()],
                "length must be that of initial"
            );
        }
        Start::Random(p) => {
            let is_probability = (RBig::ZERO..=RBig::ONE).contains(p);
            require!(is_probability, "initial must be from 0 to 1, got {p}");
        }
    }
    let longest = lengths[lengths.len() - 1];
    require!(longest as u64 <= 1 << 60, "length must be at most 2^60");
    Ok(longest)
}

pub(super) fn mgf_precision(lambda: &RBig, digits: usize, longest: usize) -> Result<Precision> {
    let precision = Precision::for_digits(digits)?;
    require!(
        lambda.clone().abs() * RBig::from(longest.max(1)) <= RBig::from(10u64.pow(16)),
        "lam times length must be from -1e16 to 1e16, or the result's exponent would overflow"
    );
    Ok(precision)
}
