//! Every way of running an expansion gives the same derivatives.

use super::levels::{Effort, Expansion};
use super::operator::Basis;
use crate::Control;
use crate::rules::{Lattice, MoveRule, NeighbourRule, Rate};

#[test]
fn bases_threads_and_counted_orders_agree() -> crate::Result<()> {
    let mixed = [
        ("0__", Rate::ONE),
        ("1/_", Rate::ratio(1, 3)),
        ("0/_", Rate::ratio(2, 1)),
    ];
    let awkward = NeighbourRule::Egoistic(Rate::ratio(1, u64::MAX));
    let cases = [
        (MoveRule::from_patterns(&mixed)?, Lattice::Square),
        (awkward.moves(Lattice::Honeycomb)?, Lattice::Honeycomb),
        (
            NeighbourRule::Kmer(2).moves(Lattice::Honeycomb)?,
            Lattice::Honeycomb,
        ),
        (
            NeighbourRule::Egoistic(Rate::ZERO).moves(Lattice::Cubic)?,
            Lattice::Cubic,
        ),
    ];
    for (rule, lattice) in cases {
        let mut found = Vec::new();
        for basis in [Basis::Empty, Basis::Occupied] {
            let expansion = Expansion::new(&rule, lattice, basis, 5).unwrap();
            for (counted, threads) in [(1, 3), (2, 1), (3, 2), (4, 1)] {
                let effort = Effort {
                    counted,
                    threads,
                    seconds: f64::INFINITY,
                };
                found.push(expansion.run(5, effort, &Control::default())?.derivatives);
            }
        }
        assert!(found[0].iter().all(|derivative| !derivative.is_zero()));
        assert!(found.iter().all(|each| *each == found[0]), "{found:?}");
    }
    Ok(())
}
