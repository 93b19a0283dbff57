//! Lays a model on a grid or a graph.

mod graphs;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Diagram, Network, Placement, Restrictor};
use crate::grid::{Grid, Place, moved};
use crate::rules::{LatticeModel, Node, Rate, RateDiagram};
use crate::{Control, Result, require};

/// The most sites in a system, however small the parts into which it falls.
const MAX_SITES: usize = 200_000;
/// The most sites that all placements together may fill or look at.
const MOST_MENTIONS: usize = 10_000_000;
/// A site that stays empty may doom others. Missing some costs only time.
const MOST_PASSES: usize = 8;

/// A placement before anything is known of the start.
struct Draft {
    fills: Vec<u32>,
    diagram: u32,
    looks: Vec<Place>,
}

/// The placements of a model, with sites numbered as in the geometry.
pub struct Layout {
    /// The sites in an order that keeps the boundary between earlier and later ones short.
    order: Vec<u32>,
    drafts: Vec<Draft>,
    diagrams: Diagrams,
    rates: Vec<Rate>,
}

#[derive(Default)]
struct Diagrams {
    all: Vec<Diagram>,
    numbers: FxHashMap<Diagram, u32>,
}

impl Diagrams {
    fn number(&mut self, diagram: Diagram) -> u32 {
        *self.numbers.entry(diagram).or_insert_with_key(|diagram| {
            self.all.push(diagram.clone());
            self.all.len() as u32 - 1
        })
    }
}

fn check_size(sites: u64, mentions: u64) -> Result<()> {
    require!(
        sites <= MAX_SITES as u64 && mentions <= MOST_MENTIONS as u64,
        "exact answers take at most {MAX_SITES} sites, whose moves name at most {MOST_MENTIONS} in all, and far fewer \
         unless the start cuts them into parts; got {sites} sites; use a smaller system, or simulate"
    );
    Ok(())
}

impl Layout {
    pub fn new(order: Vec<u32>, rates: impl IntoIterator<Item = Rate>) -> Self {
        Self {
            order,
            drafts: Vec::new(),
            diagrams: Diagrams::default(),
            rates: Vec::from_iter(BTreeSet::from_iter(rates.into_iter().chain([Rate::ZERO]))),
        }
    }

    fn diagram<Site: Copy + Ord>(&mut self, rate: &RateDiagram<Site>) -> u32 {
        let class =
            |own: u32| (self.rates).partition_point(|other| *other < rate.rates()[own as usize]);
        let nodes = rate.nodes().iter().map(|&node| match node {
            Node::Leaf(own) => Node::Leaf(class(own) as u32),
            test => test,
        });
        self.diagrams.number(Diagram(nodes.collect()))
    }

    pub fn of_grid(model: &LatticeModel, grid: &Grid) -> Result<Self> {
        let rule = model.moves(grid.lattice())?;
        grid.check(&rule)?;
        let named: usize = rule.moves().iter().map(|each| each.sites().count()).sum();
        check_size(grid.sites(), grid.sites().saturating_mul(named as u64))?;

        // A cut across an axis is as thick as the rule is long, and a ring needs two.
        let thickness = |axis: usize| (rule.extent()[axis] - 1) << usize::from(grid.is_ring(axis));
        let cut = |axis: usize| thickness(axis) as u64 * (grid.sites() / grid.shape()[axis] as u64);
        let mut axes = [0, 1, 2];
        axes.sort_by_key(|&axis| cut(axis));
        let mut order = Vec::from_iter(0..grid.sites() as u32);
        order.sort_by_cached_key(|&site| axes.map(|axis| grid.coordinates(site.into())[axis]));

        let mut layout = Self::new(order, rule.rates());
        for each in rule.moves() {
            let diagram = layout.diagram(&each.rate);
            for anchor in (0..grid.sites()).map(|site| grid.coordinates(site)) {
                let place = |&offset| grid.locate(moved(anchor, offset));
                let inside = |offset| match place(offset) {
                    Place::Inside(site) => Some(site as u32),
                    _ => None,
                };
                if each.fits_parity(anchor[1], anchor[2])
                    && let Some(fills) = each.fills.iter().map(inside).collect()
                {
                    let looks = each.rate.sites().iter().map(place).collect();
                    layout.drafts.push(Draft {
                        fills,
                        diagram,
                        looks,
                    });
                }
            }
        }
        Ok(layout)
    }

    /// The network that is left when `houses` stand. If `is_seeded`, any other site may start
    /// occupied too, so none is known to stay empty.
    pub fn network(
        mut self,
        houses: &[bool],
        is_seeded: bool,
        control: &Control,
    ) -> Result<Network> {
        let mut is_live = Vec::from_iter(houses.iter().map(|house| !house));
        let mut restrictor = Restrictor::default();
        let mut restricted: FxHashMap<_, (u32, Vec<u32>)> = FxHashMap::default();
        for pass in 0..=MOST_PASSES {
            control.check()?;
            let mut may_fill = vec![false; houses.len()];
            self.drafts.retain_mut(|draft| {
                if !draft.fills.iter().all(|&site| is_live[site as usize]) {
                    return false;
                }
                let known = draft.looks.iter().map(|&place| match place {
                    Place::Inside(site) if is_live[site as usize] => None,
                    Place::Inside(site) => Some(houses[site as usize]),
                    place => Some(place == Place::Wall),
                });
                if known.clone().any(|known| known.is_some()) {
                    let entry = restricted.entry((draft.diagram, Vec::from_iter(known)));
                    let (diagram, kept) = entry.or_insert_with_key(|(diagram, known)| {
                        restrictor.known.clone_from(known);
                        let (rest, kept) =
                            restrictor.restricted(&self.diagrams.all[*diagram as usize]);
                        (self.diagrams.number(rest), kept)
                    });
                    draft.looks = kept.iter().map(|&old| draft.looks[old as usize]).collect();
                    draft.diagram = *diagram;
                }
                let is_possible = !self.diagrams.all[draft.diagram as usize].is_zero();
                (draft.fills.iter()).for_each(|&site| may_fill[site as usize] |= is_possible);
                is_possible
            });
            if is_seeded || may_fill == is_live || pass == MOST_PASSES {
                break;
            }
            is_live = may_fill;
        }

        self.order.retain(|&site| is_live[site as usize]);
        let mut numbers = vec![0; houses.len()];
        (0..)
            .zip(&self.order)
            .for_each(|(number, &site)| numbers[site as usize] = number);
        let placement = |draft: Draft| {
            let looks = draft.looks.iter().filter_map(|place| match *place {
                Place::Inside(site) => Some(numbers[site as usize]),
                _ => None,
            });
            let mut fills = Vec::from_iter(draft.fills.iter().map(|&site| numbers[site as usize]));
            fills.sort_unstable();
            Placement {
                fills,
                diagram: draft.diagram,
                looks: looks.collect(),
            }
        };
        let mut placements = Vec::from_iter(self.drafts.into_iter().map(placement));
        placements.sort_unstable();
        Ok(Network {
            sites: self.order,
            placements,
            diagrams: self.diagrams.all.into(),
            rates: self.rates.into(),
        })
    }
}
