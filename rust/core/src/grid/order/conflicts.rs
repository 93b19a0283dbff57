//! What blocks a placement, for rules in which each gets one chance.
//!
//! A placement is blocked if every site of some blocking set is occupied when its turn comes, and a
//! site is if it started so, or if an earlier placement that covers it was accepted. That is an
//! OR of ANDs of ORs, the same at every anchor.

use std::collections::{BTreeMap, BTreeSet};

use crate::rules::{MoveRule, Offset, Rate, bounds, minus};

/// With more blocking sets than this for one move, events are faster.
const MAX_SETS: usize = 48;

/// "The placement of species `other`, `offset` away, comes before that of `species` here."
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precedence {
    pub species: usize,
    pub other: usize,
    pub offset: Offset,
}

impl Precedence {
    /// The same pair, seen from the other placement.
    pub fn reversed(self) -> Self {
        Self {
            species: self.other,
            other: self.species,
            offset: minus([0; 3], self.offset),
        }
    }

    /// Whether this, and not its reverse, is the one found by comparing numbers.
    pub fn is_forward(self) -> bool {
        (self.offset, self.other) > ([0; 3], self.species)
    }
}

/// A reason for a site to count as occupied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// That placement comes earlier, and is accepted.
    Accepted(Precedence),
    /// The site there is a wall, or started occupied.
    Fixed(Offset),
    /// The anchor has this parity: the blocking set applies there alone.
    Parity(u8),
}

/// The placements of one shape.
#[derive(Clone, Debug)]
pub struct Species {
    pub fills: Vec<Offset>,
    /// Blocked if, for some clause, every factor has a term that holds.
    pub clauses: Vec<Vec<Vec<Term>>>,
}

#[derive(Clone, Debug)]
pub struct Conflicts {
    /// The one rate.
    pub rate: f64,
    pub species: Vec<Species>,
    /// Each that is needed, with the index of its plane. With one, its forward form is there too.
    pub precedences: BTreeMap<Precedence, usize>,
    /// The greatest offset along each axis.
    pub reach: [i64; 3],
}

impl Conflicts {
    /// `None` unless the rule has one rate, houses only hinder, and `most` precedences are enough.
    pub fn of(rule: &MoveRule, most: usize) -> Option<Self> {
        let [_, rate @ Rate::Finite(_)] = &rule.rates()[..] else {
            return None;
        };
        let by_shape = Vec::from_iter(rule.moves().chunk_by(|a, b| a.fills == b.fills));
        if !rule.houses_only_hinder() || by_shape.iter().any(|moves| moves[0].fills.len() > most) {
            return None;
        }
        let (mut precedences, mut all_species) = (BTreeSet::new(), Vec::new());
        for (species, moves) in by_shape.iter().enumerate() {
            let mut reasons = |site: Offset| {
                let mut terms = vec![Term::Fixed(site)];
                for (other, moves) in by_shape.iter().enumerate() {
                    let covering = moves[0].fills.iter().map(|&fill| Precedence {
                        species,
                        other,
                        offset: minus(site, fill),
                    });
                    for precedence in
                        covering.filter(|&precedence| precedence != precedence.reversed())
                    {
                        precedences.insert(precedence);
                        precedences.extend(
                            Some(precedence.reversed()).filter(|reversed| reversed.is_forward()),
                        );
                        terms.push(Term::Accepted(precedence));
                    }
                }
                (precedences.len() <= most).then_some(terms)
            };
            let [even, odd] = [0, 1].map(|parity| {
                let Some(each) = moves.iter().find(|each| each.fits_parity(0, parity)) else {
                    return Some(BTreeSet::from([Vec::new()]));
                };
                let sets = each.rate.blocking_sets(MAX_SETS)?.into_iter();
                let sets = sets.map(|set| {
                    Vec::from_iter(set.into_iter().map(|index| each.rate.sites()[index]))
                });
                Some(sets.collect())
            });
            let (even, odd) = (even?, odd?);
            let own = Vec::from_iter(moves[0].fills.iter().map(|&fill| vec![fill]));
            // Sets of one site make one long factor, without repeats.
            let (mut alone, mut clauses) = (BTreeSet::new(), Vec::new());
            for set in even.union(&odd).chain(&own) {
                let mut factors: Vec<_> = set
                    .iter()
                    .map(|&site| reasons(site))
                    .collect::<Option<_>>()?;
                if even.contains(set) != odd.contains(set) {
                    factors.push(vec![Term::Parity(odd.contains(set).into())]);
                }
                match &factors[..] {
                    [only] => alone.extend(only),
                    _ => clauses.push(factors),
                }
            }
            clauses.push(vec![alone.into_iter().collect()]);
            all_species.push(Species {
                fills: moves[0].fills.clone(),
                clauses,
            });
        }
        let offsets = precedences.iter().map(|precedence| precedence.offset);
        let [low, high] = bounds(offsets.chain(rule.moves().iter().flat_map(|each| each.sites())));
        Some(Self {
            rate: rate.to_f64(),
            species: all_species,
            precedences: precedences.into_iter().zip(0..).collect(),
            reach: std::array::from_fn(|axis| high[axis].max(-low[axis]).into()),
        })
    }
}
