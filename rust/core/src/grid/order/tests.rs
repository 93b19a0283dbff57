//! The strips against a plain walk through the placements in the order of their numbers.

use super::numbers::DIGIT_PLANES;
use super::*;
use crate::grid::tests::{KEY, awkward_shape, placements, random_system};
use crate::random::Purpose;
use crate::run::Times;

#[test]
fn strips_of_any_size_accept_what_a_walk_does() {
    let (mut generator, control) = (KEY.generator(Purpose::Ring, [4; 3]), &Control::default());
    let mut ties = 0;
    for index in 60..90 {
        let system = random_system(&mut generator, true, awkward_shape);
        let (grid, Some(conflicts)) = (system.grid, Conflicts::of(&system.rule, 300)) else {
            continue;
        };
        let at = |time| {
            OrderSampler::new(
                &system,
                conflicts.clone(),
                &Request {
                    times: Times::new(vec![time]).unwrap(),
                    ..Request::jammed(1, KEY)
                },
            )
        };
        let mut sampler = at(1.0);
        let group = sampler.group();
        sampler
            .solver
            .solve(index / group, &grid.region(), control)
            .unwrap();
        let Solver { strip, numbers, .. } = &sampler.solver;

        let mut turns = Vec::from_iter(placements(&system).into_iter().map(|placement| {
            let anchor = grid.coordinates(placement.0[0] as u64);
            let fills = |species: &conflicts::Species| {
                grid.covered(anchor, &species.fills)
                    .eq(placement.0.iter().map(|&site| site as u64))
                    && species.fills.len() == placement.0.len()
            };
            let species = conflicts.species.iter().position(fills).unwrap();
            (
                numbers.number(
                    strip,
                    species,
                    strip.layout.position(anchor) + (index % group) as usize,
                ),
                placement,
            )
        }));
        ties += turns
            .windows(2)
            .filter(|pair| (pair[0].0 ^ pair[1].0) >> 64 == 0)
            .count();
        turns.sort_by_key(|turn| turn.0);
        let mut sites = system.unpack(at(0.0), index, control).unwrap();
        for (_, (fills, rate)) in &turns {
            if fills.iter().all(|&site| sites[site] == 0)
                && !rate(&|site| sites[site] == 1).is_zero()
            {
                fills.iter().for_each(|&site| sites[site] = 1);
            }
        }

        let mut sampler = at(f64::INFINITY);
        // Margins start so narrow that they must grow.
        sampler.solver.margin = 2 * conflicts.reach.into_iter().fold(1, i64::max);
        let regions = Vec::from_iter(grid.region().parts([19, 101, 333]));
        let painted = sampler.paint(index..index + 1, &regions, control, &mut |snapshot| {
            let is_right = |(bit, site)| {
                bits::get(&snapshot.rows[snapshot.first_row], bit)
                    == (sites[grid.index(site) as usize] == 1)
            };
            assert!(
                regions[snapshot.region]
                    .coordinates()
                    .enumerate()
                    .all(is_right),
                "{system:?}"
            );
            Ok(())
        });
        painted.unwrap();
    }
    assert!(
        ties > 300_000 >> DIGIT_PLANES,
        "too few ties to test their breaking"
    );
}
