//! Renumberings of a network's sites that leave its dynamics as they are. The geometry only suggests
//! them: each is checked against the placements.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Network, Placement};
use crate::grid::{Grid, Place};

const LONGEST_PERIOD: usize = 32;

/// For two diagrams and a matching of their variables, whether they are the same function.
type Comparisons = FxHashMap<(u32, u32, Vec<usize>), bool>;

impl Network {
    /// The group of the grid's turns, reflections and steps round rings that are symmetries.
    pub fn symmetries(&self, grid: Option<&Grid>) -> Vec<Vec<u32>> {
        let identity = Vec::from_iter(0..self.sites.len() as u32);
        let Some(grid) = grid.filter(|grid| grid.sites() < 2 * self.sites.len() as u64) else {
            return vec![identity];
        };
        let mut numbers = vec![None; grid.sites() as usize];
        (self.sites.iter().zip(0..))
            .for_each(|(&site, number)| numbers[site as usize] = Some(number));
        let shape = grid.shape();
        let motions = |axis: usize| {
            let steps = 0..if grid.is_ring(axis) { shape[axis] } else { 1 };
            let flips = &[false, true][..1 + usize::from(shape[axis] > 1)];
            Vec::from_iter(steps.flat_map(|step| flips.iter().map(move |&flip| (step, flip))))
        };
        let [layers, rows, columns] = [0, 1, 2].map(motions);
        let orders = [
            [0, 1, 2],
            [0, 2, 1],
            [1, 0, 2],
            [1, 2, 0],
            [2, 0, 1],
            [2, 1, 0],
        ];
        let is_alike =
            |a: usize, b: usize| shape[a] == shape[b] && grid.is_ring(a) == grid.is_ring(b);
        let (mut found, mut comparisons) = (BTreeSet::from([identity]), Comparisons::default());
        for order in orders
            .iter()
            .filter(|order| (0..3).all(|axis| is_alike(axis, order[axis])))
        {
            for index in 0..layers.len() * rows.len() * columns.len() {
                let motion = [
                    layers[index / columns.len() / rows.len()],
                    rows[index / columns.len() % rows.len()],
                    columns[index % columns.len()],
                ];
                let image = |&site: &u32| {
                    let from = grid.coordinates(site.into());
                    match grid.locate(std::array::from_fn(|axis| match motion[axis] {
                        (step, true) => step + shape[axis] - 1 - from[order[axis]],
                        (step, false) => step + from[order[axis]],
                    })) {
                        Place::Inside(site) => numbers[site as usize],
                        _ => None,
                    }
                };
                let map: Option<Vec<u32>> = self.sites.iter().map(image).collect();
                let is_new = |map: &Vec<u32>| !found.contains(map);
                let map = map
                    .filter(is_new)
                    .filter(|map| self.keeps(map, &mut comparisons));
                found.extend(map);
            }
        }
        found.into_iter().collect()
    }

    fn keeps(&self, map: &[u32], comparisons: &mut Comparisons) -> bool {
        // The move that goes all the way round a ring has several placements on the same sites.
        let mut is_taken = vec![false; self.placements.len()];
        self.placements.iter().all(|placement| {
            let mut fills = Vec::from_iter(placement.fills.iter().map(|&site| map[site as usize]));
            fills.sort_unstable();
            let first = self.placements.partition_point(|other| other.fills < fills);
            let alike =
                (first..self.placements.len()).take_while(|&i| self.placements[i].fills == fills);
            let mut free = alike.filter(|&index| !is_taken[index]);
            let image =
                free.find(|&i| self.has_rate_of(placement, &self.placements[i], map, comparisons));
            image.inspect(|&index| is_taken[index] = true).is_some()
        })
    }

    fn has_rate_of(
        &self,
        from: &Placement,
        to: &Placement,
        map: &[u32],
        comparisons: &mut Comparisons,
    ) -> bool {
        let source = |&site: &u32| from.looks.iter().position(|&own| map[own as usize] == site);
        let sources: Option<Vec<usize>> = to.looks.iter().map(source).collect();
        sources.is_some_and(|sources| {
            let entry = comparisons.entry((from.diagram, to.diagram, sources));
            *entry.or_insert_with_key(|(.., sources)| {
                self.diagram(from)
                    .all_paths(from.looks.len(), |known, class| {
                        (self.diagram(to)).is_always(class, |variable| known[sources[variable]])
                    })
            })
        })
    }

    /// A period, and the longest range of sites within which the placements repeat with it. A
    /// component inside that range can slide along it.
    pub fn slide(&self) -> Option<(usize, Range<usize>)> {
        let mut anchored = vec![Vec::new(); self.sites.len()];
        for placement in &self.placements {
            let anchor = placement.fills[0];
            let relative =
                |sites: &[u32]| Vec::from_iter(sites.iter().map(|site| site.wrapping_sub(anchor)));
            let form = (
                relative(&placement.fills),
                placement.diagram,
                relative(&placement.looks),
            );
            anchored[anchor as usize].push(form);
        }
        let mut best: Option<(usize, Range<usize>)> = None;
        for period in 1..=LONGEST_PERIOD {
            let mut start = 0;
            for site in period..anchored.len() {
                let repeats = site + 1 - period - start;
                if anchored[site] != anchored[site - period] {
                    start = site + 1 - period;
                } else if repeats >= 2 * period
                    && best
                        .as_ref()
                        .is_none_or(|(step, range)| repeats > range.len() - step)
                {
                    best = Some((period, start..site + 1));
                }
            }
        }
        best
    }
}
