//! Any lattice model on any finite geometry.

mod laid;

use dashu::integer::UBig;
use dashu::rational::RBig;

use self::laid::Laid;
use super::circuit::target;
use super::cost::{Cost, SMALLER};
use super::counts::{Counter, Intruders};
use super::floats::Decimal;
use super::solve::{check_query, check_start, mgf_precision};
use super::{Fraction, Problem, Query, Start};
use crate::graph::Graph;
use crate::grid::Grid;
use crate::rules::{Boundary, LatticeModel};
use crate::{Control, Error, Result};

/// Where the sites are.
#[derive(Clone, Debug)]
pub enum Space {
    /// A chain, whose length comes with each question.
    Chain(Boundary),
    /// Sites are numbered row by row.
    Grid(Grid),
    /// Sites are the vertices.
    Graph(Graph),
}

/// A question with rational answers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    /// One that a [`Problem`] answers too.
    Query(Query),
    /// The chance that each site ends occupied.
    Profile,
}

/// A model, a geometry and a start. Its questions take increasing numbers of sites: any on a chain,
/// and otherwise the geometry's own.
#[derive(Clone, Debug)]
pub struct FiniteSystem {
    /// The dynamics.
    pub model: LatticeModel,
    /// The geometry.
    pub space: Space,
    /// The state at time 0.
    pub start: Start,
}

/// Work whose cost is known.
type Job<'a, T> = (Cost, Box<dyn FnOnce() -> Result<T> + 'a>);

impl FiniteSystem {
    /// The same system for the special methods of the chain, if they apply.
    pub fn chain_problem(&self) -> Option<Problem> {
        let Space::Chain(boundary) = self.space else {
            return None;
        };
        let (rule, start) = (self.model.chain_rule()?.clone(), self.start.clone());
        Some(Problem {
            rule,
            boundary,
            start,
        })
    }

    /// The answers at each of `lengths`.
    pub fn solve(
        &self,
        question: &Question,
        lengths: &[usize],
        control: &Control,
    ) -> Result<Vec<Vec<Fraction>>> {
        self.job(question, lengths, control)?.1()
    }

    /// Roughly how long [`Self::solve`] takes, or the error with which it refuses.
    pub fn estimated_seconds(
        &self,
        question: &Question,
        lengths: &[usize],
        control: &Control,
    ) -> Result<f64> {
        Ok(self.job(question, lengths, control)?.0.seconds)
    }

    /// `E[exp(lambda N)]` at each of `lengths`, rounded to `digits` significant digits.
    pub fn mgf(
        &self,
        lambda: &RBig,
        digits: usize,
        lengths: &[usize],
        control: &Control,
    ) -> Result<Vec<Decimal>> {
        self.mgf_job(lambda, digits, lengths, control)?.1()
    }

    /// The mean of `N`, times `2^bits` and low by less than `length^3`, with its cost. `None` if it
    /// would take more than `seconds`.
    pub fn approximate_mean(
        &self,
        length: usize,
        bits: usize,
        seconds: f64,
        control: &Control,
    ) -> Result<Option<(UBig, f64)>> {
        if let Some(problem) = self.chain_problem() {
            return super::circuit::approximate_mean(&problem, length, bits, seconds, control);
        }
        let parts = match self.lay(length, control)?.parts(None, true, control) {
            Err(Error::Invalid(_)) => return Ok(None),
            parts => parts?,
        };
        let cost = parts.scaled_mean_cost(bits);
        if cost.seconds > seconds || cost.check(SMALLER).is_err() {
            return Ok(None);
        }
        Ok(Some((parts.scaled_mean(bits, control)?, cost.seconds)))
    }

    fn job<'a>(
        &'a self,
        question: &'a Question,
        lengths: &'a [usize],
        control: &'a Control,
    ) -> Result<Job<'a, Vec<Vec<Fraction>>>> {
        let query = match question {
            Question::Query(query) => query,
            // It costs what a mean does.
            Question::Profile => &Query::Mean,
        };
        check_start(&self.start, lengths)?;
        check_query(query, lengths)?;
        let is_profile = *question == Question::Profile;
        let special = self.chain_problem().filter(|_| !is_profile).map(|problem| {
            let cost = Cost::seconds(problem.estimated_seconds(query, lengths)?);
            Ok((
                cost,
                Box::new(move || problem.solve(query, lengths, control)) as _,
            ))
        });
        let intruders = Intruders::of(query);
        self.choose(special, intruders.is_some(), lengths, control, |laid| {
            if let Some(intruders) = intruders {
                let extra =
                    intruders.conditions(&self.model, &laid.space, &laid.houses, &laid.network);
                let counter = Counter::new(laid.network, extra, laid.seeding.is_some(), control)?;
                let standing = laid.houses.iter().filter(|&&house| house).count();
                return Ok((
                    counter.cost,
                    Box::new(move || counter.count(standing, control)),
                ));
            }
            let parts = laid.parts(target(query), !is_profile, control)?;
            let cost = parts.cost(query);
            Ok(match is_profile {
                true => (cost, Box::new(move || parts.profile(control))),
                false => (cost, Box::new(move || parts.solve(query, control))),
            })
        })
    }

    fn mgf_job<'a>(
        &'a self,
        lambda: &'a RBig,
        digits: usize,
        lengths: &'a [usize],
        control: &'a Control,
    ) -> Result<Job<'a, Vec<Decimal>>> {
        let precision = mgf_precision(lambda, digits, check_start(&self.start, lengths)?)?;
        let special = self.chain_problem().map(|problem| {
            let cost = Cost::seconds(problem.estimated_mgf_seconds(lambda, digits, lengths)?);
            Ok((
                cost,
                Box::new(move || problem.mgf(lambda, digits, lengths, control)) as _,
            ))
        });
        self.choose(special, false, lengths, control, |laid| {
            let parts = laid.parts(None, true, control)?;
            let round = move |values: Vec<_>| Decimal::rounded(&values[0], digits);
            let cost = parts.mgf_cost(precision);
            Ok((
                cost,
                Box::new(move || parts.mgf(&precision.rational(lambda), control).map(round)),
            ))
        })
    }

    /// The chain's `special` job if there is one, and otherwise the `general` one at each length.
    /// That may succeed where the other refuses, with a count or by seeing that a start cuts.
    fn choose<'a, T: 'a>(
        &'a self,
        special: Option<Result<Job<'a, Vec<T>>>>,
        is_count: bool,
        lengths: &[usize],
        control: &Control,
        general: impl Fn(Laid<'a>) -> Result<Job<'a, T>>,
    ) -> Result<Job<'a, Vec<T>>> {
        let refusal = match special {
            Some(Err(refusal)) if is_count || matches!(self.start, Start::Word(_)) => Some(refusal),
            Some(job) => return job,
            None => None,
        };
        let (mut cost, mut jobs) = (Cost::default(), Vec::new());
        // The longest is the likeliest to be refused.
        let planned = lengths.iter().rev().try_for_each(|&length| {
            let (own, job) = general(self.lay(length, control)?)?;
            (cost.seconds, cost.bytes) = (cost.seconds + own.seconds, cost.bytes.max(own.bytes));
            jobs.push(job);
            cost.check(SMALLER)
        });
        match planned {
            Ok(()) => Ok((
                cost,
                Box::new(move || jobs.into_iter().rev().map(|job| job()).collect()),
            )),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            Err(error) => Err(refusal.unwrap_or(error)),
        }
    }
}
