//! The packed tallies of whole runs against a walk over the sites.

use std::collections::BTreeMap;

use proptest::prelude::*;

use crate::Control;
use crate::chain::{ChainSource, ChainSystem};
use crate::random::Key;
use crate::rules::{Boundary, Rate, Rule};
use crate::run::{
    Geometry, Initial, MAX_TOTAL_SITES, Observables, Quantity, Request, Tallies, Times, Unit,
};
use crate::testing::seeded;

type Sums = BTreeMap<(u32, Quantity, u64), u128>;

fn walk(
    sites: &[u8],
    ring: bool,
    observables: &Observables,
    mut add: impl FnMut(Quantity, usize, usize),
) {
    let length = sites.len();
    let at = |site: usize| usize::from(sites[if site < length { site } else { site - length }]);
    let starts = |span: usize| 0..if ring { length } else { length - span };
    add(Quantity::Houses, 0, starts(0).map(at).sum());
    for d in 0..observables.distances {
        add(
            Quantity::Pairs,
            d,
            starts(d).map(|i| at(i) * at(i + d)).sum(),
        );
        add(
            Quantity::PairEnds,
            d,
            starts(d).map(|i| at(i) + at(i + d)).sum(),
        );
    }
    for (index, pattern) in observables.patterns.iter().enumerate() {
        let fits = |&i: &usize| {
            pattern
                .bytes()
                .zip(i..)
                .all(|(s, i)| s == b'?' || s == b"01"[at(i)])
        };
        add(
            Quantity::Patterns,
            index,
            starts(pattern.len() - 1).filter(fits).count(),
        );
    }
    let mut runs: Vec<_> = sites
        .chunk_by(u8::eq)
        .map(|run| (run[0], run.len()))
        .collect();
    if ring && runs.len() > 1 && sites[0] == sites[length - 1] {
        runs[0].1 += runs.pop().unwrap().1;
    }
    for (value, size) in runs {
        add(
            [Quantity::Voids, Quantity::Clusters][usize::from(value)],
            size,
            1,
        );
    }
}

fn check(rule: Rule, length: u64, samples: u64, boundary: Boundary, times: &[f64]) {
    let (key, control) = (Key([length, samples]), Control::default());
    let long_pattern = format!("1{}0", "?".repeat(70));
    let patterns = ["0", "1?0", "0110", &long_pattern]
        .into_iter()
        .filter(|p| p.len() as u64 <= length);
    let observables = Observables {
        runs: [true; 2],
        distances: length.min(if length < 1000 { 140 } else { 3 }) as usize,
        patterns: patterns.map(String::from).collect(),
        ..Observables::default()
    };
    let system = ChainSystem::new(rule, length, boundary, Initial::EMPTY).unwrap();
    let all_times = Times::new(times.to_vec()).unwrap();
    let request = Request {
        times: all_times.clone(),
        observables: observables.clone(),
        ..Request::jammed(samples, key)
    };
    let simulation = system.simulation(request).unwrap();
    let tallies = simulation.run_all(3, &control).unwrap();
    assert_eq!(tallies, simulation.run_all(1, &control).unwrap());

    let (mut sums, mut histogram) = (Sums::new(), Tallies::default());
    for (index, &time) in times.iter().enumerate() {
        // The first time is what gets unpacked; the last makes the sampler run its clock.
        let own = if times.len() == 1 {
            vec![time]
        } else {
            vec![time.min(1e300), f64::INFINITY]
        };
        let mut source = ChainSource::new(system.clone(), &Times::new(own).unwrap(), key).unwrap();
        for sample in 0..samples {
            let sites = source.unpack(sample, &control).unwrap();
            walk(
                &sites,
                boundary == Boundary::Ring,
                &observables,
                |quantity, key, count| {
                    if quantity == Quantity::Houses {
                        histogram.add_samples(index, count as u64, 1);
                    }
                    if count > 0 {
                        *sums
                            .entry((index as u32, quantity, key as u64))
                            .or_default() += count as u128;
                    }
                },
            );
        }
    }
    assert_eq!(
        tallies
            .moments
            .iter()
            .map(|(&name, moments)| (name, moments[0]))
            .collect::<Sums>(),
        sums
    );
    assert_eq!(tallies.samples, histogram.samples);
    assert_eq!(tallies.units[1], u128::from(length * samples));
    assert!(tallies.unfinished.is_empty());
}

fn fills_up() -> Rule {
    Rule::cooperative(&[Rate::ONE, Rate::ratio(50, 1), Rate::ratio(1, 2)])
}

#[test]
fn lengths_around_word_block_and_window_edges() {
    for boundary in Boundary::ALL {
        for edge in [64, 128, 512, 1 << 14, 1 << 18, 1 << 19] {
            for length in [edge - 1, edge, edge + 1] {
                check(
                    Rule::egoistic(Rate::ONE),
                    length,
                    2,
                    boundary,
                    &[f64::INFINITY],
                );
            }
        }
    }
}

#[test]
fn runs_far_longer_than_a_window() {
    for boundary in Boundary::ALL {
        let times = [0.0, 2e-6, 1e-3, 0.1, 15.0, f64::INFINITY];
        check(fills_up(), 700_001, 1, boundary, &times);
        check(Rule::egoistic(Rate::ONE), 530_000, 1, boundary, &times[..3]);
        check(
            Rule::riviera(Rate::ratio(1, 2)),
            270_000,
            2,
            boundary,
            &times[..4],
        );
    }
}

#[test]
fn the_largest_run_cannot_overflow() {
    let observables = Observables {
        distances: 1,
        ..Observables::default()
    };
    let (mut unit, mut tallies) = (Unit::new(&observables, 1), Tallies::default());
    unit.at[0].pairs[0] = [MAX_TOTAL_SITES, 2 * MAX_TOTAL_SITES];
    unit.close(MAX_TOTAL_SITES, &mut tallies);
    assert_eq!(
        tallies.moments[&(0, Quantity::PairEnds, 0)][1],
        64 * 10u128.pow(36)
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_small_run(
        length in prop_oneof![3..64u64, 64..700u64],
        samples in 1..40u64,
        boundary in prop::sample::select(&Boundary::ALL),
        rule in prop::sample::select(vec![fills_up(), Rule::egoistic(Rate::ONE), Rule::Kmer(3)]),
    ) {
        check(rule, length, samples, boundary, &[0.0, 0.01, 0.5, f64::INFINITY]);
    }
}
