//! The master equation of any window rule, cut into components that can no longer affect each other.
//!
//! A site that can never fill stays empty, which may hide the sites on one side of it from those
//! on the other. Where a rule never cuts, this is the plain master equation up to symmetry.

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use super::graph::{Circuit, Node, ONE, Term, Weight, ZERO, chances};
use super::influences::InfluenceCache;
use super::symmetry::{Component, FIRST, Sites, Symmetry, members, sites_of};
use crate::exact::{Problem, Start};
use crate::rules::{Boundary, WindowRule};
use crate::{Control, Result, require};

/// For each live site, the window of live sites that can still change its rate.
type Influences = [u32; Sites::BITS as usize];

pub struct Components<'a> {
    rule: &'a WindowRule,
    control: &'a Control,
    influence_cache: InfluenceCache<'a>,
    symmetry: Symmetry,
    /// Building fails past this many transitions.
    budget: usize,
    work: usize,
    pub circuit: Circuit,
    has_target: bool,
    nodes: FxHashMap<Component, Node>,
    powers: FxHashMap<u32, Node>,
    products: FxHashMap<(Node, Node), Node>,
    /// From the sorted rate classes of a component's moves, to the weight of each move.
    weights: FxHashMap<Vec<u32>, Vec<Weight>>,
}

impl<'a> Components<'a> {
    pub fn new(rule: &'a WindowRule, budget: usize, control: &'a Control) -> Self {
        Self {
            rule,
            control,
            influence_cache: InfluenceCache::new(rule),
            symmetry: Symmetry::new(rule),
            budget,
            work: 0,
            circuit: Circuit::default(),
            has_target: false,
            nodes: FxHashMap::default(),
            powers: FxHashMap::from_iter([(0, ONE)]),
            products: FxHashMap::default(),
            weights: FxHashMap::default(),
        }
    }

    /// Forgets the circuit, but not what is known of the rule.
    pub fn restart(&mut self) {
        self.circuit = Circuit::default();
        self.nodes.clear();
        self.powers.retain(|_, node| *node == ONE);
        self.products.clear();
        self.weights.clear();
        self.work = 0;
    }

    /// The number of transitions examined.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Adds the root for the first `length` sites of `system`, counting only histories that end
    /// in `target` if there is one.
    pub fn add_root(
        &mut self,
        problem: &Problem,
        length: usize,
        target: Option<&[bool]>,
    ) -> Result<()> {
        if problem.boundary == Boundary::Ring {
            self.nodes.clear();
            self.symmetry.ring = Some(length);
        }
        self.has_target = target.is_some();
        let all = Symmetry::all(length);
        let wanted = target.map_or(0, sites_of) & all;
        let allowed = if self.has_target { wanted } else { all };
        let walls = match problem.boundary {
            Boundary::Closed => 1 << (FIRST - 1) | 1 << (FIRST + length),
            _ => 0,
        };
        let mut terms = Vec::new();
        let mut add_start = |this: &mut Self, houses: Sites, weight: Weight| -> Result<()> {
            let whole = Component {
                live: all & !houses,
                houses: houses | walls,
                wanted: wanted & !houses,
            };
            if houses & !allowed == 0 {
                terms.extend(this.term(weight, whole, all, [0; _])?);
            }
            Ok(())
        };
        match &problem.start {
            Start::Empty => add_start(self, 0, 0)?,
            Start::Word(configuration) => add_start(self, sites_of(configuration) & all, 0)?,
            Start::Random(p) => {
                let chance = |n: usize| p.pow(n as _) * (RBig::ONE - p).pow((length - n) as _);
                let weights = Vec::from_iter((0..=length).map(|n| self.circuit.weight(chance(n))));
                let next = |&houses: &Sites| Some(houses.checked_sub(1)? & allowed);
                for houses in std::iter::successors(Some(allowed), next) {
                    add_start(self, houses, weights[houses.count_ones() as usize])?;
                }
            }
        }
        let root = self.circuit.sum(terms);
        self.circuit.roots.push(root);
        Ok(())
    }

    fn count_transition(&mut self) -> Result<()> {
        self.work += 1;
        require!(
            self.work <= self.budget,
            "this system has more than {} transitions, which is the limit; use a smaller length, \
             or simulate",
            self.budget
        );
        self.control.check()
    }

    /// Finds which of the `stale` sites are dead, and updates the influences on the others.
    fn settle(&mut self, component: &mut Component, mut stale: Sites, influences: &mut Influences) {
        let symmetry = self.symmetry;
        let houses = symmetry.unrolled(component.houses);
        while let Some(site) = members(stale & component.live).next() {
            stale &= !(1 << site);
            let live = symmetry.window(symmetry.unrolled(component.live), site);
            match self.influence_cache.of(symmetry.window(houses, site), live) {
                Some(influence) => influences[site] = influence,
                None => {
                    component.live &= !(1 << site);
                    stale |= symmetry.watchers(1 << site);
                }
            }
        }
    }

    /// A state as the product of its independent components. `None` if it has missed the target.
    fn term(
        &mut self,
        weight: Weight,
        mut state: Component,
        stale: Sites,
        mut influences: Influences,
    ) -> Result<Option<Term>> {
        self.count_transition()?;
        let vacant = state.live;
        self.settle(&mut state, stale, &mut influences);
        if state.wanted & !state.live != 0 {
            return Ok(None);
        }
        let mut groups: Vec<Sites> = Vec::with_capacity(4);
        for site in members(state.live) {
            let mut joined = 1 << site | self.symmetry.placed(influences[site], site);
            groups.retain(|&group| {
                let is_apart = group & joined == 0;
                joined |= if is_apart { 0 } else { group };
                is_apart
            });
            groups.push(joined);
        }
        let (mut left, mut right) = (ONE, self.empties(vacant & !state.live));
        for live in groups {
            left = *(self.products.entry((left, right)))
                .or_insert_with(|| self.circuit.product(left, right));
            right = self.node(self.symmetry.canonical(state, live))?;
        }
        Ok((left != ZERO && right != ZERO).then_some(Term::product(weight, left, right)))
    }

    fn empties(&mut self, sites: Sites) -> Node {
        let count = sites.count_ones();
        *(self.powers.entry(count)).or_insert_with(|| self.circuit.empties(count as usize))
    }

    fn node(&mut self, mut component: Component) -> Result<Node> {
        if let Some(&node) = self.nodes.get(&component) {
            return Ok(node);
        }
        let (key, symmetry) = (component, self.symmetry);
        let mut influences = [0; _];
        self.settle(&mut component, key.live, &mut influences);

        let houses = symmetry.unrolled(component.houses);
        let class = |site| self.rule.classes()[symmetry.window(houses, site) as usize];
        let moves = members(component.live).map(|site| (class(site), site));
        let mut moves = Vec::from_iter(moves.filter(|&(class, _)| class != 0));
        moves.sort_unstable();
        let weights = self.weights_of(moves.iter().map(|&(class, _)| class).collect());
        let mut terms = Vec::with_capacity(moves.len());
        for (&(_, site), weight) in moves.iter().zip(weights) {
            let built: Sites = 1 << site;
            let is_allowed = !self.has_target || component.wanted & built != 0;
            if is_allowed && !self.circuit.weights[weight as usize].is_zero() {
                let after = Component {
                    live: key.live & !built,
                    houses: key.houses | built,
                    wanted: key.wanted & !built,
                };
                let stale = symmetry.watchers(built) | key.live & !component.live;
                terms.extend(self.term(weight, after, stale, influences)?);
            }
        }
        let node = if moves.is_empty() && key.wanted == 0 {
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
            let rates = classes
                .iter()
                .map(|&class| (&self.rule.rates()[class as usize], 1));
            let chances = chances(&Vec::from_iter(rates)).into_iter();
            chances.map(|chance| self.circuit.weight(chance)).collect()
        });
        weights.clone()
    }
}
