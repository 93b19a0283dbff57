//! A system at one size, as a network.

use std::borrow::Cow;

use dashu::rational::RBig;

use super::{FiniteSystem, Space};
use crate::exact::Start;
use crate::exact::circuit::Parts;
use crate::exact::network::{Layout, Network};
use crate::grid::Grid;
use crate::rules::{Boundary, Lattice};
use crate::{Control, Result, require};

pub struct Laid<'a> {
    pub space: Cow<'a, Space>,
    pub network: Network,
    pub houses: Vec<bool>,
    pub seeding: Option<&'a RBig>,
}

impl FiniteSystem {
    pub(super) fn lay(&self, length: usize, control: &Control) -> Result<Laid<'_>> {
        let space = match self.space {
            Space::Chain(boundary) if length > 0 || boundary == Boundary::Ring => Cow::Owned(
                Space::Grid(Grid::new(Lattice::Chain, &[length as u64], &[boundary])?),
            ),
            _ => Cow::Borrowed(&self.space),
        };
        let (layout, sites) = match &*space {
            Space::Chain(_) => (
                self.model
                    .moves(Lattice::Chain)
                    .map(|_| Layout::new(Vec::new(), []))?,
                0,
            ),
            Space::Grid(grid) => (Layout::of_grid(&self.model, grid)?, grid.sites() as usize),
            Space::Graph(graph) => (
                Layout::of_graph(&self.model, graph, control)?,
                graph.vertices(),
            ),
        };
        require!(
            length == sites,
            "this system has {sites} sites, not {length}"
        );
        let (houses, seeding) = match &self.start {
            Start::Word(word) => (word.clone(), None),
            Start::Random(p) if !p.is_zero() && !p.is_one() => (vec![false; sites], Some(p)),
            start => (vec![*start == Start::Random(RBig::ONE); sites], None),
        };
        let network = layout.network(&houses, seeding.is_some(), control)?;
        Ok(Laid {
            space,
            network,
            houses,
            seeding,
        })
    }
}

impl<'a> Laid<'a> {
    pub fn parts(
        self,
        target: Option<&'a [bool]>,
        slides: bool,
        control: &Control,
    ) -> Result<Parts<'a>> {
        let grid = match &*self.space {
            Space::Grid(grid) => Some(grid),
            _ => None,
        };
        Parts::new(
            (&self.network, grid),
            (self.houses, self.seeding),
            target,
            slides,
            control,
        )
    }
}
