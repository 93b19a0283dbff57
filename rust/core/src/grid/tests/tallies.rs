//! The tallies of whole runs against a walk over the sites of each sample.

use std::collections::BTreeMap;

use super::{KEY, awkward_shape, pick, random_system, sample};
use crate::Control;
use crate::grid::{Coordinates, Grid, Place, moved};
use crate::random::Purpose;
use crate::rules::read_pattern;
use crate::run::{Census, Geometry, Observables, Quantity, Request, Times};

type Sums = BTreeMap<(u32, Quantity, u64), u128>;

fn walk(
    grid: &Grid,
    sites: &[u8],
    observables: &Observables,
    mut add: impl FnMut(Quantity, usize, u8),
) {
    let number = |site: Coordinates| match grid.locate(site) {
        Place::Inside(site) => Some(site as usize),
        _ => None,
    };
    let (mut seen, axes) = (vec![false; sites.len()], grid.lattice().axes());
    let patterns = Vec::from_iter(
        observables
            .patterns
            .iter()
            .map(|pattern| read_pattern(pattern).unwrap()),
    );
    for (index, site) in grid.region().coordinates().enumerate() {
        add(Quantity::Houses, 0, sites[index]);
        for key in 0..axes * observables.distances {
            let (axis, distance, mut other) = (
                3 - axes + key / observables.distances,
                (key % observables.distances) as i64,
                site,
            );
            other[axis] += distance;
            if let Some(other) = number(other).filter(|_| distance < grid.shape()[axis]) {
                add(Quantity::Pairs, key, sites[index] * sites[other]);
                add(Quantity::PairEnds, key, sites[index] + sites[other]);
            }
        }
        for (key, symbols) in patterns.iter().enumerate() {
            let matches = |&(offset, symbol)| {
                number(moved(site, offset))
                    .is_some_and(|other| symbol == b'?' || symbol == b'0' + sites[other])
            };
            add(Quantity::Patterns, key, symbols.iter().all(matches).into());
        }
        if observables.runs[usize::from(sites[index])] && !std::mem::replace(&mut seen[index], true)
        {
            let (mut pending, mut size) = (vec![index], 0);
            while let Some(member) = pending.pop() {
                size += 1;
                let neighbours = grid
                    .lattice()
                    .neighbours(grid.coordinates(member as u64).map(|at| at as i32));
                let neighbours = neighbours
                    .into_iter()
                    .filter_map(|other| number(other.map(i64::from)));
                pending.extend(neighbours.filter(|&other| {
                    sites[other] == sites[index] && !std::mem::replace(&mut seen[other], true)
                }));
            }
            add(
                [Quantity::Voids, Quantity::Clusters][usize::from(sites[index])],
                size,
                1,
            );
        }
    }
}

#[test]
fn a_run_counts_what_its_samples_hold() {
    let (mut generator, control) = (KEY.generator(Purpose::Ring, [3; 3]), &Control::default());
    for case in 0..24 {
        let system = random_system(&mut generator, case % 3 != 0, awkward_shape);
        let observables = Observables {
            runs: pick(
                &mut generator,
                &[[false; 2], [false; 2], [true; 2], [false, true]],
            ),
            distances: pick(&mut generator, &[0, 2, 7]),
            patterns: pick(
                &mut generator,
                &[vec![], vec!["1?0/?0?".into(), "0".into()]],
            ),
            gap_edges: Vec::new(),
        };
        let (sites, times) = (system.sites(), [0.0, 0.7, f64::INFINITY]);
        let samples = if sites < 100 { 1100 } else { 1 + case % 2 };
        let request = Request {
            times: Times::new(times.into()).unwrap(),
            observables: observables.clone(),
            species: true,
            profile: true,
            ..Request::jammed(samples, KEY)
        };
        let simulation = system.simulation(request).unwrap();
        let tallies = simulation.run_all(1, control).unwrap();
        assert_eq!(tallies, simulation.run_all(3, control).unwrap());
        assert!(tallies.units[1] == u128::from(sites * samples) && tallies.unfinished.is_empty());

        let (mut expected, mut counts) = (Sums::new(), BTreeMap::new());
        for (index, (time, at)) in
            (0..samples).flat_map(|index| (0..).zip(times).map(move |time| (index, time)))
        {
            let sample = sample(&system, at, index);
            *counts
                .entry((
                    time,
                    sample.iter().map(|&site| u64::from(site)).sum::<u64>(),
                ))
                .or_default() += 1;
            let mut add = |name, count: u8| {
                if count > 0 {
                    *expected.entry(name).or_default() += u128::from(count);
                }
            };
            walk(
                &system.grid,
                &sample,
                &observables,
                |quantity, key, count| add((time, quantity, key as u64), count),
            );
            (0..)
                .zip(&sample)
                .for_each(|(site, &count)| add(Census::Profile.entry(time as usize, site), count));
        }
        let mut found = Sums::from_iter(
            tallies
                .moments
                .iter()
                .map(|(&name, moments)| (name, moments[0])),
        );
        let houses = |time| {
            expected
                .get(&(time, Quantity::Houses, 0))
                .map_or(0, |&count| count)
        };
        for time in 0..3 {
            let species = (0..system.species().len() as u64)
                .filter_map(|key| found.remove(&Census::Species.entry(time, key)));
            assert_eq!(
                species.sum::<u128>(),
                houses(time as u32) - houses(0),
                "{system:?}"
            );
        }
        assert!(found == expected, "{observables:?} of {system:?}");
        assert_eq!(BTreeMap::from_iter(tallies.samples), counts);
    }
}
