//! The jammed states of a network as local conditions, where that is possible.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Intruders;
use crate::exact::Space;
use crate::exact::network::{Diagram, Network};
use crate::grid::{Place, moved};
use crate::rules::{LatticeModel, MoveRule, Rate, minus};

/// Some sets of sites, each in increasing order. One of them must be full, or none may be.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Condition {
    pub forbids: bool,
    pub sets: Vec<Vec<u32>>,
}

impl Condition {
    /// In a canonical form, without the sets that contain others.
    pub fn new(forbids: bool, sets: impl IntoIterator<Item = Vec<u32>>) -> Self {
        let sorted = |set: Vec<u32>| Vec::from_iter(BTreeSet::from_iter(set));
        let all = BTreeSet::from_iter(sets.into_iter().map(sorted));
        let contains_other = |set: &Vec<u32>| {
            let is_within = |other: &Vec<u32>| other.iter().all(|site| set.contains(site));
            all.iter()
                .any(|other| other.len() < set.len() && is_within(other))
        };
        let sets = all
            .iter()
            .filter(|set| !contains_other(set))
            .cloned()
            .collect();
        Self { forbids, sets }
    }

    pub fn holds(&self, is_occupied: impl Fn(u32) -> bool) -> bool {
        let is_full = |set: &Vec<u32>| set.iter().all(|&site| is_occupied(site));
        self.sets.iter().any(is_full) != self.forbids
    }
}

/// Conditions met by just the jammed states that can be reached from the empty one.
///
/// They exist if a site is blocked exactly when filling it would complete one of some forbidden
/// sets. The houses of a state without such a set can then be built in any order.
pub fn of_jamming(network: &Network) -> Option<Vec<Condition>> {
    let (placements, rates) = (&network.placements, network.used_rates());
    let has_one_move_each = placements.len() == network.sites.len()
        && placements
            .iter()
            .zip(0..)
            .all(|(each, site)| each.fills == [site]);
    if !has_one_move_each || (rates.len() > 1 && *rates[0] == Rate::Infinitesimal) {
        return None;
    }
    let (mut conditions, mut by_diagram) = (BTreeSet::new(), FxHashMap::default());
    for (placement, site) in placements.iter().zip(0..) {
        let sets = (by_diagram.entry(placement.diagram))
            .or_insert_with(|| blocking_sets(network.diagram(placement), placement.looks.len()));
        let placed = |set: &Vec<usize>| Vec::from_iter(set.iter().map(|&i| placement.looks[i]));
        let sets = Vec::from_iter(sets.as_ref()?.iter().map(placed));
        for set in &sets {
            let whole = [&set[..], &[site]].concat();
            let is_blocked = |&other: &u32| {
                network.class(&placements[other as usize], |site| whole.contains(&site)) == 0
            };
            if !set.iter().all(is_blocked) {
                return None;
            }
            conditions.insert(Condition::new(true, [whole]));
        }
        conditions.insert(Condition::new(false, sets.into_iter().chain([vec![site]])));
    }
    Some(conditions.into_iter().collect())
}

/// The smallest sets of houses that make the rate zero, unless a house can make it positive again.
fn blocking_sets(diagram: &Diagram, variables: usize) -> Option<Vec<Vec<usize>>> {
    let mut sets = Vec::new();
    let stays_blocked = diagram.all_paths(variables, |known, class| {
        let is_house = |variable: usize| known[variable] == Some(true);
        if class != 0 {
            return true;
        }
        let houses = Vec::from_iter((0..variables).filter(|&variable| is_house(variable)));
        let is_needed =
            |&gone: &usize| diagram.class(|other| other != gone && is_house(other)) != 0;
        if houses.iter().all(is_needed) {
            sets.push(houses);
        }
        diagram.is_always(0, |variable| is_house(variable).then_some(true))
    });
    stays_blocked.then_some(sets)
}

impl Intruders {
    /// The conditions under which they find nowhere to build.
    pub fn conditions(
        self,
        model: &LatticeModel,
        space: &Space,
        houses: &[bool],
        network: &Network,
    ) -> Vec<Condition> {
        if self == Self::default() {
            return Vec::new();
        }
        let mut numbers = vec![None; houses.len()];
        (network.sites.iter().zip(0..))
            .for_each(|(&site, number)| numbers[site as usize] = Some(number));
        // The sites that have to fill, unless one cannot.
        let to_fill = |places: Vec<Place>| {
            let unbuilt = places.into_iter().filter_map(|place| match place {
                Place::Inside(site) => (!houses[site as usize]).then(|| numbers[site as usize]),
                Place::Wall => None,
                Place::Outside => Some(None),
            });
            unbuilt.collect::<Option<Vec<u32>>>()
        };
        let is_settlement = is_settlement(model, space);
        let mut conditions = Vec::new();
        for site in 0..houses.len() as u64 {
            let (own, shaded) = sunlight(space, site, is_settlement);
            let itself = vec![Place::Inside(site)];
            let mut require_one = |sets: Vec<Vec<Place>>| {
                let sets = sets.into_iter().chain([itself.clone()]);
                conditions.push(Condition::new(false, sets.filter_map(to_fill)));
            };
            if self.predators {
                require_one(Vec::from_iter((!own.is_empty()).then_some(own)));
            }
            if self.altruists {
                require_one(shaded);
            }
        }
        conditions
    }
}

/// Whether this is one of the settlement models, in which no sun comes from the north.
fn is_settlement(model: &LatticeModel, space: &Space) -> bool {
    let egoistic = ["0_", "_0", "_/0"].map(|pattern| (pattern, Rate::ONE));
    let settlements = [
        MoveRule::avoiding(&["111/?1?"]),
        MoveRule::from_patterns(&egoistic),
    ];
    matches!(space, Space::Grid(grid) if settlements.contains(&model.moves(grid.lattice())))
}

/// The lots from which a site gets sun. Then, for each lot that gets sun from the site, that lot
/// with its other sources.
fn sunlight(space: &Space, site: u64, is_settlement: bool) -> (Vec<Place>, Vec<Vec<Place>>) {
    let is_other = |place: &Place| *place != Place::Inside(site);
    let grid = match space {
        Space::Grid(grid) => grid,
        Space::Chain(_) => return Default::default(),
        Space::Graph(graph) => {
            let places = |vertex: u32| {
                graph
                    .neighbours(vertex)
                    .iter()
                    .map(|&other| Place::Inside(other.into()))
            };
            let shaded = |&lot: &u32| {
                places(lot)
                    .filter(is_other)
                    .chain([Place::Inside(lot.into())])
                    .collect()
            };
            return (
                places(site as u32).collect(),
                graph.neighbours(site as u32).iter().map(shaded).collect(),
            );
        }
    };
    let here = grid.coordinates(site).map(|coordinate| coordinate as i32);
    let sources = |lot| {
        let mut sources = grid.lattice().neighbours(lot);
        sources.retain(|&source| !is_settlement || minus(source, lot)[1] >= 0);
        sources
    };
    let place = |lot| grid.locate(moved([0; 3], lot));
    let lots = grid.lattice().neighbours(here).into_iter();
    let shaded = lots.filter(|&lot| sources(lot).contains(&here)).map(|lot| {
        let others = sources(lot).into_iter().map(place).filter(is_other);
        others.chain([place(lot)]).collect()
    });
    (
        sources(here).into_iter().map(place).collect(),
        shaded.collect(),
    )
}
