//! Large samples: legal and jammed everywhere, with one history behind all times.

use super::{KEY, awkward_shape, placements, random_system, sample};
use crate::Control;
use crate::grid::{Grid, GridSystem};
use crate::plain::replay;
use crate::random::Purpose;
use crate::rules::{Boundary, Lattice, MoveRule, NeighbourRule, Rate};
use crate::run::{Geometry, History, Initial};

fn check(system: &GridSystem, index: u64) {
    let History::Sites(history) = system.history(KEY, index, &Control::default()).unwrap() else {
        panic!("a grid has sites");
    };
    let sites = system.sites() as usize;
    assert!(
        replay(&placements(system), sites, &history) == sample(system, f64::INFINITY, index),
        "{system:?}"
    );
    let mut early = vec![0; sites];
    history
        .iter()
        .filter(|event| event.0 < 0.4)
        .for_each(|event| early[event.1 as usize] = 1);
    assert!(early == sample(system, 0.4, index), "{system:?}");
}

#[test]
fn a_history_is_legal_ends_jammed_and_passes_through_the_samples() {
    let mut generator = KEY.generator(Purpose::Ring, [2; 3]);
    for case in 0..30 {
        check(
            &random_system(&mut generator, case % 2 == 0, awkward_shape),
            3 * case,
        );
    }
}

#[test]
fn so_is_that_of_large_shapes() {
    let rods = |k| NeighbourRule::Kmer(k).try_into().unwrap();
    let mixed = MoveRule::from_patterns(&[
        ("0000000_", Rate::ONE),
        ("_______", Rate::ratio(1, 4)),
        ("_/_/_", Rate::ratio(3, 1)),
    ]);
    for (model, shape) in [
        (rods(70), [150, 131]),
        (rods(9), [9, 200]),
        (mixed.unwrap().into(), [30, 8]),
    ] {
        for boundary in Boundary::ALL {
            let grid = Grid::new(Lattice::Square, &shape, &[boundary; 2]).unwrap();
            check(
                &GridSystem::new(&model, grid, Initial::Random(0.001)).unwrap(),
                1,
            );
        }
    }
}
