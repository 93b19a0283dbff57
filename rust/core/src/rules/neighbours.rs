//! The rules that are stated by neighbours, and so have a meaning on every lattice and graph.

use super::diagram::Case;
use super::{Lattice, Move, MoveRule, Offset, Rate, RateDiagram, minus};
use crate::{Error, Result};

/// A rule that needs to know only which sites are neighbours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NeighbourRule {
    /// Rate 1 with no occupied neighbour, 0 with all of them occupied, and otherwise this.
    Egoistic(Rate),
    /// No house with neighbours may have them all occupied. The rate is 1 with no occupied
    /// neighbour, and otherwise this.
    Riviera(Rate),
    /// Straight rods of so many sites, in each position and direction at rate 1.
    Kmer(usize),
}

/// The rate of `site`: `alone` with no occupied neighbour, 0 if it would be shut in or if, being
/// `considerate`, it would shut in a neighbour, and otherwise `beside`.
pub(super) fn settler_rate<Site: Copy + Ord>(
    [alone, beside]: [&Rate; 2],
    considerate: bool,
    site: Site,
    neighbours: impl Fn(Site) -> Vec<Site>,
) -> Result<RateDiagram<Site>> {
    let all =
        |sites: Vec<Site>, occupied| Vec::from_iter(sites.into_iter().map(|site| (site, occupied)));
    let mut cases: Vec<Case<Site>> = vec![
        (all(neighbours(site), false), alone),
        (all(neighbours(site), true), Rate::zero()),
    ];
    for neighbour in neighbours(site).into_iter().filter(|_| considerate) {
        let others = neighbours(neighbour)
            .into_iter()
            .filter(|&other| other != site);
        cases.push((all(others.chain([neighbour]).collect(), true), Rate::zero()));
    }
    RateDiagram::first_of(&cases, beside)
}

impl NeighbourRule {
    /// The rate at which `site` fills, or `None` if moves fill several sites.
    pub fn site_rate<Site: Copy + Ord>(
        &self,
        site: Site,
        neighbours: impl Fn(Site) -> Vec<Site>,
    ) -> Result<Option<RateDiagram<Site>>> {
        let settler = |epsilon, considerate| {
            settler_rate([Rate::one(), epsilon], considerate, site, neighbours).map(Some)
        };
        match self {
            Self::Egoistic(epsilon) => settler(epsilon, false),
            Self::Riviera(epsilon) => settler(epsilon, true),
            Self::Kmer(k) => Ok((*k == 1).then(|| RateDiagram::constant(Rate::ONE))),
        }
    }

    /// Refuses a rod longer than 2, for a geometry that has no straight lines.
    pub fn check_without_lines(&self) -> Result<()> {
        match self {
            Self::Kmer(k @ 3..) => Err(Error::Unsupported(format!(
                "Kmer({k}) needs straight lines: it has a meaning on the chain and on the square, triangular and cubic \
                 lattices. On the honeycomb and on graphs, k is 1 or 2"
            ))),
            _ => Ok(()),
        }
    }

    /// Its moves on a lattice.
    pub fn moves(&self, lattice: Lattice) -> Result<MoveRule> {
        let mut moves = self.moves_from(lattice, [0; 3])?;
        if lattice == Lattice::Honeycomb {
            self.check_without_lines()?;
            let (even, odd) = (
                std::mem::take(&mut moves),
                self.moves_from(lattice, [0, 0, 1])?,
            );
            let only = |each: &Move, parity| Move {
                parity: Some(parity),
                ..each.clone()
            };
            moves.extend(even.iter().map(|each| {
                if odd.contains(each) {
                    each.clone()
                } else {
                    only(each, 0)
                }
            }));
            moves.extend(
                odd.iter()
                    .filter(|each| !even.contains(each))
                    .map(|each| only(each, 1)),
            );
        }
        Ok(MoveRule::new(moves))
    }

    fn moves_from(&self, lattice: Lattice, anchor: Offset) -> Result<Vec<Move>> {
        let neighbours = |offset| {
            let sites = lattice.neighbours(super::plus(anchor, offset)).into_iter();
            sites.map(|site| minus(site, anchor)).collect()
        };
        if let Self::Kmer(k @ 2..) = *self {
            let directions = lattice
                .directions()
                .iter()
                .filter(|&&direction| lattice.has_bond(anchor, direction));
            let rod = |direction: &Offset| Move {
                fills: (0..k as i32)
                    .map(|index| direction.map(|step| step * index))
                    .collect(),
                rate: RateDiagram::constant(Rate::ONE),
                parity: None,
            };
            return Ok(directions.map(rod).collect());
        }
        let rate = self.site_rate([0; 3], neighbours)?;
        Ok(Vec::from_iter(rate.map(|rate| Move {
            fills: vec![[0; 3]],
            rate,
            parity: None,
        })))
    }
}
