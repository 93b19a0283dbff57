//! A recurrence for `E[z^N]`, written down once and then evaluated in several kinds of number.

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use crate::rules::Rate;
use crate::{Control, Result};

/// The index of a node. Nodes refer only to earlier ones.
pub type Node = u32;
/// An index into [`Circuit::weights`].
pub type Weight = u32;

/// The node whose value is 1.
pub const ONE: Node = 0;
/// The node whose value is 0.
pub const ZERO: Node = 1;

// One call of `add_products` gets at most 2^15 pairs, so that sums may be reduced lazily.
const LONGEST_RUN: usize = 1 << 11;
const LARGEST_GROUP: usize = 1 << 4;

/// `weight` times the sum of `node[left + i] * node[right - i]` over `i < count`.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub weight: Weight,
    pub left: Node,
    pub right: Node,
    pub count: u32,
}

impl Term {
    pub fn product(weight: Weight, left: Node, right: Node) -> Self {
        Self {
            weight,
            left,
            right,
            count: 1,
        }
    }
}

#[derive(Clone, Copy)]
enum Definition {
    Empties(u32),
    Sum { start: u32, end: u32 },
}

/// What a node is.
pub enum Gate<'a> {
    /// `z` to this power.
    Empties(u32),
    /// A sum, in which terms of equal weight are adjacent.
    Sum(&'a [Term]),
}

/// A kind of number in which to evaluate a circuit.
pub trait Algebra {
    type Value: Clone;

    fn zero(&self) -> Self::Value;

    /// `z^empties`.
    fn power(&self, empties: u32) -> Self::Value;

    /// Adds `weight` times the sum of the products of the pairs.
    fn add_products<'a>(
        &self,
        sum: &mut Self::Value,
        weight: Weight,
        pairs: impl Iterator<Item = (&'a Self::Value, &'a Self::Value)>,
    ) where
        Self::Value: 'a;
}

/// Sums of products with positive rational weights.
pub struct Circuit {
    pub weights: Vec<RBig>,
    /// The nodes whose values are wanted.
    pub roots: Vec<Node>,
    known_weights: FxHashMap<RBig, Weight>,
    definitions: Vec<Definition>,
    terms: Vec<Term>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self {
            weights: vec![RBig::ONE],
            roots: Vec::new(),
            known_weights: FxHashMap::from_iter([(RBig::ONE, 0)]),
            definitions: vec![Definition::Empties(0), Definition::Sum { start: 0, end: 0 }],
            terms: Vec::new(),
        }
    }
}

impl Circuit {
    pub fn nodes(&self) -> usize {
        self.definitions.len()
    }

    pub fn gates(&self) -> impl DoubleEndedIterator<Item = Gate<'_>> + ExactSizeIterator {
        self.definitions.iter().map(|definition| match *definition {
            Definition::Empties(empties) => Gate::Empties(empties),
            Definition::Sum { start, end } => Gate::Sum(&self.terms[start as usize..end as usize]),
        })
    }

    pub fn weight(&mut self, value: RBig) -> Weight {
        *self.known_weights.entry(value).or_insert_with_key(|value| {
            self.weights.push(value.clone());
            self.weights.len() as Weight - 1
        })
    }

    /// A new node for sites that stay empty.
    pub fn empties(&mut self, empties: usize) -> Node {
        self.define(Definition::Empties(empties as u32))
    }

    /// A new node. Terms of weight zero are left out, since degrees must not count them.
    pub fn sum(&mut self, terms: impl IntoIterator<Item = Term>) -> Node {
        let start = self.terms.len();
        let counts = |term: &Term| !self.weights[term.weight as usize].is_zero();
        self.terms.extend(terms.into_iter().filter(counts));
        self.terms[start..].sort_unstable_by_key(|term| term.weight);
        let (start, end) = (start as u32, self.terms.len() as u32);
        self.define(Definition::Sum { start, end })
    }

    pub fn product(&mut self, left: Node, right: Node) -> Node {
        match (left, right) {
            (ZERO, _) | (_, ZERO) => ZERO,
            (ONE, other) | (other, ONE) => other,
            _ => self.sum([Term::product(0, left, right)]),
        }
    }

    /// The terms of a run of `count` products. One that reads the same backwards is halved.
    pub fn convolution(
        &mut self,
        weight: RBig,
        left: Node,
        right: Node,
        count: usize,
    ) -> Vec<Term> {
        let mut terms = Vec::new();
        let (weight, count) = if count > 1 && left + count as Node - 1 == right {
            if count % 2 == 1 {
                let middle = left.midpoint(right);
                terms.push(Term::product(self.weight(weight.clone()), middle, middle));
            }
            (self.weight(weight * RBig::from(2u8)), count / 2)
        } else {
            (self.weight(weight), count)
        };
        terms.extend((0..count).step_by(LONGEST_RUN).map(|done| Term {
            weight,
            left: left + done as Node,
            right: right - done as Node,
            count: (count - done).min(LONGEST_RUN) as u32,
        }));
        terms
    }

    fn define(&mut self, definition: Definition) -> Node {
        self.definitions.push(definition);
        self.definitions.len() as Node - 1
    }

    /// The values of the roots.
    pub fn evaluate<A: Algebra>(&self, algebra: &A, control: &Control) -> Result<Vec<A::Value>> {
        let mut values: Vec<A::Value> = Vec::with_capacity(self.nodes());
        for gate in self.gates() {
            let value = match gate {
                Gate::Empties(empties) => algebra.power(empties),
                Gate::Sum(terms) => {
                    let mut sum = algebra.zero();
                    let groups = terms.chunk_by(|a, b| a.weight == b.weight);
                    for group in groups.flat_map(|group| group.chunks(LARGEST_GROUP)) {
                        control.check()?;
                        let pairs = group.iter().flat_map(|term| {
                            let (count, end) = (term.count as usize, term.right as usize + 1);
                            let lefts = &values[term.left as usize..][..count];
                            lefts.iter().zip(values[end - count..end].iter().rev())
                        });
                        algebra.add_products(&mut sum, group[0].weight, pairs);
                    }
                    sum
                }
            };
            values.push(value);
        }
        let root = |&node: &Node| values[node as usize].clone();
        Ok(self.roots.iter().map(root).collect())
    }
}

/// Given some moves at each of several rates, the chance that a given one of each comes first.
/// All are zero if nothing can happen.
pub fn chances(moves: &[(&Rate, usize)]) -> Vec<RBig> {
    let is_prompt = |&(rate, count): &(&Rate, usize)| {
        count > 0 && matches!(rate, Rate::Finite(rate) if !rate.is_zero())
    };
    let any_prompt = moves.iter().any(is_prompt);
    let speed = |rate: &Rate| match rate {
        Rate::Finite(rate) => rate.clone(),
        Rate::Infinitesimal => RBig::from(u8::from(!any_prompt)),
    };
    let speeds = moves
        .iter()
        .map(|&(rate, count)| speed(rate) * RBig::from(count));
    let total = speeds.fold(RBig::ZERO, |total, speed| total + speed);
    let chance = |&(rate, count): &(&Rate, usize)| match total.is_zero() || count == 0 {
        true => RBig::ZERO,
        false => speed(rate) / &total,
    };
    moves.iter().map(chance).collect()
}
