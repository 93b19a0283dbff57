//! Steps from the start to each wanted time, and on to the jammed state.

use super::equations::Equations;
use super::graph::WordGraph;
use super::patterns::Patterns;
use super::radau::{RADAU, Stages};
use super::step::Stepper;
use super::{Question, Solution};
use crate::rules::{BitMove, BitMoves, Rate, rate_range};
use crate::theory::Edge;
use crate::{Control, Result};

/// More wanted times than this in one step are interpolated.
const MAX_STOPS: usize = 2;

pub struct Evolution<'a> {
    rule: &'a BitMoves,
    graph: &'a WordGraph,
    question: &'a Question,
    control: &'a Control,
    patterns: Patterns<'a>,
    stepper: Stepper,
    solution: Solution,
}

impl<'a> Evolution<'a> {
    pub fn new(
        rule: &'a BitMoves,
        graph: &'a WordGraph,
        question: &'a Question,
        control: &'a Control,
    ) -> Result<Self> {
        let [empty, occupied] = question.start;
        let start = graph.words.iter().map(|word| {
            let houses = word.count_ones() as i32;
            occupied.powi(houses) * empty.powi(graph.length as i32 - houses)
        });
        let equations = Equations::new(rule, graph, question.length, control)?;
        let stepper = Stepper::new(equations, start.collect());
        let solution = Solution {
            words: graph.words.len(),
            seconds: 15.0 * stepper.sweep_seconds(),
            ..Solution::default()
        };
        let patterns = Patterns::new(graph, &question.patterns);
        Ok(Self {
            rule,
            graph,
            question,
            control,
            patterns,
            stepper,
            solution,
        })
    }

    pub fn run(mut self) -> Result<Option<Solution>> {
        let times = &self.question.times[..];
        let finite = &times[..times.partition_point(|time| time.is_finite())];
        let wants_jammed = finite.len() < times.len();
        let mut rates = Vec::from_iter(self.rule.rates.iter().map(Rate::to_f64));
        let (slowest, fastest) = rate_range(&self.rule.rates);
        if !self.integrate(&rates, [slowest, fastest], finite, wants_jammed)? {
            return Ok(None);
        }
        if wants_jammed {
            if self.rule.rates.get(1) == Some(&Rate::Infinitesimal) {
                rates[1] = slowest * self.question.stand_in;
                if !self.integrate(&rates, [rates[1]; 2], &[], true)? {
                    return Ok(None);
                }
            }
            self.record(1)?;
            self.solution.jammed = self.jammed_words();
        }
        Ok(Some(self.solution))
    }

    /// Whether it came to the end in time. The moves that start it have rates between the two given.
    fn integrate(
        &mut self,
        rates: &[f64],
        [slowest, fastest]: [f64; 2],
        mut times: &[f64],
        until_jammed: bool,
    ) -> Result<bool> {
        let tolerance = self.question.tolerance;
        // A front from the rarest of seeds can still change everything, so nothing may be left.
        let seeds = self
            .question
            .start
            .into_iter()
            .filter(|&chance| chance > 0.0);
        let at_rest =
            1e-18 * slowest * (slowest / fastest * seeds.product::<f64>().powi(4)).max(1e-70);
        let (mut now, mut step) = (0.0, 2.0 / fastest / self.graph.length as f64);
        let mut most_growth = 3.0;
        loop {
            let reached = times.partition_point(|&time| time <= now);
            self.record(reached)?;
            times = &times[reached..];
            if times.is_empty() && !until_jammed {
                return Ok(true);
            }
            let mut within = times.partition_point(|&time| time <= now + step);
            let mut end = now + step;
            if (1..=MAX_STOPS).contains(&within) {
                (end, within) = (times[0], 0);
            }
            let length = end - now;
            let attempts = Vec::from_iter(rates.iter().map(|rate| rate * length));
            let attempt = self.stepper.attempt(&attempts, tolerance, self.control)?;
            self.solution.seconds += (attempt.sweeps + 1) as f64 * self.stepper.sweep_seconds();
            self.solution.sweeps += attempt.sweeps;
            if self.solution.seconds > self.question.seconds
                || self.solution.sweeps > self.question.sweeps
            {
                return Ok(false);
            }
            let mut error = attempt.error;
            if error <= tolerance && within > 0 {
                error = error.max(self.interpolate(&times[..within], now, length)?);
            }
            let growth = 0.85 * (tolerance / error).powf(1.0 / 13.0);
            if error > tolerance {
                (step, most_growth) = (length * growth.max(0.25), 1.0);
                continue;
            }
            self.stepper.accept();
            self.solution.error += error + tolerance.min(attempt.flow);
            (now, times) = (end, &times[within..]);
            let was_cut_short = length < 0.99 * step;
            if !was_cut_short && attempt.flow <= at_rest * length {
                self.record(times.len())?;
                return Ok(true);
            }
            step = match attempt.flow < 100.0 * tolerance && most_growth >= 3.0 {
                true => (30.0 * length).max(step),
                false if was_cut_short => step,
                false => length * growth.min(most_growth),
            };
            most_growth = (most_growth * 1.3).min(3.0);
        }
    }

    fn probabilities(&mut self) -> Result<Vec<Stages>> {
        self.solution.seconds += self.patterns.seconds();
        self.patterns
            .probabilities(&self.stepper.stages, self.control)
    }

    /// Notes the present probabilities for so many times.
    fn record(&mut self, times: usize) -> Result<()> {
        if times > 0 && !self.question.patterns.is_empty() {
            self.stepper.hold();
            let values = Vec::from_iter(self.probabilities()?.iter().map(Stages::last));
            self.solution.values.extend(values.repeat(times));
        }
        Ok(())
    }

    /// Returns the error of interpolating the last attempt, and notes the values if that is small.
    fn interpolate(&mut self, times: &[f64], now: f64, length: f64) -> Result<f64> {
        let during = self.probabilities()?;
        let start = Vec::from_iter(
            self.stepper
                .start
                .iter()
                .map(|&value| Stages::constant(value)),
        );
        self.solution.seconds += self.patterns.seconds();
        let start = self.patterns.probabilities(&start, self.control)?;
        let curves = || start.iter().map(Stages::last).zip(&during);
        let last_terms = curves().map(|(start, &stages)| RADAU.last_term(start, stages));
        let error = last_terms.fold(0.0, f64::max) / 4.0;
        if error <= self.question.tolerance {
            for time in times {
                let at = |(start, stages)| RADAU.interpolate(start, stages, (time - now) / length);
                self.solution.values.extend(curves().map(at));
            }
        }
        Ok(error)
    }

    fn jammed_words(&self) -> Vec<Edge> {
        let graph = self.graph;
        let is_jammed = |word| {
            let is_stuck = |each: &BitMove| {
                (0..=graph.length - each.span).all(|offset| each.class(word >> offset) == 0)
            };
            self.rule.moves.iter().all(is_stuck)
        };
        let words = graph.words.iter().zip(&graph.ends).zip(&self.stepper.start);
        words
            .filter(|&((&word, _), &weight)| weight != 0.0 && is_jammed(word))
            .map(|((&word, &ends), weight)| Edge {
                ends,
                is_empty: !graph.ends_in_house(word),
                weight: weight.abs(),
            })
            .collect()
    }
}
