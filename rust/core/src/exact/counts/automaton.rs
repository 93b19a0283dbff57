//! Counts the jammed configurations of egoistic and Riviera settlers with a finite automaton.
//!
//! A configuration is reachable if its houses can be labelled early or late so that every five adjacent
//! sites look right. A state is the set of labellings that are still possible, so each configuration is
//! counted once however many it has.

use std::collections::BTreeSet;

use dashu::integer::UBig;
use rustc_hash::FxHashMap;

use super::Intruders;
use crate::exact::cost::Cost;
use crate::rules::Boundary;
use crate::{Control, Result};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Site {
    Empty,
    Early,
    /// Built at rate "+0", beside an early house.
    Late,
    /// The house at a closed end.
    Wall,
    /// An empty site beyond an end.
    Outside,
}

/// The first four sites of a ring, and the last four sites read.
type Labelling = (Vec<Site>, Vec<Site>);

/// The reachable jammed configurations of one model.
#[derive(Clone, Copy)]
pub struct Language {
    /// Whether a house may be built beside another.
    pub may_touch: bool,
    /// Whether that waits until nothing else can happen.
    pub touches_last: bool,
    /// Whether `111` is forbidden.
    pub protects_neighbours: bool,
    pub intruders: Intruders,
}

struct State {
    /// After an empty site and after a house.
    next: [Option<usize>; 2],
    accepts: bool,
}

impl Language {
    fn admits(&self, window: &[Site]) -> bool {
        let is_early = |index: usize| matches!(window[index], Site::Early | Site::Wall);
        let houses = std::array::from_fn(|index| is_early(index) || window[index] == Site::Late);
        let [far_left, left, _, right, far_right] = houses;
        let takes_sun = (far_left && left) || (right && far_right);
        let is_blocked = (left && right) || (self.protects_neighbours && takes_sun);
        let beside_early = is_early(1) || is_early(3);
        let keeps_apart = self.touches_last || !self.may_touch;
        match window[2] {
            Site::Wall | Site::Outside => true,
            Site::Early if keeps_apart => !beside_early,
            Site::Early => !(self.protects_neighbours && is_blocked),
            Site::Late => beside_early && !is_blocked,
            Site::Empty => {
                (beside_early || !keeps_apart)
                    && (is_blocked || !self.may_touch)
                    && !self.intruders.can_build(houses)
            }
        }
    }

    fn admits_all(&self, first: &[Site], second: &[Site]) -> bool {
        let sites = [first, second].concat();
        sites.windows(5).all(|window| self.admits(window))
    }

    /// The first state is the start.
    fn automaton(&self, boundary: Boundary) -> Vec<State> {
        let (before, after) = match boundary {
            Boundary::Closed => (
                vec![Site::Outside, Site::Wall],
                vec![Site::Wall, Site::Outside],
            ),
            Boundary::Open => (vec![Site::Outside; 2], vec![Site::Outside; 2]),
            Boundary::Ring => (Vec::new(), Vec::new()),
        };
        let read = |(first, last): &Labelling, site: Site| {
            let append = |sites: &[Site]| [sites, &[site]].concat();
            let first = match boundary == Boundary::Ring && first.len() < 4 {
                true => append(first),
                false => first.clone(),
            };
            let kept = &last[last.len().saturating_sub(3)..];
            (self.admits_all(last, &[site])).then(|| (first, append(kept)))
        };
        let can_end = |(first, last): &Labelling| match boundary {
            // A ring of three sites wraps round more than once.
            Boundary::Ring => self.admits_all(last, &first.repeat(2)[..4.min(2 * first.len())]),
            _ => self.admits_all(last, &after),
        };
        let houses = &[Site::Early, Site::Late][..1 + usize::from(self.touches_last)];

        let mut sets = vec![BTreeSet::from([(Vec::new(), before)])];
        let mut known = FxHashMap::default();
        let mut states = Vec::new();
        while let Some(set) = sets.get(states.len()).cloned() {
            let next = [&[Site::Empty], houses].map(|labels| {
                let mut after = BTreeSet::new();
                for labelling in &set {
                    after.extend(labels.iter().filter_map(|&site| read(labelling, site)));
                }
                (!after.is_empty()).then(|| {
                    *known.entry(after).or_insert_with_key(|after| {
                        sets.push(after.clone());
                        sets.len() - 1
                    })
                })
            });
            let accepts = set.iter().any(can_end);
            states.push(State { next, accepts });
        }
        states
    }

    pub fn count(&self, length: usize, boundary: Boundary, control: &Control) -> Result<Vec<UBig>> {
        let states = self.automaton(boundary);
        let mut configurations = vec![Counts::default(); states.len()];
        configurations[0].by_houses.push(UBig::ONE);
        control.begin(length as u64);
        for _ in 0..length {
            let mut longer = vec![Counts::default(); states.len()];
            for (state, configurations) in states.iter().zip(configurations) {
                match state.next {
                    [Some(empty), Some(house)] => {
                        longer[empty].add(configurations.clone(), 0);
                        longer[house].add(configurations, 1);
                    }
                    [Some(empty), None] => longer[empty].add(configurations, 0),
                    [None, Some(house)] => longer[house].add(configurations, 1),
                    [None, None] => {}
                }
            }
            configurations = longer;
            control.advance(1)?;
        }
        let mut total = Counts::default();
        for (_, configurations) in states
            .iter()
            .zip(configurations)
            .filter(|(state, _)| state.accepts)
        {
            total.add(configurations, 0);
        }
        let mut counts = [vec![UBig::ZERO; total.fewest], total.by_houses].concat();
        // The only condition that is not local: the last site between houses cannot fill.
        if boundary != Boundary::Open && length > 0 {
            counts.truncate(length);
        }
        Ok(counts)
    }

    pub fn cost(&self, length: usize, boundary: Boundary) -> Cost {
        let (states, sites) = (self.automaton(boundary).len() as f64, length as f64);
        let entries = states * sites / 6.0;
        Cost {
            seconds: entries * sites * (4e-9 + 1e-12 * sites),
            bytes: entries * (50.0 + sites / 8.0),
        }
    }
}

/// Numbers of configurations, for `fewest` houses and up.
#[derive(Clone, Default)]
struct Counts {
    fewest: usize,
    by_houses: Vec<UBig>,
}

impl Counts {
    fn add(&mut self, mut other: Self, more_houses: usize) {
        if other.by_houses.is_empty() {
            return;
        }
        other.fewest += more_houses;
        if self.by_houses.is_empty() || other.fewest < self.fewest {
            std::mem::swap(self, &mut other);
        }
        for (index, count) in (other.fewest..).zip(other.by_houses) {
            let index = index - self.fewest;
            if index >= self.by_houses.len() {
                self.by_houses.resize(index + 1, UBig::ZERO);
            }
            self.by_houses[index] += count;
        }
    }
}
