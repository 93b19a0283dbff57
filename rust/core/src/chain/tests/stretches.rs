//! Long samples: no seams, one trajectory, and the same local law as the other samplers.

use super::{egoistic_rules, initial_states, other_rules, system};
use crate::bit_rows::BitRows;
use crate::chain::{ChainSource, ChainSystem, Method, oracle_history};
use crate::random::{Key, Purpose};
use crate::rules::Boundary;
use crate::run::{Initial, Times};
use crate::{Control, bits};

const TIMES: [f64; 4] = [0.0, 0.3, 2.0, f64::INFINITY];

fn source(method: Method, system: &ChainSystem, times: &[f64]) -> Option<ChainSource> {
    ChainSource::first_of(
        [method],
        system.clone(),
        &Times::new(times.into()).unwrap(),
        Key([7, 8]),
    )
    .ok()
}

fn read(source: &mut ChainSource, sample: u64, start: u64, count: u64) -> Vec<Vec<u8>> {
    let mut snapshots = BitRows::default();
    source
        .read(
            sample,
            start,
            count as usize,
            &mut snapshots,
            &Control::default(),
        )
        .unwrap();
    let unpack = |time: usize| {
        let mut sites = vec![0; count as usize];
        bits::unpack(&snapshots[time], &mut sites);
        sites
    };
    (0..snapshots.count()).map(unpack).collect()
}

fn every_case(lengths: &[u64], mut check: impl FnMut(Method, &ChainSystem)) {
    let rules = egoistic_rules().into_iter().chain(other_rules());
    for rule in rules {
        for (index, &length) in lengths.iter().enumerate() {
            for (turn, boundary) in Boundary::ALL.into_iter().enumerate() {
                let system = system(
                    &rule,
                    length,
                    boundary,
                    &initial_states(length)[(index + turn) % 3],
                );
                Method::ALL
                    .into_iter()
                    .for_each(|method| check(method, &system));
            }
        }
    }
}

#[test]
fn a_stretch_is_the_same_however_it_is_reached() {
    every_case(
        &[63, 64, 65, 501, 4097, 8192, 16_383, 16_385, 33_001],
        |method, system| {
            let length = system.length;
            for times in [&TIMES[..], &TIMES[3..]] {
                let Some(mut source) = source(method, system, times) else {
                    continue;
                };
                let whole = read(&mut source.clone(), 3, 0, length);
                let mut stretches = vec![
                    (length - 1, 1),
                    (0, 1),
                    (length / 3, length / 2),
                    (1, length - 1),
                ];
                if system.boundary == Boundary::Ring {
                    stretches.extend([(length - 5, 40), (7, 2 * length + 9)]);
                }
                for (start, count) in stretches {
                    for (part, whole) in read(&mut source, 3, start, count).iter().zip(&whole) {
                        let expected = whole
                            .iter()
                            .cycle()
                            .skip(start as usize)
                            .take(count as usize);
                        assert!(
                            part.iter().eq(expected),
                            "{method:?} {start}+{count} of {system:?}"
                        );
                    }
                }
            }
        },
    );
}

#[test]
fn short_samples_are_the_same_read_in_bulk() {
    every_case(&[5, 20, 63], |method, system| {
        let Some(mut source) = source(method, system, &TIMES[3..]) else {
            return;
        };
        let mut snapshots = BitRows::default();
        source
            .read_words(250..280, &mut snapshots, &Control::default())
            .unwrap();
        for (index, sample) in (250..280).enumerate() {
            let sites = read(&mut source, sample, 0, system.length).remove(0);
            assert_eq!(
                snapshots[0][index],
                bits::pack(sites.iter().map(|&site| site == 1))[0]
            );
        }
    });
}

#[test]
fn all_times_show_one_legal_history() {
    every_case(&[70, 9001, 9002], |method, system| {
        let Some(mut timed) = source(method, system, &TIMES) else {
            return;
        };
        let snapshots = read(&mut timed, 1, 0, system.length);
        let alone = read(
            &mut source(method, system, &TIMES[2..3]).unwrap(),
            1,
            0,
            system.length,
        );
        assert!(alone[0] == snapshots[2]);

        let events = timed.history(1, &Control::default()).unwrap();
        for (snapshot, time) in snapshots.iter().zip(TIMES) {
            let mut sites = vec![0; snapshot.len()];
            events
                .iter()
                .filter(|e| e.0 <= time)
                .for_each(|e| sites[e.1 as usize] += 1);
            assert!(sites == *snapshot, "{method:?} at {time} on {system:?}");
        }
        let mut sites: Vec<bool> = snapshots[0].iter().map(|&site| site == 1).collect();
        let can_fill = |sites: &[bool], site| {
            !system
                .rule()
                .unwrap()
                .rate_at(sites, site, system.boundary)
                .is_zero()
        };
        let moves = &events[events.partition_point(|event| event.0 == 0.0)..];
        for filled in moves.chunks(system.rule().unwrap().footprint()) {
            assert!(
                can_fill(&sites, filled[0].1 as usize),
                "{method:?} on {system:?}"
            );
            filled
                .iter()
                .for_each(|event| sites[event.1 as usize] = true);
        }
        assert!(!(0..sites.len()).any(|site| can_fill(&sites, site)));
    });
}

/// The mean and its variance for the count of each word of three sites.
fn word_statistics(samples: u64, mut draw: impl FnMut(u64) -> Vec<u8>) -> [(f64, f64); 8] {
    let mut sums = [(0.0, 0.0); 8];
    for sample in 0..samples {
        let mut counts = [0.0; 8];
        for w in draw(sample).windows(3) {
            counts[usize::from(w[0] | w[1] << 1 | w[2] << 2)] += 1.0;
        }
        sums.iter_mut()
            .zip(counts)
            .for_each(|(sum, n)| *sum = (sum.0 + n, sum.1 + n * n));
    }
    let n = samples as f64;
    sums.map(|(sum, squares)| (sum / n, (squares / n - (sum / n).powi(2)) / (n - 1.0)))
}

fn sampled_statistics(mut source: ChainSource, samples: u64) -> [(f64, f64); 8] {
    let length = source.system().length;
    word_statistics(samples, |sample| {
        read(&mut source, sample, 0, length).remove(0)
    })
}

/// Returns how many of `methods` apply.
fn assert_agree(
    methods: &[Method],
    system: &ChainSystem,
    time: f64,
    samples: u64,
    plain: [(f64, f64); 8],
) -> usize {
    let sources = methods
        .iter()
        .filter_map(|&method| source(method, system, &[time]));
    sources
        .map(|source| sampled_statistics(source, samples))
        .inspect(|fast| {
            for (a, b) in fast.iter().zip(plain) {
                let within_error = (a.0 - b.0).abs() <= 5.0 * (a.1 + b.1).sqrt();
                assert!(within_error, "{a:?} {b:?} {system:?}");
            }
        })
        .count()
}

#[test]
fn all_methods_agree_on_long_lattices() {
    let mut compared = 0;
    for rule in egoistic_rules().into_iter().chain(other_rules()) {
        for (initial, time) in [(0.0, 0.7), (0.0, f64::INFINITY), (0.2, 0.7), (1e-4, 0.0)] {
            let system = system(&rule, 20_000, Boundary::Ring, &Initial::Random(initial));
            if let Some(lists) = source(Method::Lists, &system, &[time]) {
                let plain = sampled_statistics(lists, 60);
                compared += assert_agree(&Method::ALL[..3], &system, time, 60, plain);
            }
        }
    }
    assert!(compared > 62);
}

#[test]
fn all_methods_agree_with_the_oracle_on_more_than_a_word() {
    const LENGTH: usize = 70;
    let (mut generator, mut compared) = (Key([9, 10]).generator(Purpose::WholeSample, [0; 3]), 0);
    for rule in egoistic_rules().into_iter().chain(other_rules()) {
        let system = system(&rule, LENGTH as u64, Boundary::Ring, &Initial::EMPTY);
        let histories: Vec<_> = (0..1000)
            .map(|_| oracle_history(&system, &mut generator))
            .collect();
        for time in [0.7, f64::INFINITY] {
            let plain = word_statistics(1000, |sample| {
                let mut sites = vec![0; LENGTH];
                let events = histories[sample as usize]
                    .iter()
                    .filter(|event| event.0 <= time);
                events.for_each(|&(_, site)| sites[site as usize] = 1);
                sites
            });
            compared += assert_agree(&Method::ALL, &system, time, 4000, plain);
        }
    }
    assert!(compared > 50);
}
