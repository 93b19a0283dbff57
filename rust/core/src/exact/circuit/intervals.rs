//! The chance of one final configuration when voids are independent: only its houses may be built, and
//! each void that can arise is an interval between two of them.

use std::ops::Range;

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use super::graph::{Circuit, Node, ONE, Term, Weight, ZERO};
use super::voids::{CLOSED, Walls, voids_of};
use crate::exact::{Problem, Start};
use crate::rules::{Boundary, VoidRule};
use crate::{Control, Result};

pub fn circuit(
    rule: &VoidRule,
    problem: &Problem,
    configuration: &[bool],
    control: &Control,
) -> Result<Circuit> {
    let mut builder = Builder {
        rule,
        configuration,
        boundary: problem.boundary,
        control,
        circuit: Circuit::default(),
        voids: FxHashMap::default(),
        seeded: FxHashMap::default(),
    };
    let root = match &problem.start {
        Start::Word(start) if start.contains(&true) => builder.given(start)?,
        Start::Random(p) => builder.random(p)?,
        _ => builder.empty_system()?,
    };
    builder.circuit.roots.push(root);
    Ok(builder.circuit)
}

/// On a ring, positions run on past the end of the configuration.
struct Builder<'a> {
    rule: &'a VoidRule,
    configuration: &'a [bool],
    boundary: Boundary,
    control: &'a Control,
    circuit: Circuit,
    voids: FxHashMap<Range<usize>, Node>,
    seeded: FxHashMap<Range<usize>, Node>,
}

impl Builder<'_> {
    fn all_are(&self, occupied: bool, mut sites: Range<usize>) -> bool {
        sites.all(|site| self.configuration[site % self.configuration.len()] == occupied)
    }

    fn walls(&self, sites: &Range<usize>) -> Walls {
        match self.boundary {
            Boundary::Open => [sites.start > 0, sites.end < self.configuration.len()],
            _ => CLOSED,
        }
    }

    fn sum(&mut self, mut terms: Vec<Term>) -> Node {
        terms.retain(|term| term.left != ZERO && term.right != ZERO);
        match terms.is_empty() {
            true => ZERO,
            false => self.circuit.sum(terms),
        }
    }

    /// The chance that these sites, now a void, end as in the configuration.
    fn void(&mut self, sites: Range<usize>) -> Result<Node> {
        if let Some(&node) = self.voids.get(&sites) {
            return Ok(node);
        }
        self.control.check()?;
        let moves = self.rule.moves(sites.len(), self.walls(&sites));
        let is_final = moves.is_empty() && self.all_are(false, sites.clone());
        let mut terms = Vec::new();
        for (positions, chance) in moves {
            let weight = self.circuit.weight(chance);
            for first in positions.map(|position| sites.start + position) {
                let end = first + self.rule.footprint;
                if self.all_are(true, first..end) {
                    let left = self.void(sites.start..first)?;
                    terms.push(Term::product(weight, left, self.void(end..sites.end)?));
                }
            }
        }
        let node = if is_final { ONE } else { self.sum(terms) };
        self.voids.insert(sites, node);
        Ok(node)
    }

    fn empty_system(&mut self) -> Result<Node> {
        let (length, footprint) = (self.configuration.len(), self.rule.footprint);
        if self.boundary != Boundary::Ring {
            return self.void(0..length);
        }
        if !self.rule.nucleates() {
            return Ok(if self.configuration.contains(&true) {
                ZERO
            } else {
                ONE
            });
        }
        let weight = self.circuit.weight(RBig::ONE / RBig::from(length));
        let mut terms = Vec::new();
        for first in 0..length {
            if self.all_are(true, first..first + footprint) {
                let rest = self.void(first + footprint..first + length)?;
                terms.push(Term::product(weight, rest, ONE));
            }
        }
        Ok(self.sum(terms))
    }

    fn given(&mut self, start: &[bool]) -> Result<Node> {
        if start
            .iter()
            .zip(self.configuration)
            .any(|(before, after)| before > after)
        {
            return Ok(ZERO);
        }
        let mut node = ONE;
        for (sites, _) in voids_of(start, self.boundary) {
            let void = self.void(sites)?;
            node = self.circuit.product(node, void);
        }
        Ok(node)
    }

    /// The weight of `vacant` empty sites and then `houses` occupied ones, at the start.
    fn seeds(&mut self, p: &RBig, vacant: usize, houses: usize) -> Weight {
        let chance = (RBig::ONE - p).pow(vacant as _) * p.pow(houses as _);
        self.circuit.weight(chance)
    }

    fn random(&mut self, p: &RBig) -> Result<Node> {
        let length = self.configuration.len();
        if self.boundary != Boundary::Ring {
            return self.seeded(p, 0..length);
        }
        let none = self.seeds(p, length, 0);
        let mut terms = vec![Term::product(none, self.empty_system()?, ONE)];
        for first in (0..length).filter(|&site| self.configuration[site]) {
            let rest = self.seeded(p, first + 1..first + length)?;
            terms.push(Term::product(self.seeds(p, first, 1), rest, ONE));
        }
        Ok(self.sum(terms))
    }

    /// Like [`Self::void`], but the sites before the end of the configuration may start occupied.
    fn seeded(&mut self, p: &RBig, sites: Range<usize>) -> Result<Node> {
        if let Some(&node) = self.seeded.get(&sites) {
            return Ok(node);
        }
        let undecided = sites.start..sites.end.min(self.configuration.len());
        let none = self.seeds(p, undecided.len(), 0);
        let mut terms = vec![Term::product(none, self.void(sites.clone())?, ONE)];
        for first in undecided.filter(|&site| self.configuration[site]) {
            self.control.check()?;
            let weight = self.seeds(p, first - sites.start, 1);
            let left = self.void(sites.start..first)?;
            let right = self.seeded(p, first + 1..sites.end)?;
            terms.push(Term::product(weight, left, right));
        }
        let node = self.sum(terms);
        self.seeded.insert(sites, node);
        Ok(node)
    }
}
