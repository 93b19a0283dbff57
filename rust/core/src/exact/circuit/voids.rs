//! The circuit of a rule with independent voids: one node for each size of void.

use std::ops::Range;

use dashu::base::BitTest;
use dashu::rational::RBig;

use super::graph::{Circuit, Node, ONE, Term, chances};
use crate::exact::{Problem, Start};
use crate::rules::{Boundary, VoidRule};
use crate::{Control, Result};

/// Whether there is a house at the left and at the right end of a void.
pub type Walls = [bool; 2];
pub const CLOSED: Walls = [true, true];

impl VoidRule {
    /// Whether anything happens on an empty ring.
    pub(super) fn nucleates(&self) -> bool {
        !self.rates[0][0].is_zero()
    }

    /// The size in bits of the ratio of a void's rate at its ends to that inside.
    pub(super) fn height(&self) -> f64 {
        let [[inside, last], [first, _]] = &self.rates;
        let chance = chances(&[(inside, 1), (last, 1), (first, 1)]).swap_remove(0);
        chance.denominator().bit_len().saturating_sub(2) as f64
    }

    /// The possible first moves, as ranges of positions with the chance of each position.
    pub(super) fn moves(&self, size: usize, walls: Walls) -> Vec<(Range<usize>, RBig)> {
        if size < self.footprint || (walls == CLOSED && size < self.smallest) {
            return Vec::new();
        }
        let last = size - self.footprint;
        let [left, right] = walls.map(usize::from);
        let runs = match last {
            0 => vec![(0..1, &self.rates[left][right])],
            _ => vec![
                (0..1, &self.rates[left][0]),
                (1..last, &self.rates[0][0]),
                (last..last + 1, &self.rates[0][right]),
            ],
        };
        let counts = Vec::from_iter(runs.iter().map(|(range, rate)| (*rate, range.len())));
        let moves = runs.into_iter().map(|run| run.0).zip(chances(&counts));
        moves.filter(|(_, chance)| !chance.is_zero()).collect()
    }

    /// The circuit with one root for each length.
    pub(super) fn circuit(
        &self,
        problem: &Problem,
        lengths: &[usize],
        control: &Control,
    ) -> Result<Circuit> {
        let mut builder = Builder {
            rule: self,
            circuit: Circuit::default(),
            control,
            longest: longest_void(problem, lengths[lengths.len() - 1]),
            families: [[ONE; 2]; 2],
        };
        builder.add_families(problem.boundary == Boundary::Open)?;
        builder.circuit.roots = match &problem.start {
            Start::Empty => {
                let root = |&length: &usize| builder.empty_system(length, problem.boundary);
                lengths.iter().map(root).collect()
            }
            Start::Word(configuration) => {
                vec![builder.configuration(configuration, problem.boundary)?]
            }
            Start::Random(p) => builder.random(p, lengths, problem.boundary)?,
        };
        Ok(builder.circuit)
    }
}

/// The voids of a configuration. On a ring one may run past the end, and without a house it has no ends.
pub fn voids_of(configuration: &[bool], boundary: Boundary) -> Vec<(Range<usize>, Walls)> {
    let houses = Vec::from_iter((0..configuration.len()).filter(|&site| configuration[site]));
    let inner = houses.windows(2).map(|pair| (pair[0] + 1..pair[1], CLOSED));
    let mut voids: Vec<_> = inner.collect();
    let wall = boundary == Boundary::Closed;
    match (houses.first(), houses.last()) {
        (Some(&first), Some(&last)) if boundary == Boundary::Ring => {
            voids.push((last + 1..first + configuration.len(), CLOSED));
        }
        (Some(&first), Some(&last)) => {
            voids.extend([
                (0..first, [wall, true]),
                (last + 1..configuration.len(), [true, wall]),
            ]);
        }
        _ => voids.push((0..configuration.len(), [wall; 2])),
    }
    voids
}

/// The longest void that a system of this length can start with.
pub fn longest_void(problem: &Problem, length: usize) -> usize {
    let Start::Word(configuration) = &problem.start else {
        return length;
    };
    let voids = voids_of(configuration, problem.boundary).into_iter();
    voids.map(|(sites, _)| sites.len()).max().unwrap_or(0)
}

struct Builder<'a> {
    rule: &'a VoidRule,
    circuit: Circuit,
    control: &'a Control,
    longest: usize,
    /// By walls, the node of the void of size 0. Those of larger voids follow it.
    families: [[Node; 2]; 2],
}

impl Builder<'_> {
    /// Adds consecutive nodes for the sizes 0 to `longest`, and returns the first.
    fn sequence(&mut self, mut node: impl FnMut(&mut Self, usize) -> Node) -> Result<Node> {
        let first = self.circuit.nodes() as Node;
        for size in 0..=self.longest {
            self.control.check()?;
            node(self, size);
        }
        Ok(first)
    }

    fn add_families(&mut self, open: bool) -> Result<()> {
        let is_symmetric = self.rule.rates[0][1] == self.rule.rates[1][0];
        for walls in [CLOSED, [true, false], [false, true]] {
            let [left, right] = walls.map(usize::from);
            if walls == [false, true] && is_symmetric {
                self.families[0][1] = self.families[1][0];
            } else if walls == CLOSED || open {
                self.families[left][right] = self.circuit.nodes() as Node;
                self.sequence(|builder, size| builder.new_void(size, walls))?;
            }
        }
        Ok(())
    }

    fn known_void(&self, size: usize, walls: Walls) -> Node {
        self.families[usize::from(walls[0])][usize::from(walls[1])] + size as Node
    }

    fn new_void(&mut self, size: usize, walls: Walls) -> Node {
        let mut terms = Vec::new();
        for (positions, chance) in self.rule.moves(size, walls) {
            let beyond = size - self.rule.footprint - positions.start;
            let left = self.known_void(positions.start, [walls[0], true]);
            let right = self.known_void(beyond, [true, walls[1]]);
            terms.extend((self.circuit).convolution(chance, left, right, positions.len()));
        }
        match terms.is_empty() {
            true => self.circuit.empties(size),
            false => self.circuit.sum(terms),
        }
    }

    fn empty_system(&mut self, length: usize, boundary: Boundary) -> Node {
        match boundary {
            Boundary::Closed => self.known_void(length, CLOSED),
            Boundary::Open => self.new_void(length, [false; 2]),
            Boundary::Ring if self.rule.nucleates() => {
                self.known_void(length - self.rule.footprint, CLOSED)
            }
            Boundary::Ring => self.circuit.empties(length),
        }
    }

    fn configuration(&mut self, configuration: &[bool], boundary: Boundary) -> Result<Node> {
        if !configuration.contains(&true) {
            return Ok(self.empty_system(configuration.len(), boundary));
        }
        let mut voids = voids_of(configuration, boundary).into_iter();
        voids.try_fold(ONE, |so_far, (sites, walls)| {
            self.control.check()?;
            let void = self.known_void(sites.len(), walls);
            Ok(self.circuit.product(so_far, void))
        })
    }

    /// A random start is a chain of blocks, each a void and the house to its right.
    fn random(&mut self, p: &RBig, lengths: &[usize], boundary: Boundary) -> Result<Vec<Node>> {
        let vacant = |size: usize| (RBig::ONE - p).pow(size as _);
        let weighted = |builder: &mut Self, walls: Walls, factor: fn(usize) -> usize| {
            builder.sequence(|builder, size| {
                let weight = builder
                    .circuit
                    .weight(vacant(size) * RBig::from(factor(size)));
                let void = builder.known_void(size, walls);
                builder.circuit.sum([Term::product(weight, void, ONE)])
            })
        };
        // Two parts with `size` sites in all, of which one is the house between them.
        let joined = |builder: &mut Self, left: Node, right: Node, size: usize| match size {
            0 => Vec::new(),
            _ => (builder.circuit).convolution(p.clone(), left, right + size as Node - 1, size),
        };
        let inner = weighted(self, CLOSED, |_| 1)?;
        // `chain` starts at a house and ends at the right end, or on a ring after a house.
        let (first, last) = match boundary {
            Boundary::Closed => (inner, Some(inner)),
            Boundary::Open => {
                let first = weighted(self, [false, true], |_| 1)?;
                (first, Some(weighted(self, [true, false], |_| 1)?))
            }
            // Any site of the first block can be site 0.
            Boundary::Ring => (weighted(self, CLOSED, |size| size + 1)?, None),
        };
        let chain = self.circuit.nodes() as Node;
        self.sequence(|builder, size| {
            let mut terms = joined(builder, inner, chain, size);
            let no_house = last
                .map(|last| last + size as Node)
                .or((size == 0).then_some(ONE));
            terms.extend(no_house.map(|node| Term::product(0, node, ONE)));
            builder.circuit.sum(terms)
        })?;
        let root = |&length: &usize| {
            let mut terms = joined(self, first, chain, length);
            let empty = self.empty_system(length, boundary);
            terms.push(Term::product(
                self.circuit.weight(vacant(length)),
                empty,
                ONE,
            ));
            self.circuit.sum(terms)
        };
        Ok(lengths.iter().map(root).collect())
    }
}
