//! The circuit of any rule on any geometry: the product of those of its independent parts.

mod board;
mod census;
mod images;

use dashu::base::BitTest;
use dashu::integer::UBig;
use dashu::rational::RBig;

use self::board::NetworkBoard;
use self::census::COUNTLESS;
use super::components::Components;
use super::graph::{Circuit, Node, ONE, ZERO};
use super::residues::Solver;
use super::sites::{SiteSet, Wide};
use super::size::Size;
use super::{MOST_TRANSITIONS, evaluation, means};
use crate::exact::cost::{Cost, SMALLER};
use crate::exact::floats::{Float, Precision};
use crate::exact::network::{Network, Part, orbits};
use crate::exact::{Fraction, Query};
use crate::grid::Grid;
use crate::{Control, Result, require};

/// The samples of the census, which the parts share.
const POPULATION: usize = 160;
/// Parts up to this size need no census.
const SMALL_PART: usize = 8;

/// A system, cut into parts and measured.
pub struct Parts<'a> {
    /// Each with its symmetries.
    parts: Vec<(Part, Vec<Vec<u32>>)>,
    houses: Vec<bool>,
    seeding: Option<&'a RBig>,
    target: Option<&'a [bool]>,
    /// Whether a component may stand for its translates, which loses track of where sites are.
    slides: bool,
    size: Size,
    /// The time that looking at the diagrams adds to building.
    looking_seconds: f64,
}

impl<'a> Parts<'a> {
    /// `houses` stand at the start, and each other site is occupied with the chance `seeding`.
    pub fn new(
        (network, grid): (&Network, Option<&Grid>),
        (houses, seeding): (Vec<bool>, Option<&'a RBig>),
        target: Option<&'a [bool]>,
        slides: bool,
        control: &Control,
    ) -> Result<Self> {
        let parts = network.parts(target);
        let largest = parts.first().map_or(0, |part| part.network.sites.len());
        require!(
            largest <= Wide::CAPACITY,
            "a system may have at most {} sites that act on each other, and unless it is thin about 50; this one \
             has {largest}; {SMALLER}",
            Wide::CAPACITY
        );
        let population = (POPULATION / parts.len().max(1)).max(12);
        let (mut size, mut looking_seconds, mut measured) = (Size::default(), 0.0, Vec::new());
        for part in parts {
            let (network, copies) = (&part.network, part.copies.len() as f64);
            let (sites, moves) = (network.sites.len(), network.placements.len() as f64);
            let symmetries = network.symmetries(grid);
            let is_free = |site: &&u32| target.is_none_or(|target| target[**site as usize]);
            let states = (network.sites.iter().filter(is_free).count() as f64).exp2();
            let [nodes, terms] = if sites <= SMALL_PART || seeding.is_some() {
                let nodes = states / symmetries.len() as f64;
                [nodes, nodes * moves / 4.0 + seeding.map_or(0.0, |_| states)]
            } else if sites <= u64::CAPACITY {
                let board = &mut NetworkBoard::<u64>::new(network, &symmetries, slides);
                census::census(board, target, population, control)?
            } else {
                let board = &mut NetworkBoard::<Wide>::new(network, &symmetries, slides);
                census::census(board, target, population.min(64), control)?
            };
            let own = census::size(
                network,
                [nodes, terms].map(|count| count * (states / nodes).min(1.0)),
            );
            let seed_bits = seeding.map_or(0, |p| sites * p.denominator().bit_len()) as f64;
            size.nodes += own.nodes + copies;
            size.terms += own.terms + copies;
            size.bits += copies * (own.bits + seed_bits);
            size.span += copies * own.span;
            let looks: usize = network.placements.iter().map(|each| each.looks.len()).sum();
            let words = if sites <= u64::CAPACITY { 1.0 } else { 3.0 };
            looking_seconds += own.terms * words * (2e-7 + 5e-9 * moves + 4e-9 * looks as f64);
            require!(
                size.terms < COUNTLESS,
                "this would take over {:.0e} s, and the limit is 300 s; {SMALLER}",
                1e-6 * COUNTLESS
            );
            measured.push((part, symmetries));
        }
        size.products = size.terms;
        Ok(Self {
            parts: measured,
            houses,
            seeding,
            target,
            slides,
            size,
            looking_seconds,
        })
    }

    fn building(&self) -> Cost {
        self.size.building() + Cost::seconds(self.looking_seconds)
    }

    /// Adds one part to `circuit`. Gives its root and, unless it slides, for each of its sites the
    /// nodes that leave it empty.
    fn add_part<S: SiteSet>(
        &self,
        (part, symmetries): &(Part, Vec<Vec<u32>>),
        circuit: &mut Circuit,
        control: &Control,
    ) -> Result<(Node, Vec<Vec<Node>>)> {
        let board = NetworkBoard::<S>::new(&part.network, symmetries, self.slides);
        let whole = board.whole(self.target);
        let mut components =
            Components::new(board, std::mem::take(circuit), MOST_TRANSITIONS, control);
        components.empty_sets = (!self.slides).then(Default::default);
        let root = components.root(whole, self.seeding, self.target.is_some())?;
        let mut leaving_empty = vec![Vec::new(); part.network.sites.len()];
        for (sites, node) in components.empty_sets.into_iter().flatten() {
            sites
                .members()
                .for_each(|site| leaving_empty[site].push(node));
        }
        *circuit = components.circuit;
        Ok((root, leaving_empty))
    }

    fn add(
        &self,
        index: usize,
        circuit: &mut Circuit,
        control: &Control,
    ) -> Result<(Node, Vec<Vec<Node>>)> {
        match &self.parts[index] {
            part if part.0.network.sites.len() <= u64::CAPACITY => {
                self.add_part::<u64>(part, circuit, control)
            }
            part => self.add_part::<Wide>(part, circuit, control),
        }
    }

    fn circuit(&self, control: &Control) -> Result<Circuit> {
        let mut circuit = Circuit::default();
        let mut is_free = vec![false; self.houses.len()];
        let mut root = ONE;
        for (index, (part, _)) in self.parts.iter().enumerate() {
            let node = self.add(index, &mut circuit, control)?.0;
            for copy in &part.copies {
                root = circuit.product(root, node);
                copy.iter().for_each(|&site| is_free[site as usize] = true);
            }
        }
        let fixed = || (0..is_free.len()).filter(|&site| !is_free[site]);
        let empties = circuit.empties(fixed().filter(|&site| !self.houses[site]).count());
        let misses = |target: &[bool]| fixed().any(|site| target[site] != self.houses[site]);
        root = circuit.product(
            root,
            if self.target.is_some_and(misses) {
                ZERO
            } else {
                empties
            },
        );
        circuit.roots.push(root);
        Ok(circuit)
    }

    pub fn cost(&self, query: &Query) -> Cost {
        self.building() + evaluation::cost(self.size, query, 1)
    }

    pub fn solve(&self, query: &Query, control: &Control) -> Result<Vec<Fraction>> {
        Ok(evaluation::answers(&self.circuit(control)?, self.size, query, control)?.concat())
    }

    pub fn mgf_cost(&self, precision: Precision) -> Cost {
        self.building() + evaluation::mgf_cost(self.size, precision)
    }

    pub fn mgf(&self, lambda: &Float, control: &Control) -> Result<Vec<Float>> {
        evaluation::mgf(&self.circuit(control)?, lambda, control)
    }

    pub fn scaled_mean_cost(&self, bits: usize) -> Cost {
        self.building() + Cost::seconds(self.size.terms * bits as f64 * 2e-10)
    }

    /// The mean of `N` times `2^bits`, with every division rounded down.
    pub fn scaled_mean(&self, bits: usize, control: &Control) -> Result<UBig> {
        let means = means::scaled_means(&self.circuit(control)?, &(UBig::ONE << bits), control)?;
        Ok(means.into_iter().sum())
    }

    /// The chance that each site ends occupied. The parts must not slide.
    pub fn profile(&self, control: &Control) -> Result<Vec<Fraction>> {
        let mut profile = Vec::from_iter(
            self.houses
                .iter()
                .map(|&house| Fraction::whole(u8::from(house))),
        );
        for (index, (part, symmetries)) in self.parts.iter().enumerate() {
            let mut circuit = Circuit::default();
            let (root, leaving_empty) = self.add(index, &mut circuit, control)?;
            circuit.roots.push(root);
            // A component was solved in one of its images, so only means over an orbit are right.
            let orbits = orbits(symmetries);
            let nodes = |orbit: &Vec<usize>| {
                orbit
                    .iter()
                    .flat_map(|&site| leaving_empty[site].clone())
                    .collect()
            };
            let sums = Vec::from_iter(orbits.iter().map(nodes));
            let empty = Solver::new(&circuit, control)?
                .visits(&sums)?
                .swap_remove(0);
            for (orbit, numerator) in orbits.iter().zip(&empty.numerators) {
                let [whole, radical] =
                    [&empty.denominator, &empty.radical].map(|factor| factor * orbit.len());
                let chance = Fraction::with_radical(&whole - numerator, whole, &radical, control)?;
                for copy in &part.copies {
                    (orbit.iter()).for_each(|&site| profile[copy[site] as usize] = chance.clone());
                }
            }
        }
        Ok(profile)
    }
}
