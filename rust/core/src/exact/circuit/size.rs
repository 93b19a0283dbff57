//! How large a circuit will be, and so what it costs, before it is built.

use std::collections::BTreeMap;

use dashu::base::BitTest;

use super::components::Components;
use super::denominators::denominators;
use super::graph::Circuit;
use super::voids::{longest_void, voids_of};
use super::window::{MAX_LENGTH, WindowBoard};
use crate::exact::cost::{Cost, factorial_bits};
use crate::exact::{Problem, Start};
use crate::rules::{Boundary, VoidRule, WindowRule};
use crate::{Control, Result, require};

/// Systems up to this many terms are built to see how fast the circuit grows.
const PROBE_TERMS: usize = 6_000;

#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub nodes: f64,
    pub terms: f64,
    /// Multiplications of two nodes' values.
    pub products: f64,
    /// Of the common denominator.
    pub bits: f64,
    /// The number of values that `N` can take.
    pub span: f64,
}

impl Size {
    pub fn building(&self) -> Cost {
        Cost {
            seconds: 2.5e-7 * self.terms + 1e-6 * self.nodes,
            bytes: 32.0 * self.terms + 200.0 * self.nodes,
        }
    }

    /// One evaluation, with this many word multiplications for each product.
    pub fn pass_seconds(&self, multiplications: f64) -> f64 {
        let reductions = self.nodes * (20.0 + 4.0 * multiplications);
        1e-9 * (0.55 * self.products * multiplications + 4.0 * self.terms + reductions)
    }

    pub fn of_voids(rule: &VoidRule, problem: &Problem, longest: usize) -> Self {
        let mut size = Self::of_families(rule, problem, longest_void(problem, longest));
        if let Start::Word(configuration) = &problem.start {
            (size.bits, size.span) = (0.0, 0.0);
            let mut copies = BTreeMap::new();
            for (sites, _) in voids_of(configuration, problem.boundary) {
                *copies.entry(sites.len()).or_insert(0.0) += 1.0;
            }
            for (sites, copies) in copies {
                let void = Self::of_families(rule, problem, sites);
                size.nodes += copies;
                size.terms += copies;
                size.bits += copies * void.bits;
                size.span += copies * void.span;
            }
        }
        size
    }

    /// The voids of every size up to `longest`.
    pub fn of_families(rule: &VoidRule, problem: &Problem, longest: usize) -> Self {
        let sites = longest as f64;
        let active = (sites - rule.smallest as f64 + 2.0).max(1.0);
        let is_open = problem.boundary == Boundary::Open;
        let (mut families, mut runs) = if is_open { (2.0, 3.0) } else { (1.0, 1.0) };
        // Unless the total rates are consecutive integers, they share few factors.
        let awkwardness = 0.6 * (rule.height() + rule.height().min(1.0));
        let mut bits = factorial_bits(active) + active * awkwardness * (1.0 + active.ln());
        let mut span = if rule.smallest > rule.footprint {
            sites
        } else {
            sites / 2.0
        };
        if let Start::Random(p) = &problem.start {
            (families, runs, span) = (families + 3.0, runs + 2.0, sites);
            bits += sites * p.denominator().bit_len() as f64;
        }
        Self {
            nodes: families * sites,
            terms: families * sites * (4.0 + sites / 4096.0),
            products: runs * sites * sites / 4.0,
            bits,
            span,
        }
    }

    pub fn of_intervals(rule: &VoidRule, problem: &Problem, configuration: &[bool]) -> Self {
        let houses = configuration.iter().filter(|&&site| site).count() as f64;
        let copies = match (problem.boundary, &problem.start) {
            (Boundary::Ring, _) => 5.0,
            _ => 1.0,
        };
        let terms = copies * houses.powi(3) / 6.0 + configuration.len() as f64;
        Self {
            nodes: copies * houses * houses / 2.0,
            terms,
            products: terms,
            ..Self::of_families(rule, problem, configuration.len())
        }
    }

    /// Builds the first few sites of the system, and extrapolates the growth geometrically.
    pub fn of_components(
        rule: &WindowRule,
        problem: &Problem,
        length: usize,
        target: Option<&[bool]>,
    ) -> Result<Self> {
        require!(
            length <= MAX_LENGTH,
            "length must be at most {MAX_LENGTH} for a rule whose voids are not independent, and \
             for most such rules below 40, got {length}; simulate takes any length"
        );
        let control = &Control::default();
        // A ring cannot be shorter than the window, and a segment grows alike.
        let mut probe = problem.clone();
        let is_wide_ring = problem.boundary == Boundary::Ring && rule.width() > 8;
        if is_wide_ring {
            probe.boundary = Boundary::Open;
        }
        let shortest = if probe.boundary == Boundary::Ring {
            rule.width()
        } else {
            1
        };
        let choices = |sites: usize| {
            let may_fill = |&site: &usize| {
                target.is_none_or(|configuration| configuration[site])
                    && !matches!(&problem.start, Start::Word(configuration) if configuration[site])
            };
            (0..sites).filter(may_fill).count().max(1) as f64
        };
        let mut components = Components::new(
            WindowBoard::new(rule),
            Circuit::default(),
            usize::MAX,
            control,
        );
        let mut measured = Vec::new();
        // A uniform system that is still small at 24 sites grows slowly, so it is safe to stride.
        let is_uniform = target.is_none() && !matches!(problem.start, Start::Word(_));
        let next = |&sites: &usize| {
            let stride = if is_uniform && sites >= 24 {
                sites / 3
            } else {
                1
            };
            (sites < length).then(|| length.min(sites + stride))
        };
        for sites in std::iter::successors(Some(shortest.min(length)), next) {
            components = components.restarted();
            components.add_root(&probe, sites, target)?;
            let work = components.work();
            measured.push((choices(sites), work as f64));
            if work > PROBE_TERMS || sites == length {
                let &(before, earlier) = &measured[measured.len().saturating_sub(4)];
                let growth = (work as f64 / earlier).powf(1.0 / (choices(sites) - before).max(1.0));
                let factor = growth
                    .clamp(1.0, 2.15)
                    .powf(choices(length) - choices(sites));
                let bits = denominators(&components.circuit, control)?[0]
                    .value
                    .bit_len() as f64;
                return Ok(Self {
                    nodes: components.circuit.nodes() as f64 * factor,
                    terms: work as f64 * factor,
                    products: work as f64 * factor,
                    bits: bits * (choices(length) / choices(sites)).powi(2),
                    span: length as f64 / 3.0,
                });
            }
        }
        Ok(Self::default())
    }
}
