//! A finite system with its geometry forgotten: numbered sites, and every placement of every move.

mod diagram;
mod layout;
mod parts;
mod symmetry;

use std::rc::Rc;

pub use diagram::{Diagram, Restrictor};
pub use layout::Layout;
pub use parts::{Part, orbits};

use crate::rules::Rate;

/// One move in one place.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Placement {
    /// In increasing order.
    pub fills: Vec<u32>,
    /// An index into [`Network::diagrams`].
    pub diagram: u32,
    /// The site of each of the diagram's variables.
    pub looks: Vec<u32>,
}

/// The sites that may fill. Houses that stand from the start, and sites that stay empty, have been
/// put into the diagrams.
#[derive(Clone)]
pub struct Network {
    /// For each site, its number in the geometry. Sites that act on each other are kept close.
    pub sites: Vec<u32>,
    /// In increasing order.
    pub placements: Vec<Placement>,
    pub diagrams: Rc<[Diagram]>,
    /// In increasing order, from zero.
    pub rates: Rc<[Rate]>,
}

impl Network {
    pub fn diagram(&self, placement: &Placement) -> &Diagram {
        &self.diagrams[placement.diagram as usize]
    }

    /// The index of a placement's rate, if the sites that it fills are empty.
    #[inline]
    pub fn class(&self, placement: &Placement, is_occupied: impl Fn(u32) -> bool) -> u32 {
        (self.diagram(placement)).class(|variable| is_occupied(placement.looks[variable]))
    }

    /// The positive rates that occur, in increasing order.
    pub fn used_rates(&self) -> Vec<&Rate> {
        let diagrams = self.placements.iter().map(|placement| placement.diagram);
        let diagrams = std::collections::BTreeSet::from_iter(diagrams).into_iter();
        let classes = diagrams.flat_map(|diagram| self.diagrams[diagram as usize].classes());
        let classes = std::collections::BTreeSet::from_iter(classes.filter(|&class| class != 0));
        Vec::from_iter(classes.iter().map(|&class| &self.rates[class as usize]))
    }
}
