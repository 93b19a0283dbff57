//! The master equation of any rule, cut into components that can no longer affect each other.
//!
//! A site that can never fill stays empty, which may hide the sites on one side of it from those
//! on the other. Where a rule never cuts, this is the plain master equation up to symmetry.

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use super::graph::{Circuit, Node, ONE, Term, Weight, ZERO, chances};
use super::sites::{Component, SiteSet};
use crate::rules::Rate;
use crate::{Control, Result, require};

/// A rule in its geometry.
pub trait Board {
    type Sites: SiteSet;
    /// Which sites can still change which rates.
    type Influences: Clone;

    /// The first is zero.
    fn rates(&self) -> &[Rate];

    /// Removes the sites that can never fill from the live ones.
    fn settle(&mut self, state: &mut Component<Self::Sites>) -> Self::Influences;

    /// The same, for a state that was settled until `built` filled.
    fn resettle(
        &mut self,
        state: &mut Component<Self::Sites>,
        built: Self::Sites,
        influences: &mut Self::Influences,
    );

    /// The index of the rate, and the sites, of each move that is possible now.
    fn moves(
        &self,
        state: Component<Self::Sites>,
        influences: &Self::Influences,
    ) -> Vec<(u32, Self::Sites)>;

    /// The independent components of a settled state.
    fn split(
        &self,
        state: Component<Self::Sites>,
        influences: &Self::Influences,
    ) -> Vec<Component<Self::Sites>>;

    /// The form that a component shares with its images under symmetry.
    fn canonical(&self, component: Component<Self::Sites>) -> Component<Self::Sites>;
}

pub struct Components<'a, B: Board> {
    pub board: B,
    pub circuit: Circuit,
    /// If set, each set of sites that stays empty gets a node of its own, and is listed here.
    pub empty_sets: Option<FxHashMap<B::Sites, Node>>,
    control: &'a Control,
    /// Building fails past this many transitions.
    budget: usize,
    work: usize,
    has_target: bool,
    nodes: FxHashMap<Component<B::Sites>, Node>,
    powers: FxHashMap<u32, Node>,
    products: FxHashMap<(Node, Node), Node>,
    /// From the sorted rate classes of a component's moves, to the weight of each move.
    weights: FxHashMap<Vec<u32>, Vec<Weight>>,
}

impl<'a, B: Board> Components<'a, B> {
    /// Adds to `circuit`.
    pub fn new(board: B, circuit: Circuit, budget: usize, control: &'a Control) -> Self {
        Self {
            board,
            circuit,
            empty_sets: None,
            control,
            budget,
            work: 0,
            has_target: false,
            nodes: FxHashMap::default(),
            powers: FxHashMap::from_iter([(0, ONE)]),
            products: FxHashMap::default(),
            weights: FxHashMap::default(),
        }
    }

    /// Forgets the circuit, but not what is known of the rule.
    pub fn restarted(self) -> Self {
        Self::new(self.board, Circuit::default(), self.budget, self.control)
    }

    /// For a board whose geometry has changed.
    pub fn forget_components(&mut self) {
        self.nodes.clear();
    }

    /// The number of transitions examined.
    pub fn work(&self) -> usize {
        self.work
    }

    /// The node of a whole system, in which each live site starts occupied with the chance
    /// `seeding`. With `has_target`, only histories that fill just the wanted sites count.
    pub fn root(
        &mut self,
        whole: Component<B::Sites>,
        seeding: Option<&RBig>,
        has_target: bool,
    ) -> Result<Node> {
        self.has_target = has_target;
        let (p, sites) = (
            seeding.cloned().unwrap_or_default(),
            whole.live.count() as usize,
        );
        let allowed = if has_target { whole.wanted } else { whole.live };
        let seeds = Vec::from_iter(allowed.members().filter(|_| seeding.is_some()));
        let chance = |n: usize| p.pow(n as _) * (RBig::ONE - &p).pow((sites - n) as _);
        let weights = Vec::from_iter((0..=seeds.len()).map(|n| self.circuit.weight(chance(n))));
        let mut terms = Vec::new();
        // The budget ends this loop long before 2^63.
        for subset in 0..1u64 << seeds.len().min(63) {
            let mut state = whole.with(SiteSet::of(subset.members().map(|index| seeds[index])));
            let (vacant, weight) = (state.live, weights[subset.count() as usize]);
            let influences = self.board.settle(&mut state);
            terms.extend(self.term(weight, vacant, state, &influences)?);
        }
        Ok(self.circuit.sum(terms))
    }

    /// A settled state as the product of its independent components and of the other `vacant`
    /// sites. `None` if it has missed the target.
    fn term(
        &mut self,
        weight: Weight,
        vacant: B::Sites,
        state: Component<B::Sites>,
        influences: &B::Influences,
    ) -> Result<Option<Term>> {
        self.work += 1;
        require!(
            self.work <= self.budget,
            "this system has more than {} transitions, which is the limit; use a smaller length, \
             or simulate",
            self.budget
        );
        self.control.check()?;
        if (state.wanted & !state.live).any() {
            return Ok(None);
        }
        let (mut left, mut right) = (ONE, self.empties(vacant & !state.live));
        for component in self.board.split(state, influences) {
            left = match (left, right) {
                (ONE, _) => right,
                _ => *(self.products.entry((left, right)))
                    .or_insert_with(|| self.circuit.product(left, right)),
            };
            right = self.node(self.board.canonical(component))?;
        }
        Ok((left != ZERO && right != ZERO).then_some(Term::product(weight, left, right)))
    }

    fn empties(&mut self, sites: B::Sites) -> Node {
        let count = sites.count();
        let new = || self.circuit.empties(count as usize);
        match &mut self.empty_sets {
            Some(sets) if count > 0 => *sets.entry(sites).or_insert_with(new),
            _ => *self.powers.entry(count).or_insert_with(new),
        }
    }

    fn node(&mut self, key: Component<B::Sites>) -> Result<Node> {
        if let Some(&node) = self.nodes.get(&key) {
            return Ok(node);
        }
        let mut state = key;
        let influences = self.board.settle(&mut state);
        let mut moves = self.board.moves(state, &influences);
        moves.sort_unstable_by_key(|&(class, _)| class);
        let weights = self.weights_of(moves.iter().map(|&(class, _)| class).collect());
        let (mut terms, mut changed) = (Vec::with_capacity(moves.len()), influences.clone());
        for (&(_, built), weight) in moves.iter().zip(weights) {
            let is_allowed = !self.has_target || !(built & !key.wanted).any();
            if is_allowed && !self.circuit.weights[weight as usize].is_zero() {
                let mut after = state.with(built);
                changed.clone_from(&influences);
                self.board.resettle(&mut after, built, &mut changed);
                terms.extend(self.term(weight, key.live & !built, after, &changed)?);
            }
        }
        let node = if moves.is_empty() && !key.wanted.any() {
            self.empties(key.live)
        } else if terms.is_empty() {
            ZERO
        } else {
            self.circuit.sum(terms)
        };
        self.nodes.insert(key, node);
        Ok(node)
    }

    fn weights_of(&mut self, classes: Vec<u32>) -> Vec<Weight> {
        let weights = self.weights.entry(classes).or_insert_with_key(|classes| {
            let runs = Vec::from_iter(classes.chunk_by(|a, b| a == b));
            let rates = (runs.iter()).map(|run| (&self.board.rates()[run[0] as usize], run.len()));
            let chances = chances(&Vec::from_iter(rates)).into_iter().zip(runs);
            let weights = chances.map(|(chance, run)| vec![self.circuit.weight(chance); run.len()]);
            weights.flatten().collect()
        });
        weights.clone()
    }
}
